using System.Numerics;
using Siru.Numerics.Analysis;

namespace Siru.Numerics.Bifurcations;

/// <summary>Follows a curve of bifurcations. By itself it looks for nothing on the way, which suits branch points.</summary>
internal class LocusTracer(SteadyCurve curve, BranchKind kind) : SteadyTracer(curve)
{
    public sealed override BranchKind Kind => kind;

    protected override List<SpecialNode>? Examine(Node from, Node to, double length, bool isCorner) =>
        kind != BranchKind.BranchPoints || BranchPointCurve.IsCrossing(to) ? []
        : [new(null, from, Describe(from)) { End = new("ends where the branches no longer cross") }];

    protected override DiagramPoint Describe(Node node) => Describe(node, [Complex.Zero]);

    /// <summary>A point, with the stability of the directions other than those of the given eigenvalues.</summary>
    protected DiagramPoint Describe(Node node, Complex[] critical)
    {
        var others = node.Spectrum?.ToList();
        foreach (var value in critical)
        {
            others = others?.OrderBy(other => (other - value).Magnitude).Skip(1).ToList();
        }

        return Describe(node, Spectrum.StabilityOf(others));
    }

    protected SpecialNode Special(BifurcationKind found, Node node) =>
        new(found, node, Describe(node) with { Stability = Stability.Neutral, Criticality = Criticality.Undecided });
}
