namespace Siru.Modeling.Binding;

/// <summary>Every combination of some indices' values. Its turns are counted with the last index changing fastest.</summary>
internal sealed class Loop(IndexVariable[] indices)
{
    /// <summary>The one turn of a statement with no index.</summary>
    public static Loop Once { get; } = new([]);

    public IndexVariable[] Indices => indices;

    /// <summary>The number of turns, before it is known to be within the limits.</summary>
    public double Size { get; } = indices.Aggregate(1.0, (size, index) => size * index.Range.Count);

    public int Count => (int)Size;

    /// <summary>The turn that the indices are at, or null if one of them has no value.</summary>
    public int? Turn
    {
        get
        {
            int? turn = 0;
            foreach (var index in indices)
            {
                turn = (turn * index.Range.Count) + index.Value - index.Range.First;
            }

            return turn;
        }
    }

    public void Set(int turn)
    {
        for (var d = indices.Length - 1; d >= 0; d--)
        {
            (turn, var place) = Math.DivRem(turn, indices[d].Range.Count);
            indices[d].Value = indices[d].Range.First + place;
        }
    }

    public override string ToString() => string.Join(", ", indices.AsEnumerable());
}
