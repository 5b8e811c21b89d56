using Siru.Modeling;

namespace Siru.Numerics.Tests.Solver;

/// <summary>A whole run of a typed or catalogue model.</summary>
internal sealed record Trajectory(List<string> Columns, List<double[]> Rows, List<FiredEvent> Events, RunSummary Summary)
{
    public static SolverOptions Tight { get; } = new() { RelativeTolerance = 1e-11, AbsoluteTolerance = 1e-13 };

    public IReadOnlyList<RunWarning> Warnings { get; init; } = [];

    public double this[string column] => Rows[^1][Columns.IndexOf(column)];

    public double this[string column, double time] => Rows.Single(row => row[0] == time)[Columns.IndexOf(column)];

    /// <summary>Compiles a catalogue model, or text in which a bar stands for a line's end.</summary>
    public static CompiledModel Compile(string model, bool needsStart = true)
    {
        var read = ModelReader.Read(
            Siru.Modeling.Catalogue.Find(model) ?? model.Replace(" | ", "\n", StringComparison.Ordinal), needsStart: needsStart);
        Assert.True(read.Model is not null, string.Join('\n', read.Diagnostics));
        return new CompiledModel(read.Model);
    }

    public static RunSettings Settings(CompiledModel model, double to, SolverOptions? options = null) =>
        new() { Inputs = new Inputs(model.Model), End = to, Options = options ?? new() };

    public static Trajectory Of(string model, double to, double? every = null, SolverOptions? options = null)
    {
        var compiled = Compile(model);
        return Of(compiled, Settings(compiled, to, options), every);
    }

    public static Trajectory Of(CompiledModel model, RunSettings settings, double? every = null) =>
        Of(new Simulation(model, settings, every ?? Math.Abs(settings.End - settings.Start)));

    public static Trajectory Of(ITrajectory simulation)
    {
        var width = simulation.Columns.Count;
        var (rows, buffer) = (new List<double[]>(), new double[7 * width]);
        while (!simulation.IsFinished)
        {
            rows.AddRange(buffer.Take(simulation.Read(buffer) * width).Chunk(width));
        }

        return new Trajectory([.. simulation.Columns], rows, simulation.TakeEvents(), simulation.Summary)
        {
            Warnings = simulation.Warnings,
        };
    }

    public static void Near(double expected, double actual, double relative, double absolute = 0) =>
        Assert.Equal(expected, actual, (relative * Math.Abs(expected)) + absolute);

    /// <summary>This run, once it is known to have reached its end.</summary>
    public Trajectory Completed()
    {
        Assert.True(Summary.Outcome == Outcome.Completed, Summary.Message);
        return this;
    }
}
