using Siru.Modeling;
using static System.FormattableString;

namespace Siru.Numerics.Bifurcations;

/// <summary>All the branches of equilibria along one parameter: those through the seeds, and those that cross them.</summary>
internal sealed class EquilibriumDiagram(ContinuationProblem problem, int axis)
{
    private const int MaxBranches = 100;

    // How far from a crossing the other branch is picked up.
    private const double Aside = 2e-3;

    private readonly EquilibriumCurve _curve = new(problem, axis);
    private readonly List<EquilibriumTracer> _branches = [];
    private readonly List<double[]> _unswitched = [];

    public List<SpecialNode> Bifurcations { get; } = [];

    /// <summary>
    /// Where to search along a parameter: across its range, by ratios too where it starts at 0, and at its own value.
    /// </summary>
    public static IEnumerable<double> Probes(ParametricField field, int axis, int count)
    {
        var range = field.Ranges[axis];
        var width = range.High - range.Low;
        double[] others =
        [
            .. range.Low == 0 ? [1.3e-4 * width, 1.1e-3 * width, 0.023 * width] : Array.Empty<double>(),
            .. Domain.SpansDecades(range)
                ? Domain.Across(new Interval(0, 1), count / 2).Select(s => range.Low + (s * width))
                : [],
            field.Present[axis] * (1 + 1.7e-5),
        ];
        return Domain.Across(range, count).Concat(others.Where(value => value > range.Low && value < range.High && value != 0))
            .Order();
    }

    /// <summary>Each branch as it is finished, and a null after each small piece of work.</summary>
    public IEnumerable<DiagramBranch?> Trace(IEnumerable<double[]> seeds)
    {
        var (starts, switched) = (new Queue<Node>(), 0);
        using var remaining = seeds.GetEnumerator();
        while (starts.Count > 0 || remaining.MoveNext())
        {
            yield return null;
            if ((starts.TryDequeue(out var aside) ? aside : StartAt(remaining.Current)) is not { } start || IsKnown(start.Point))
            {
                continue;
            }

            if (_branches.Count >= MaxBranches || problem.Field.IsOutOfWork)
            {
                problem.Note(
                    $"The limit of {MaxBranches} branches, or that on work, was reached. More equilibria were not followed.");
                yield break;
            }

            var tracer = new EquilibriumTracer(_curve);
            foreach (var pause in tracer.Trace(start))
            {
                yield return pause;
            }

            _branches.Add(tracer);
            tracer.Found.RemoveAll(IsWhereModelDegenerates);
            yield return tracer.Finish(Bifurcations);
            tracer.Onward.ForEach(starts.Enqueue);
            for (; switched < Bifurcations.Count; switched++)
            {
                if (Bifurcations[switched] is { Kind: BifurcationKind.BranchPoint, Node: var crossing })
                {
                    Switch(crossing).ForEach(starts.Enqueue);
                }
            }
        }

        foreach (var crossing in _unswitched.Where(point => _branches.Count(branch => branch.Passes(point)) < 2))
        {
            problem.Note($"No other branch could be started from the branch point at {problem.Domain.Place(crossing)}.");
        }
    }

    private bool IsKnown(double[] point) => _branches.Exists(branch => branch.Passes(point));

    private Node? StartAt(double[] seed)
    {
        if (IsKnown(seed))
        {
            return null;
        }

        var start = _curve.Hold(seed, _curve.Parameter);
        if (start is null)
        {
            var state = seed[..problem.Field.Size].Select((value, i) => Invariant($"{problem.Domain.NameOf(i)} = {value:g6}"));
            problem.Note(
                $"The equilibrium {string.Join(", ", state.Take(6))} at {problem.Domain.Place(seed)} was not followed: "
                + "the Jacobian is singular or undefined there.",
                "singular seed");
        }

        return start;
    }

    // A range that starts at no births or no flow ends on a line of equilibria, which is no bifurcation within it.
    private bool IsWhereModelDegenerates(SpecialNode special) =>
        special.Kind == BifurcationKind.BranchPoint && problem.Field.Ranges[axis] is var range
        && (special.Point.Values[axis] == range.Low || special.Point.Values[axis] == range.High)
        && Beside(special.Node).Exists(IsUpright);

    private bool IsUpright(Node node) => Math.Abs(node.Slope(_curve.Parameter)) < 1e-10;

    // Points of the other branches, just off a crossing.
    private List<Node> Beside(Node crossing) =>
    [
        .. new BranchPointCurve(_curve, crossing.Point).OtherDirections(crossing)
            .Select(direction => _curve.Guess(crossing.Point, direction))
            .SelectMany(way => new[] { way, way.Reversed() })
            .Select(way => _curve.Correct(way.Ahead(Aside), way) ?? _curve.Correct(way.Ahead(Aside / 4), way))
            .OfType<Node>(),
    ];

    private List<Node> Switch(Node crossing)
    {
        var (starts, domain) = (Beside(crossing), problem.Domain);
        _unswitched.AddRange(starts.Count == 0 ? [crossing.Point] : []);
        if (starts.RemoveAll(IsUpright) > 0)
        {
            problem.Note($"At {domain.Place(domain.Tidy(crossing.Point))} alone there is a whole line of equilibria.");
        }

        return starts.FindAll(start => domain.Contains(start.Point));
    }
}
