using Siru.Numerics.Analysis;

namespace Siru.Numerics.Bifurcations;

/// <summary>A bifurcation on a curve of equilibria, or a point at which the curve ends of itself.</summary>
internal sealed record SpecialNode(BifurcationKind? Kind, Node Node, DiagramPoint Point)
{
    public BranchEnd? End { get; init; }
}

/// <summary>Follows one curve of equilibria both ways from a start, to its ends.</summary>
internal abstract class SteadyTracer(SteadyCurve curve)
{
    private const int MaxSteps = 1900;
    private const double ShortestStep = 1e-7;

    private readonly List<(Node From, Node To)> _steps = [];
    private readonly List<DiagramPoint> _points = [];
    private readonly BranchEnd[] _ends = new BranchEnd[2];
    private readonly Node[] _lasts = new Node[2];

    public List<SpecialNode> Found { get; } = [];

    /// <summary>Where the curve goes on beyond a branch point at which it had to end.</summary>
    public List<Node> Onward { get; } = [];

    protected ContinuationProblem Problem => curve.Problem;

    protected Domain Domain => curve.Problem.Domain;

    protected int Size => curve.Problem.Field.Size;

    public abstract BranchKind Kind { get; }

    /// <summary>Does the work, with a null after each step.</summary>
    public IEnumerable<DiagramBranch?> Trace(Node start)
    {
        _points.Add(Describe(start));
        foreach (var pause in Follow(start.Reversed(), side: 0))
        {
            yield return pause;
        }

        _points.Reverse();
        Found.Reverse();
        _ends[1] = _ends[0];
        foreach (var pause in _ends[0] == BranchEnd.Closes ? [] : Follow(start, side: 1))
        {
            yield return pause;
        }
    }

    /// <summary>
    /// The finished branch, with those of its bifurcations that are not yet in a list, to which they are added.
    /// </summary>
    public DiagramBranch Finish(List<SpecialNode> known)
    {
        var count = known.Count;
        for (var side = 0; side < 2; side++)
        {
            // Where many branches meet, as symmetry makes them, the equations are too nearly singular to follow one all the way.
            var last = _lasts[side];
            if (_ends[side].IsUnfinished && known.Find(special => special.Kind == BifurcationKind.BranchPoint
                && Domain.AreNeighbours(special.Node.Point, last.Point)) is { } meeting)
            {
                _points.Insert(side * _points.Count, meeting.Point);
                _ends[side] = new("meets other branches at a branch point");
                Onward.AddRange(Opposite(meeting.Node.Point) is { } beyond ? [beyond] : []);
                _steps.Add((last, meeting.Node));
                Found.RemoveAll(special => Domain.AreNeighbours(meeting.Node.Point, special.Node.Point));
            }
        }

        var crossings = known.Concat(Found).Where(special => special.Kind == BifurcationKind.BranchPoint).ToList();
        Found.RemoveAll(special => special.Kind == BifurcationKind.Fold && crossings.Exists(other => IsAt(other, special)));
        foreach (var special in Found.Where(special => special.Kind is not null))
        {
            if (!known.Exists(other => other.Kind == special.Kind && (special.Kind == BifurcationKind.BranchPoint
                ? IsAt(other, special)
                : Domain.Distance(other.Node.Point, special.Node.Point) < 1e-5)))
            {
                known.Add(special);
            }
        }

        return new(Kind, _points, _ends[0], _ends[1], [.. known[count..].Select(s => new Bifurcation(s.Kind!.Value, s.Point))]);
    }

    public bool Passes(double[] point) => _steps.Exists(step => Passes(step.From, step.To, point));

    /// <summary>
    /// The special points of a step, or null if it must be shorter to tell. After a corner they cannot be located.
    /// </summary>
    protected abstract List<SpecialNode>? Examine(Node from, Node to, double length, bool isCorner);

    protected virtual DiagramPoint Describe(Node node) => Describe(node, Spectrum.StabilityOf(node.Spectrum));

    protected DiagramPoint Describe(Node node, Stability stability)
    {
        var point = Domain.Tidy(node.Point);
        return new(Problem.Field.Values(point), Problem.Field.Whole(point), stability);
    }

    // The curve's point whose states are as far beyond a crossing as those of one a little before it.
    private Node? Opposite(double[] crossing)
    {
        var before = _steps.Select(step => step.From.Point).MinBy(point => Math.Abs(Domain.Distance(crossing, point) - 0.2));
        if (before is null)
        {
            return null;
        }

        double[] way = [.. before.Select((value, i) => i < Size ? crossing[i] - value : 0)];
        double[] guess = [.. before.Select((value, i) => value + (2 * way[i]))];
        return curve.Correct(guess, curve.Guess(guess, way)) is { } node && Domain.Contains(node.Point) ? node : null;
    }

    // Where more than two branches meet, rounding blurs the states by its square or cube root, but hardly the parameters.
    private bool IsAt(SpecialNode crossing, SpecialNode other)
    {
        var (a, b) = (crossing.Node.Point, other.Node.Point);
        var distance = Domain.Distance(a, b);
        return distance < 1e-5
            || (distance < 1e-2 && Enumerable.Range(Size, 2).All(i => Math.Abs(a[i] - b[i]) < 1e-7 * Domain.Scale(i, a[i])));
    }

    private IEnumerable<DiagramBranch?> Follow(Node start, int side)
    {
        var (from, control) = (start, new StepSizeController(longest: 0.04, turn: 0.1, slack: 1e-10));
        var (asymptote, passed) = (new Asymptote(Domain, Size), _steps.Count);
        BranchEnd? end = null;
        for (var steps = 0; end is null;)
        {
            yield return null;
            var isCorner = control.Length < ShortestStep;
            var to = isCorner ? TurnCorner(from) : control.Try(curve, from);
            if (to is null || Examine(from, to, control.Length, isCorner) is not { } specials)
            {
                end = isCorner ? WhyStuck(from) : null;
                control.Length /= 2;
                continue;
            }

            _steps.Add((from, to));
            var closes = steps > 4 && from.Dot(from.Tangent, start.Tangent) > 0 && Passes(from, to, start.Point);
            end = Record(from, closes ? start : to, specials)
                ?? (closes ? BranchEnd.Closes : asymptote.Observe(to, _points.Count, Found.Count))
                ?? (++steps >= MaxSteps ? BranchEnd.OutOfPoints(MaxSteps) : null)
                ?? (Problem.Field.IsOutOfWork ? BranchEnd.OutOfWork : null);
            control.Accept(from, to);
            (from, control.Length) = (to, isCorner ? 1e-3 : control.Length);
        }

        // What rounding found on the way out does not count.
        if (asymptote.Onset is var (onset, points, found, runsOff) && asymptote.Explains(end))
        {
            _points.RemoveRange(points, _points.Count - points);
            Found.RemoveRange(found, Found.Count - found);
            (end, from) = (runsOff, onset);
        }
        else
        {
            _steps[passed..].ForEach(step => Domain.Include(step.To.Point));
        }

        (_ends[side], _lasts[side]) = (end, from);
    }

    /// <summary>Adds a step's points as far as they are in the domain, and says whether the branch ends among them.</summary>
    private BranchEnd? Record(Node from, Node to, List<SpecialNode> specials)
    {
        var last = from;
        foreach (var special in specials.OrderBy(special => from.Distance(from.Point, special.Node.Point)))
        {
            if (!Domain.Contains(special.Node.Point))
            {
                return Leave(last, special.Node, last != from);
            }

            Found.Add(special);
            _points.Add(special.Point);
            last = special.Node;
            if (special.End is { } end)
            {
                return end;
            }
        }

        if (!Domain.Contains(to.Point))
        {
            return Leave(last, to, last != from);
        }

        // An angle has gone round once if the branch closes, and the line must not jump back.
        double[] onward = [.. to.Point.Select((value, i) => from.Point[i] + Domain.Gap(i, from.Point[i], value))];
        _points.Add(Describe(to.MovedTo(onward, to.Spectrum)));
        return null;
    }

    private BranchEnd Leave(Node inside, Node outside, bool isSpecial)
    {
        var (margin, end) = Domain.EdgesBeyond(outside.Point).MinBy(edge => Math.Round(Share(edge.Margin), 6));

        // A branch that turns negative as it crosses another ends at the crossing.
        if (Share(margin) > (isSpecial ? 1e-5 : 1e-9))
        {
            var edge = curve.Locate(inside, outside, node => margin(node.Point));
            _points.Add(Describe(edge with { Spectrum = edge.Spectrum ?? inside.Spectrum }));
        }

        return end;

        double Share(Func<double[], double> margin) => margin(inside.Point) / (margin(inside.Point) - margin(outside.Point));
    }

    // At a kink, as of abs or max, the curve goes on as the slopes beyond it say, in the direction that keeps its orientation.
    private Node? TurnCorner(Node from)
    {
        const double Beyond = 20 * ShortestStep;
        if (curve.TangentAt(from.Ahead(Beyond), from) is not { } other
            || (other.Orientation == from.Orientation && from.Dot(from.Tangent, other.Tangent) > 0.9999))
        {
            return null;
        }

        var way = (other.Orientation == from.Orientation ? other : other.Reversed()).MovedTo(from.Point, null);
        return curve.Correct(way.Ahead(10 * Beyond), way) is { } to && to.Orientation == from.Orientation
            && from.Distance(from.Point, to.Point) < 20 * Beyond && from.Dot(to.Tangent, way.Tangent) > 0.9999
            ? to
            : null;
    }

    private BranchEnd WhyStuck(Node at)
    {
        var ahead = at.Ahead(1e-4);
        var isDefined = Problem.Field.At(ahead)[..Size].ToArray().All(double.IsFinite);
        var cause = Problem.Field.Calculus.SwitchesOnState
            ? "reaches a jump in the rates, or a point where they are singular"
            : "reaches a point where the equations are singular, so that no step converges";
        return Domain.EdgesBeyond(ahead).Select(edge => edge.End).FirstOrDefault()
            ?? (isDefined ? new(cause, IsUnfinished: true) : new BranchEnd("reaches values at which the rates are undefined"));
    }

    private bool Passes(Node from, Node to, double[] point)
    {
        var (along, chord, away) = (0.0, 0.0, 0.0);
        for (var i = 0; i < Size + 2; i++)
        {
            var step = (to.Point[i] - from.Point[i]) * from.Weights[i];
            var gap = Domain.Gap(i, from.Point[i], point[i]) * from.Weights[i];
            (along, chord, away) = (along + (step * gap), chord + (step * step), away + (gap * gap));
        }

        if (away > (1.1 * chord) + 1e-14 || along < -0.01 * chord)
        {
            return false;
        }

        // The cubic's pace is not quite even, so the foot of the point on it is corrected once.
        var share = along / chord;
        var near = from.Towards(to, share);
        share += Enumerable.Range(0, Size + 2).Sum(
            i => Domain.Gap(i, near[i], point[i]) * (to.Point[i] - from.Point[i]) * from.Weights[i] * from.Weights[i]) / chord;
        return Domain.Distance(from.Towards(to, share), point) < (0.01 * Math.Sqrt(chord)) + 1e-7;
    }
}
