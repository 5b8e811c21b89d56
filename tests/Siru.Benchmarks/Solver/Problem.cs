using System.Diagnostics;
using Siru.Modeling;
using Siru.Numerics;

namespace Siru.Benchmarks.Solver;

/// <summary>Our side of a benchmark: a model's text, solved through the same classes that the server uses.</summary>
/// <param name="Name">What the peers call it.</param>
/// <param name="Text">The model.</param>
/// <param name="End">The end time.</param>
internal sealed record Problem(string Name, string Text, double End)
{
    private readonly Lazy<CompiledModel> _model = new(() => Compile(Text));

    public static Problem Lorenz => Named("lorenz", 10);

    public static Problem LorenzSweep => Lorenz with
    {
        Name = "lorenz-sweep",
        Varied = ["rho"],
        Members = [.. Enumerable.Range(0, 32768).Select(i => 1 + (27.0 * i / 32767))],
    };

    public static Problem SiruSweep => Named("siru", 100) with
    {
        Name = "siru-sweep",
        Varied = ["mu", "N"],
        Members =
            [.. Enumerable.Range(0, 4096).SelectMany(i => new[] { 0.05 + (0.25 * (i / 64) / 63), 5 + (20.0 * (i % 64) / 63) })],
    };

    public static Problem WrittenLorenz96 => new(
        "lorenz-96",
        string.Join('\n', Enumerable.Range(0, 200).Select(i =>
            $"x{i}' = (x{(i + 1) % 200} - x{(i + 198) % 200})*x{(i + 199) % 200} - x{i} + 8\nx{i}(0) = 8 + sin({i})")),
        End: 1)
    {
        Title = "lorenz-96, written out",
    };

    public static Problem WrittenFisher => new(
        "fisher-1000",
        string.Join('\n', Enumerable.Range(0, 1000).Select(i =>
            $"u{i}' = 10000*(u{Math.Max(i - 1, 0)} - 2*u{i} + u{Math.Min(i + 1, 999)}) + u{i}*(1 - u{i})\n"
            + $"u{i}(0) = {(i < 50 ? 1 : 0)}")),
        End: 5)
    {
        Title = "fisher-1000, written out",
    };

    public string Title { get; init; } = Name;

    /// <summary>Whether each run reads and compiles the text anew.</summary>
    public bool IncludesCompiling { get; private init; }

    /// <summary>The tightest tolerance that is timed, and that of the answer which counts as exact.</summary>
    public (double Timed, double Exact) Tightest { get; private init; } = (1e-12, 1e-14);

    public string? Preset { get; init; }

    public string[] Varied { get; init; } = [];

    public double[] Members { get; init; } = [];

    public int States => _model.Value.Model.States.Count;

    public static Problem Named(string name, double end) => new(name, Catalogue.Find(name)!, end);

    /// <summary>On a fine grid the tightest tolerances take minutes, and the compared errors do not need them.</summary>
    public static Problem Fisher(int states) => new($"fisher-{states}", StructuredModels.Fisher(states), End: 5)
    {
        Tightest = states > 1000 ? (1e-10, 1e-11) : (1e-12, 1e-14),
    };

    /// <summary>The least time of repeated runs, as the peers take it. A long run is not repeated.</summary>
    public static Timed Time(Func<double[]> run, double forSeconds = 0.03)
    {
        var (best, spent, answer) = (double.MaxValue, 0.0, Array.Empty<double>());
        for (var i = 0; (i < 3 && spent < 0.5) || spent < forSeconds; i++)
        {
            var start = Stopwatch.GetTimestamp();
            answer = run();
            var seconds = (double)(Stopwatch.GetTimestamp() - start) / Stopwatch.Frequency;
            (best, spent) = (Math.Min(best, seconds), spent + seconds);
        }

        return new Timed(best, answer);
    }

    public Problem WithCompiling() => this with { Title = $"{Title}, compiling included", IncludesCompiling = true };

    /// <summary>The final states, member by member, on one thread. Setting up the run is part of it.</summary>
    public double[] Solve(SolverOptions options)
    {
        var model = IncludesCompiling ? Compile(Text) : _model.Value;
        var settings = Settings(model, options);
        if (Varied.Length > 0)
        {
            var ensemble = new Ensemble(model, settings, new() { Varied = Varied, Times = [End] });
            var outcomes = new MemberOutcome[Members.Length / Varied.Length];
            var results = new double[outcomes.Length * ensemble.Width];
            ensemble.Run(Members, results, outcomes, new() { MaxDegreeOfParallelism = 1 });
            return results;
        }

        var simulation = new Simulation(model, settings, End);
        var row = new double[States + 1];
        while (!simulation.IsFinished)
        {
            simulation.Read(row);
        }

        return row[1..];
    }

    private static CompiledModel Compile(string text)
    {
        var read = ModelReader.Read(text);
        return new(read.Model ?? throw new InvalidOperationException(string.Join('\n', read.Diagnostics)));
    }

    private RunSettings Settings(CompiledModel model, SolverOptions options)
    {
        var inputs = new Inputs(model.Model);
        if (Preset is not null)
        {
            inputs.Apply(Preset);
        }

        return new RunSettings { Inputs = inputs, End = End, Options = options };
    }
}
