using System.Numerics;

namespace Siru.Modeling.Expressions;

/// <summary>
/// Solves a few equations, given as expressions that must be zero, for the <see cref="Op.Symbol"/> leaves in them.
/// </summary>
internal static class LinearEquations
{
    public static bool AreLinear(IEnumerable<Expr> residuals) =>
        Expr.PostOrder(residuals, node => !IsUnknown(node)).TrueForAll(node => node.Op switch
        {
            Op.Symbol or Op.Add or Op.Subtract or Op.Negate => true,
            Op.Multiply => !node.Args.All(IsUnknown),
            Op.Divide => !IsUnknown(node.Args[1]),
            Op.If => !IsUnknown(node.Args[0]),
            _ => false,
        });

    /// <summary>
    /// By Cramer's rule, which unlike elimination has no pivot that could pass through zero during a run. Null if the
    /// determinant is always zero.
    /// </summary>
    public static Expr[]? Solve(ExprGraph graph, Expr[] residuals, Expr[] unknowns)
    {
        var columns = Array.ConvertAll(unknowns, unknown => graph.Differentiate(residuals, unknown));
        var right = Array.ConvertAll(
            graph.Rewrite(residuals, (node, _) => node.Op == Op.Symbol ? graph.Constant(0) : null), graph.Negate);
        var determinant = Determinant(graph, columns);
        return determinant.Is(0) ? null : [.. unknowns.Select((_, k) =>
            graph.Divide(Determinant(graph, [.. columns.Select((column, j) => j == k ? right : column)]), determinant))];
    }

    private static bool IsUnknown(Expr node) => node.DependsOn(Dependence.Symbols);

    // Laplace's expansion, with each minor worked out once: a set of rows, as bits, against as many of the first columns.
    private static Expr Determinant(ExprGraph graph, Expr[][] columns)
    {
        var minors = new Expr[1 << columns.Length];
        minors[0] = graph.Constant(1);
        for (var rows = 1u; rows < minors.Length; rows++)
        {
            var (column, sum) = (columns[BitOperations.PopCount(rows) - 1], graph.Constant(0));
            for (var row = 0; row < columns.Length; row++)
            {
                if ((rows & (1u << row)) != 0)
                {
                    var term = graph.Multiply(column[row], minors[rows ^ (1u << row)]);
                    sum = BitOperations.PopCount(rows >> row) % 2 == 1 ? graph.Add(sum, term) : graph.Subtract(sum, term);
                    sum = sum is { Op: Op.Subtract, Args: [var a, var b] } && a == b ? graph.Constant(0) : sum;
                }
            }

            minors[rows] = sum;
        }

        return minors[^1];
    }
}
