namespace Siru.Numerics.LinearAlgebra;

/// <summary>An order of the unknowns, and how far from the diagonal the entries then lie.</summary>
/// <param name="Order">The unknown in each place.</param>
/// <param name="Places">The place of each unknown.</param>
/// <param name="Width">How many diagonals lie on either side of the main one. At least one.</param>
internal sealed record Band(int[] Order, int[] Places, int Width)
{
    public long Fill => ((2L * Width) + 1) * Order.Length;

    public Ordering Ordering => new(Order, Fill, (double)Width * Width * Order.Length);

    public static Band AsListed(SparsityPattern pattern) => Of(pattern, [.. Enumerable.Range(0, pattern.Size)]);

    /// <summary>
    /// Cuthill and McKee's order, breadth first from one end of each part of the graph. It interleaves families that are
    /// stored one after the other, and folds a ring. Reversing it would not narrow the band.
    /// </summary>
    public static Band Narrowed(SparsityPattern pattern, Adjacency graph)
    {
        var (order, degrees, passes) = (new int[graph.Size], new int[graph.Size], new int[graph.Size]);
        for (var (root, count) = (0, 0); root < order.Length; root++)
        {
            if (passes[root] == 0)
            {
                // The last that a search reaches is far from the middle.
                var end = Search(root, count, pass: 1);
                count = Search(order[end - 1], count, pass: 2);
            }
        }

        return Of(pattern, order);

        int Search(int root, int from, int pass)
        {
            var end = from;
            (order[end++], passes[root]) = (root, pass);
            for (var next = from; next < end; next++)
            {
                var first = end;
                foreach (var neighbour in graph[order[next]])
                {
                    if (passes[neighbour] != pass)
                    {
                        (passes[neighbour], degrees[end], order[end]) = (pass, graph[neighbour].Length, neighbour);
                        end++;
                    }
                }

                if (end - first > 1)
                {
                    Array.Sort(degrees, order, first, end - first);
                }
            }

            return end;
        }
    }

    private static Band Of(SparsityPattern pattern, int[] order)
    {
        var (places, rows, columns, width) = (new int[order.Length], pattern.Rows, pattern.Columns, 1);
        for (var i = 0; i < order.Length; i++)
        {
            places[order[i]] = i;
        }

        for (var p = 0; p < rows.Length; p++)
        {
            width = Math.Max(width, Math.Abs(places[rows[p]] - places[columns[p]]));
        }

        return new Band(order, places, width);
    }
}
