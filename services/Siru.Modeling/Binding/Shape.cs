namespace Siru.Modeling.Binding;

/// <summary>The elements of a family: a range of numbers for each subscript.</summary>
internal sealed class Shape(IndexRange[] ranges, IndexLabels?[] labels)
{
    public IndexRange[] Ranges => ranges;

    public IndexLabels?[] Labels => labels;

    public double Size { get; } = ranges.Aggregate(1.0, (size, range) => size * range.Count);

    /// <summary>The place of the element with these subscripts, or -1.</summary>
    public int Offset(ReadOnlySpan<int> subscripts)
    {
        var offset = 0;
        for (var d = 0; d < ranges.Length; d++)
        {
            var place = subscripts[d] - ranges[d].First;
            if (place < 0 || place >= ranges[d].Count)
            {
                return -1;
            }

            offset = (offset * ranges[d].Count) + place;
        }

        return offset;
    }

    /// <summary>Whether each of an element's subscripts is a value of one of these indices.</summary>
    public bool IsWithin(int offset, List<IndexRange> indices)
    {
        var isWithin = true;
        for (var d = ranges.Length - 1; d >= 0; offset /= ranges[d--].Count)
        {
            var number = ranges[d].First + (offset % ranges[d].Count);
            isWithin &= indices.Exists(index => number >= index.First && number < index.First + index.Count);
        }

        return isWithin;
    }

    public string NameOf(string family, int offset)
    {
        Span<int> subscripts = stackalloc int[ranges.Length];
        for (var d = ranges.Length - 1; d >= 0; d--)
        {
            (offset, var place) = Math.DivRem(offset, ranges[d].Count);
            subscripts[d] = ranges[d].First + place;
        }

        return NameOf(family, subscripts);
    }

    public string NameOf(string family, ReadOnlySpan<int> subscripts)
    {
        var (last, before) = (subscripts.Length - 1, "[");
        for (var d = 0; d < last; d++)
        {
            before = string.Concat(before, IndexLabels.Show(labels[d], subscripts[d]), ",");
        }

        return string.Concat(family, before, IndexLabels.Show(labels[last], subscripts[last]), "]");
    }
}
