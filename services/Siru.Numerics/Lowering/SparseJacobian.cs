using Siru.Modeling.Expressions;
using Siru.Numerics.LinearAlgebra;

namespace Siru.Numerics.Lowering;

/// <summary>The rates' symbolic derivatives: by the states, where they are not plainly zero, and by time.</summary>
/// <param name="Pattern">Where the entries lie.</param>
/// <param name="Entries">The entries.</param>
/// <param name="ByTime">Each rate's derivative by time.</param>
internal sealed record SparseJacobian(SparsityPattern Pattern, Expr[] Entries, Expr[] ByTime)
{
    /// <summary>How many partial derivatives any model may take, of its rates and their parts.</summary>
    public const int MaxNodes = 1_000_000;

    // A larger model may take so many for each state.
    private const int MaxNodesOfState = 100;

    /// <summary>Null where it would be too large.</summary>
    public static SparseJacobian? Of(IReadOnlyList<Expr> rates)
    {
        var (graph, n) = (new ExprGraph(rates), rates.Count);
        if (Gradients.Of(graph, rates, n, Math.Max(MaxNodes, MaxNodesOfState * n)) is not { } gradients)
        {
            return null;
        }

        var starts = new int[n + 1];
        foreach (var gradient in gradients)
        {
            foreach (var partial in gradient.Span)
            {
                starts[partial.State + 1]++;
            }
        }

        for (var column = 0; column < n; column++)
        {
            starts[column + 1] += starts[column];
        }

        var (next, rows, entries) = (starts[..n], new int[starts[n]], new Expr[starts[n]]);
        for (var row = 0; row < n; row++)
        {
            foreach (var (column, slope) in gradients[row].Span)
            {
                (rows[next[column]], entries[next[column]]) = (row, slope);
                next[column]++;
            }
        }

        return new SparseJacobian(new SparsityPattern(starts, rows), entries, graph.Differentiate(rates, graph.Time));
    }
}
