namespace Siru.Numerics.LinearAlgebra;

/// <summary>
/// An order of elimination that keeps the factors sparse: the unknown with the fewest neighbours goes next. It finds a band
/// however the states are listed, and unlike a band it also suits a ring, a grid or a total.
/// </summary>
/// <param name="Order">The columns, in the order of their elimination.</param>
/// <param name="Fill">At most how many entries the factors have, if the pivots stay on the diagonal.</param>
internal sealed record MinimumDegree(int[] Order, long Fill)
{
    // The ordering cannot be interrupted, so past this much work for each unknown the rest are taken as they come.
    private const long WorkPerUnknown = 4000;

    public static MinimumDegree Of(int[] starts, int[] rows)
    {
        var n = starts.Length - 1;
        var neighbours = Neighbours(starts, rows);
        var queue = new PriorityQueue<int, long>(Enumerable.Range(0, n).Select(i => (i, Rank(i))));
        var (order, done) = (new List<int>(n), new bool[n]);
        var (fill, work) = (0L, 0L);
        while (queue.TryDequeue(out var next, out var rank))
        {
            if (done[next] || rank != Rank(next))
            {
                continue;
            }

            var clique = neighbours[next];
            work += (long)clique.Count * clique.Count;
            if (work > WorkPerUnknown * n)
            {
                break;
            }

            order.Add(next);
            (done[next], fill) = (true, fill + 1 + (2 * clique.Count));
            foreach (var member in clique)
            {
                neighbours[member].UnionWith(clique);
                neighbours[member].Remove(member);
                neighbours[member].Remove(next);
                queue.Enqueue(member, Rank(member));
            }
        }

        long left = n - order.Count;
        return new([.. order, .. Enumerable.Range(0, n).Where(i => !done[i]).OrderBy(Rank)], fill + (left * left));

        long Rank(int i) => ((long)neighbours[i].Count * n) + i;
    }

    private static HashSet<int>[] Neighbours(int[] starts, int[] rows)
    {
        var neighbours = Enumerable.Range(0, starts.Length - 1).Select(_ => new HashSet<int>()).ToArray();
        for (var column = 0; column < neighbours.Length; column++)
        {
            foreach (var row in rows.AsSpan(starts[column]..starts[column + 1]))
            {
                if (row != column)
                {
                    neighbours[row].Add(column);
                    neighbours[column].Add(row);
                }
            }
        }

        return neighbours;
    }
}
