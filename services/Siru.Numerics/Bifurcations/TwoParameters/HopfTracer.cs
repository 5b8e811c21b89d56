namespace Siru.Numerics.Bifurcations;

/// <summary>
/// Follows a curve of Hopf points, and finds where their criticality changes and where their frequency vanishes.
/// </summary>
internal sealed class HopfTracer(HopfCurve curve) : LocusTracer(curve, BranchKind.HopfPoints)
{
    private readonly Dictionary<Node, double> _coefficients = [];

    protected override List<SpecialNode>? Examine(Node from, Node to, double length, bool isCorner)
    {
        // Beyond this the equations hold at neutral saddles.
        if (to.Point[^1] <= 0)
        {
            var still = curve.Locate(from, to, node => node.Point[^1]);
            var end = Special(BifurcationKind.BogdanovTakens, still with { Point = [.. still.Point[..^1], 0] });
            return length > 2e-3 ? null : [end with { End = new("ends at a Bogdanov–Takens point") }];
        }

        if (curve.HasDelays && curve.IsStill(to))
        {
            return [new(null, to, Describe(to)) { End = new("ends where the frequency falls to zero") }];
        }

        // The coefficient also changes its sign through a pole, where a real eigenvalue passes zero.
        var (before, after) = (Coefficient(from), Coefficient(to));
        return before * after < 0 && !isCorner && curve.Locate(from, to, Coefficient) is var node
            && Math.Abs(Coefficient(node)) < 0.01 * Math.Min(Math.Abs(before), Math.Abs(after))
            ? [Special(BifurcationKind.GeneralizedHopf, node)]
            : [];
    }

    protected override DiagramPoint Describe(Node node)
    {
        var frequency = Math.Sqrt(Math.Max(0, node.Point[^1]));
        var point = Describe(node, [new(0, frequency), new(0, -frequency)]);
        return frequency > 0
            ? point with { Period = Math.Tau / frequency, Criticality = HopfNormalForm.CriticalityOf(Coefficient(node)) }
            : point;
    }

    private double Coefficient(Node node) => _coefficients.TryGetValue(node, out var known)
        ? known
        : _coefficients[node] = new HopfNormalForm(Problem, node.Point, Math.Sqrt(node.Point[^1])).Coefficient();
}
