namespace Siru.Modeling.Expressions;

/// <summary>Numbers that expressions look up, such as a table's corners.</summary>
/// <param name="name">The table that they belong to, for messages.</param>
/// <param name="values">At least one number.</param>
public sealed class Column(string name, double[] values)
{
    public string Name => name;

    public ReadOnlySpan<double> Values => values;

    /// <summary>Applies <see cref="Op.Piece"/> or <see cref="Op.Entry"/>. Anything else, or a NaN, gives NaN.</summary>
    public double Apply(Op op, double x)
    {
        if (double.IsNaN(x) || op is not (Op.Piece or Op.Entry))
        {
            return double.NaN;
        }

        if (op == Op.Entry)
        {
            return values[(int)Math.Clamp(x, 0, values.Length - 1)];
        }

        var found = Array.BinarySearch(values, x);
        return found >= 0 ? found + 1 : ~found;
    }
}
