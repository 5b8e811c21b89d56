namespace Siru.Numerics.Bifurcations;

/// <summary>Chooses the steps along a curve by how far it turns and how hard Newton's method works.</summary>
/// <param name="longest">The longest step.</param>
/// <param name="turn">The angle by which a step should turn the tangent. Twice this is refused.</param>
/// <param name="slack">How far off the curve a step may begin, as it does on a new mesh.</param>
internal sealed class StepSizeController(double longest, double turn, double slack)
{
    public double Length { get; set; } = longest / 8;

    /// <summary>The next node, or null if a step of the present length fails or may have landed on another curve.</summary>
    public Node? Try(Curve curve, Node from)
    {
        var guess = from.Ahead(Length);
        return curve.Correct(guess, from) is { } to && Turn(from, to) < (2 * turn) + (slack / Length)
            && from.Distance(guess, to.Point) < (2 * turn * Length) + slack && to.Jitter < Length / 100
            ? to
            : null;
    }

    public void Accept(Node from, Node to)
    {
        var growth = Math.Clamp(turn / Turn(from, to), 0.6, to.Iterations > 5 ? 0.8 : to.Iterations > 4 ? 1.1 : 2);
        Length = Math.Min(longest, Length * growth);
    }

    private static double Turn(Node from, Node to) =>
        Math.Acos(Math.Min(1, from.Dot(from.Tangent, to.Tangent) / from.Length(to.Tangent)));
}
