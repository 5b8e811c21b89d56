namespace Siru.Numerics.Compilation;

/// <summary>The leaves of some trees of one shape, a line for each tree, and the stretches that a loop can take.</summary>
internal sealed class LeafTable(Value[] leaves, int width, Placement places)
{
    // A shorter stretch is not worth a loop of its own.
    private const int LeastStretch = 2 * Loop.WidestVector;

    private const int MostOrders = 4;

    public int Width => width;

    public int Count => leaves.Length / width;

    public Value this[int line, int column] => leaves[(line * width) + column];

    public Value[] Column(ReadOnlySpan<int> lines, int column)
    {
        var values = new Value[lines.Length];
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = this[lines[i], column];
        }

        return values;
    }

    /// <summary>
    /// Cuts the lines into stretches in which each column is a row, one value throughout or numbers, and the rest.
    /// </summary>
    /// <param name="mayReorder">Whether to try the order of each column's addresses too.</param>
    /// <param name="allowsOneValue">Whether a column may be one value throughout.</param>
    public (List<int[]> Stretches, List<int> Others) Cut(bool mayReorder = true, bool allowsOneValue = true)
    {
        int[] lines = [.. Enumerable.Range(0, Count)];
        var best = Cut(lines, allowsOneValue);
        for (var k = 0; mayReorder && k < Math.Min(width, MostOrders) && best.Others.Count >= LeastStretch; k++)
        {
            var (column, order) = (k, (int[])lines.Clone());
            Array.Sort(Array.ConvertAll(lines, line => ((long)places[this[line, column]] << 32) + line), order);
            var other = Cut(order, allowsOneValue);
            best = other.Others.Count < best.Others.Count / 2 ? other : best;
        }

        return best;
    }

    /// <summary>How a column's address moves from one line to another: 0 or 1, or else -1. Between numbers it is 1.</summary>
    public int Stride(int from, int to, int column)
    {
        var (before, after) = (places[this[from, column]], places[this[to, column]]);
        return before == Placement.Anywhere && after == before ? 1 : after == before ? 0 : after == before + 1 ? 1 : -1;
    }

    private (List<int[]> Stretches, List<int> Others) Cut(int[] lines, bool allowsOneValue)
    {
        var (stretches, others, strides) = (new List<int[]>(), new List<int>(), new int[width]);
        for (var first = 0; first < lines.Length;)
        {
            var end = first + 1;
            while (end < lines.Length && Follows(end, isSecond: end == first + 1))
            {
                end++;
            }

            if (end - first >= LeastStretch)
            {
                stretches.Add(lines[first..end]);
                first = end;
                continue;
            }

            // Its last line may begin a better one.
            end = Math.Max(first + 1, end - 1);
            others.AddRange(lines.AsSpan(first..end));
            first = end;
        }

        return (stretches, others);

        bool Follows(int place, bool isSecond)
        {
            for (var column = 0; column < width; column++)
            {
                var stride = Stride(lines[place - 1], lines[place], column);
                if (isSecond ? (strides[column] = stride) < (allowsOneValue ? 0 : 1) : stride != strides[column])
                {
                    return false;
                }
            }

            return true;
        }
    }
}
