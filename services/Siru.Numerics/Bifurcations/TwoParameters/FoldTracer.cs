namespace Siru.Numerics.Bifurcations;

/// <summary>Follows a curve of folds, and finds its cusps and Bogdanov–Takens points.</summary>
internal sealed class FoldTracer(FoldCurve curve) : LocusTracer(curve, BranchKind.Folds)
{
    protected override List<SpecialNode>? Examine(Node from, Node to, double length, bool isCorner)
    {
        var side = curve.LeftVector(from, from.Weights);
        List<SpecialNode> found = [];

        // The quadratic term also vanishes where the folds meet a curve of branch points, but there they do not turn back alone.
        if (from.Orientation == to.Orientation
            && (from.Slope(Size) * to.Slope(Size)) + (from.Slope(Size + 1) * to.Slope(Size + 1)) < 0)
        {
            Find(BifurcationKind.Cusp, curve.Bend);
        }

        Find(BifurcationKind.BogdanovTakens, curve.Overlap);
        return found;

        void Find(BifurcationKind kind, Func<Node, double[], double> test)
        {
            double Test(Node node) => test(node, curve.LeftVector(node, from.Weights, side));
            if (!isCorner && Test(from) * Test(to) < 0)
            {
                found.Add(Special(kind, curve.Locate(from, to, Test)));
            }
        }
    }
}
