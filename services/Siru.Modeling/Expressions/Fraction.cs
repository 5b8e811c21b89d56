namespace Siru.Modeling.Expressions;

/// <summary>A product taken apart into the factors above and below the line, however it was bracketed.</summary>
internal sealed record Fraction(List<Expr> Above, List<Expr> Below, bool IsNegated)
{
    // Shared factors can make a product exponentially long.
    private const int MostFactors = 32;

    public static Fraction Of(Expr product)
    {
        var (above, below, isNegated) = (new List<Expr>(), new List<Expr>(), false);
        var pending = new List<(Expr Node, bool IsBelow)> { (product, false) };
        for (var i = 0; i < pending.Count; i++)
        {
            var (node, isBelow) = pending[i];
            var opens = pending.Count < 2 * MostFactors;
            if (opens && node.Op is Op.Multiply or Op.Divide)
            {
                pending.Add((node.Args[0], isBelow));
                pending.Add((node.Args[1], isBelow ^ (node.Op == Op.Divide)));
            }
            else if (opens && node.Op == Op.Negate)
            {
                isNegated = !isNegated;
                pending.Add((node.Args[0], isBelow));
            }
            else if (opens && isBelow && node is { Op: Op.Power, Args: [var root, { Op: Op.Constant, Value: 2 or 3 } power] })
            {
                pending.AddRange(Enumerable.Repeat((root, true), (int)power.Value));
            }
            else
            {
                (isBelow ? below : above).Add(node);
            }
        }

        return new Fraction(above, below, isNegated);
    }
}
