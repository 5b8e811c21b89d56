using Siru.Modeling.Expressions;
using Siru.Numerics.LinearAlgebra;

namespace Siru.Numerics.Lowering;

/// <summary>The rates' symbolic derivatives: by the states, where they are not plainly zero, and by time.</summary>
/// <param name="Pattern">Where the entries lie.</param>
/// <param name="Entries">The entries.</param>
/// <param name="ByTime">Each rate's derivative by time.</param>
internal sealed record SparseJacobian(SparsityPattern Pattern, Expr[] Entries, Expr[] ByTime)
{
    /// <summary>Past this many expression nodes, compiling would take longer than a stiff method could save.</summary>
    public const int MaxNodes = 200_000;

    private const int MaxVisits = 10_000_000;

    /// <summary>Null where it would be too large.</summary>
    public static SparseJacobian? Of(IReadOnlyList<Expr> source)
    {
        var graph = new ExprGraph();
        var rates = graph.Rewrite(source);
        var n = rates.Length;
        var rowsOfColumn = Enumerable.Range(0, n).Select(_ => new List<int>()).ToArray();
        var sizes = new long[n];
        var visits = 0L;
        for (var row = 0; row < n && visits <= MaxVisits; row++)
        {
            var nodes = Expr.PostOrder([rates[row]]);
            visits += sizes[row] = nodes.Count;
            nodes.FindAll(node => node.Op == Op.State).ForEach(state => rowsOfColumn[state.Index].Add(row));
        }

        var whole = graph.Count;
        if (visits + rowsOfColumn.Sum(rows => Math.Min(whole, rows.Sum(row => sizes[row]))) > MaxVisits)
        {
            return null;
        }

        var (starts, entries) = (new int[n + 1], new List<Expr>());
        for (var column = 0; column < n; column++)
        {
            var rows = rowsOfColumn[column];
            starts[column + 1] = starts[column] + rows.Count;
            entries.AddRange(graph.Differentiate([.. rows.Select(row => rates[row])], graph.State(column)));
            if (graph.Count + entries.Count > MaxNodes)
            {
                return null;
            }
        }

        var pattern = new SparsityPattern(starts, [.. rowsOfColumn.SelectMany(rows => rows)]);
        return new SparseJacobian(pattern, [.. entries], graph.Differentiate(rates, graph.Time));
    }
}
