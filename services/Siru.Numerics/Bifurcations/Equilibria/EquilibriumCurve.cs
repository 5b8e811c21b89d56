namespace Siru.Numerics.Bifurcations;

/// <summary>The equilibria as one of the two parameters varies and the other is held.</summary>
internal sealed class EquilibriumCurve(ContinuationProblem problem, int axis) : SteadyCurve(problem, extra: 0)
{
    /// <summary>The place of the varied parameter among the unknowns.</summary>
    public int Parameter => Size + axis;

    public int Held => Size + 1 - axis;

    protected override void Residual(double[] point, Span<double> residual)
    {
        Field.At(point)[..Size].CopyTo(residual);
        residual[Size] = 0;
    }

    protected override void Linearize(double[] point, double[] weights, Span<double> residual, Span<double> slopes)
    {
        var values = Field.At(point);
        var rows = values[Size..];
        values[..Size].CopyTo(residual);
        slopes.Clear();
        for (var i = 0; i < Size; i++)
        {
            rows.Slice(i * Field.Stride, Size).CopyTo(slopes[(i * point.Length)..]);
            slopes[(i * point.Length) + Parameter] = rows[(i * Field.Stride) + Parameter];
        }

        slopes[(Size * point.Length) + Held] = 1;
    }
}
