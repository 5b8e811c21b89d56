using Siru.Modeling;
using Siru.Numerics.Analysis;

namespace Siru.Numerics.Bifurcations;

/// <summary>A cycle as a closed curve, with a row of all the model's states for each time.</summary>
public sealed record LimitCycle(DiagramPoint Description, double[] Times, double[][] States);

/// <summary>
/// The limit cycles of a model at fixed values. In the plane, a cycle that repels attracts runs backwards in time, and cycles lie
/// one within another, so each that is found is a start for the next.
/// </summary>
public sealed class LimitCycles(ModelSetting setting, IReadOnlyList<Interval?> region, CancellationToken cancellation)
{
    public const int MaxCycles = 16;

    public List<LimitCycle> Found { get; } = [];

    public List<string> Notes { get; } = [];

    /// <summary>Does the work, a small piece for each item.</summary>
    public IEnumerable<bool> Search()
    {
        if (Prepare() is not { } problem)
        {
            yield break;
        }

        Notes.AddRange(problem.TakeNotes());
        if (problem.Field.Calculus.HasDelays)
        {
            Notes.Add("With delays, cycles are not computed.");
            yield break;
        }

        var seeds = new EquilibriumSeeds(problem, cancellation);
        foreach (var _ in seeds.Search([[0, 0]]))
        {
            yield return true;
        }

        var equilibria = seeds.All;
        problem.Domain.Calibrate([.. equilibria, problem.Reach]);
        var space = new CycleSpace(problem);
        var (likeness, starts) =
            (new CycleLikeness(space), new Queue<(double[] State, int Direction)>(Starts(problem, equilibria)));
        while (starts.TryDequeue(out var start) && Found.Count < MaxCycles && !problem.Field.IsOutOfWork)
        {
            var search = new AttractorSearch(space, new RunStart(0, start.State), start.Direction);
            foreach (var _ in search.Run(orbit => IsFound(orbit, start.Direction > 0 ? Stability.Stable : Stability.Unstable)))
            {
                cancellation.ThrowIfCancellationRequested();
                yield return true;
            }

            if (search.IsConservative)
            {
                Notes.Add("Closed orbits that come in whole families, as round a centre, are no limit cycles.");
                yield break;
            }

            if ((search.Attractor ?? search.Passed) is { } cycle && !IsFound(cycle.Description, cycle.Description.Stability))
            {
                Found.Add(AsCurve(cycle));
                foreach (var state in IsPlanar(problem) ? EitherSide(cycle) : [])
                {
                    starts.Enqueue((state, cycle.Description.Stability == Stability.Stable ? -1 : 1));
                }
            }
        }

        Notes.AddRange(starts.Count > 0 ? ["The search reached its limit, so there may be more cycles."] : []);

        bool IsFound(DiagramPoint orbit, Stability stability) =>
            Found.Exists(known => known.Description.Stability == stability && likeness.AreSame(known.Description, orbit));
    }

    // A model with nothing to follow has no cycles, which is an answer and no error.
    private ContinuationProblem? Prepare()
    {
        try
        {
            return new ContinuationProblem(setting, [], region, cancellation);
        }
        catch (InvalidRunException refusal) when (refusal.Setting == nameof(Model))
        {
            Notes.Add(refusal.Message);
            return null;
        }
    }

    private static bool IsPlanar(ContinuationProblem problem) => problem.Field.Size == 2 && problem.Forcing is null;

    private static LimitCycle AsCurve(Cycle cycle)
    {
        var mesh = cycle.Curve.Layout.Mesh;
        double[] shares =
            [.. Enumerable.Range(0, (2 * mesh.NodeCount) - 1).Select(k => (mesh.TimeOf(k / 2) + mesh.TimeOf((k + 1) / 2)) / 2)];
        return new(cycle.Description, [.. shares.Select(share => share * cycle.Period)], [.. shares.Select(cycle.StateAt)]);
    }

    // Where the first state is greatest the orbit runs along the second, so a change in the first leads across it.
    private static IEnumerable<double[]> EitherSide(Cycle cycle)
    {
        var points = Enumerable.Range(0, cycle.Curve.Layout.Mesh.NodeCount)
            .Select(k => cycle.Curve.FieldPoint(cycle.Node.Point, k)).ToList();
        var (top, swing) = (points.MaxBy(point => point[0])!, points.Max(point => point[0]) - points.Min(point => point[0]));
        return [[top[0] - (0.005 * swing), top[1]], [top[0] + (0.005 * swing), top[1]]];
    }

    private static IEnumerable<(double[] State, int Direction)> Starts(ContinuationProblem problem, List<double[]> equilibria)
    {
        yield return ([], 1);
        foreach (var equilibrium in equilibria.Take(MaxCycles))
        {
            var isStable = Spectrum.StabilityOf(Spectrum.At(problem.Field, equilibrium)) == Stability.Stable;
            if (!isStable || IsPlanar(problem))
            {
                yield return (problem.Domain.Beside(equilibrium), isStable ? -1 : 1);
            }
        }

        foreach (var share in new[] { 0.13, 0.62, 0.94 })
        {
            yield return ([.. problem.Domain.Region.Sides.Select(side => side.Low + (share * (side.High - side.Low)))], 1);
        }
    }
}
