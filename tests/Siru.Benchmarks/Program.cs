using System.CommandLine;
using System.Globalization;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;

var root = new RootCommand("Siru's benchmarks. Each prints its figures; none is part of the tests' pass or fail.")
{
    Siru.Benchmarks.Solver.SolverBenchmark.Create(),
};

return await root.Parse(args).InvokeAsync();
