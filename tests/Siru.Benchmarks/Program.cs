using System.CommandLine;
using System.Globalization;
using Siru.Benchmarks.Analysis;
using Siru.Benchmarks.Bifurcations;
using Siru.Benchmarks.Forecasting;
using Siru.Benchmarks.Service;
using Siru.Benchmarks.Solver;
using Siru.Benchmarks.Viewing;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;

var root = new RootCommand("Siru's benchmarks. Each prints its figures; none is part of the tests' pass or fail.")
{
    SolverBenchmark.Create(),
    ScalingBenchmark.Create(),
    ChanceBenchmark.Create(),
    BacktestStudy.Create(),
    ForecastSpeed.Create(),
    PlaneBenchmark.Create(),
    BifurcationBenchmark.Create(),
    OrbitBenchmark.Create(),
    LargeFileBenchmark.Create(),
    StartupBenchmark.Create(),
    LatencyBenchmark.Create(),
    StreamBenchmark.Create(),
    LectureHallBenchmark.Create(),
    MemoryBenchmarks.ManyModels(),
    MemoryBenchmarks.Endless(),
    FrameRateBenchmark.Create(),
    EndlessBenchmark.Create(),
};

return await root.Parse(args).InvokeAsync();
