namespace Siru.Modeling;

public enum FamilyKind
{
    State,
    Parameter,
    Quantity,
}

/// <summary>An indexed name. Its elements are named as S[1] or C[young,old].</summary>
/// <param name="Name">The name, without brackets.</param>
/// <param name="Kind">Which of the model's lists holds the elements.</param>
/// <param name="First">The first element's place there. The others follow it, with the last index changing fastest.</param>
/// <param name="Indices">The indices, in the order in which they are written.</param>
public sealed record Family(string Name, FamilyKind Kind, int First, IReadOnlyList<IndexRange> Indices)
{
    public string Label { get; init; } = "";

    public int Count => Indices.Aggregate(1, (count, index) => count * index.Count);
}

/// <summary>The values that an index takes: consecutive whole numbers, which may have names.</summary>
public sealed record IndexRange(string Name, int First, int Count)
{
    /// <summary>The name of each value, or none.</summary>
    public IReadOnlyList<string> Names { get; init; } = [];
}
