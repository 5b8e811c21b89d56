namespace Siru.Numerics.Bifurcations;

/// <summary>The curves of bifurcations in two parameters, started from the points of diagrams along a grid of lines.</summary>
internal sealed class TwoParameterDiagram(ContinuationProblem problem, CancellationToken cancellation)
{
    private const int Lines = 7;
    private const int SearchesEach = 5;
    private const int MaxCurves = 60;

    private readonly List<SteadyTracer> _curves = [];
    private readonly List<SpecialNode> _bifurcations = [];

    /// <summary>Each curve as it is finished, and a null after each small piece of work.</summary>
    public IEnumerable<DiagramBranch?> Trace()
    {
        var lines = Enumerable.Range(0, 2)
            .SelectMany(axis => EquilibriumDiagram.Probes(problem.Field, 1 - axis, Lines).Select(held => (axis, held))).ToList();
        var values = lines.SelectMany(line => Domain.Across(problem.Field.Ranges[line.axis], SearchesEach)
            .Select(double[] (value) => line.axis == 0 ? [value, line.held] : [line.held, value]));
        var search = new EquilibriumSeeds(problem, cancellation);
        foreach (var pause in search.Search([.. values]))
        {
            yield return pause;
        }

        problem.Domain.Calibrate(search.All);
        foreach (var ((axis, _), seeds) in lines.Zip(search.Found.Chunk(SearchesEach)))
        {
            var line = new EquilibriumDiagram(problem, axis);
            foreach (var _ in line.Trace(seeds.SelectMany(points => points)))
            {
                yield return null;
            }

            foreach (var branch in line.Bifurcations.SelectMany(special => Through(special, axis)))
            {
                yield return branch;
            }
        }
    }

    private IEnumerable<DiagramBranch?> Through(SpecialNode special, int axis)
    {
        var (node, held) = (special.Node, problem.Field.Size + 1 - axis);
        var (tracer, start, name) = special.Kind switch
        {
            BifurcationKind.Fold when new FoldCurve(problem) is var folds =>
                (new FoldTracer(folds), folds.Start(node, held), "fold"),
            BifurcationKind.Hopf when new HopfCurve(problem, Math.Tau / special.Point.Period) is var points =>
                (new HopfTracer(points), points.Start(node, held), "Hopf point"),
            _ => Crossings(new BranchPointCurve(new EquilibriumCurve(problem, axis), node.Point)),
        };
        if (_curves.Exists(curve => curve.Kind == tracer.Kind && curve.Passes(node.Point)))
        {
            yield break;
        }

        if (start is null || _curves.Count >= MaxCurves)
        {
            problem.Note(
                $"The {name} at {problem.Domain.Place(node.Point)} was not followed: "
                + (start is null ? "it is degenerate, or lies on a kink." : $"the limit is {MaxCurves} curves."),
                $"no curve of {name}");
            yield break;
        }

        foreach (var pause in tracer.Trace(start))
        {
            yield return pause;
        }

        _curves.Add(tracer);
        yield return tracer.Finish(_bifurcations);

        (LocusTracer, Node?, string) Crossings(BranchPointCurve curve) =>
            (new LocusTracer(curve, BranchKind.BranchPoints), curve.Start(node.Point, held), "branch point");
    }
}
