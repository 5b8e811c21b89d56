using System.Globalization;

namespace Siru.Modeling.Binding;

/// <summary>A declared index, with the value that it has while a statement is bound for one element.</summary>
internal sealed class IndexVariable(IndexRange range, IndexLabels? labels, bool isPeriodic)
{
    public IndexRange Range => range;

    public string Name => range.Name;

    /// <summary>The names among which its values are, if they have any.</summary>
    public IndexLabels? Labels => labels;

    public bool IsPeriodic => isPeriodic;

    public int? Value { get; set; }

    public override string ToString() => $"{Name} = {IndexLabels.Show(labels, Value ?? 0)}";
}

/// <summary>The names of an index's values, which are numbered from 1.</summary>
internal sealed class IndexLabels(string index, IReadOnlyList<string> names, Dictionary<string, int> numbers)
{
    public IReadOnlyList<string> Names => names;

    public static string Show(IndexLabels? labels, int number) =>
        labels is not null && number >= 1 && number <= labels.Names.Count
        ? labels.Names[number - 1]
        : number.ToString(CultureInfo.InvariantCulture);

    public static IndexRange Range(IndexLabels? labels, string name, int first, int count) =>
        new(name, first, count) { Names = labels is null ? [] : [.. labels.Names.Skip(first - 1).Take(count)] };

    public int? NumberOf(string key) => numbers.TryGetValue(key, out var number) ? number : null;

    public override string ToString() => $"{index} ({string.Join(", ", names.Take(3))}{(names.Count > 3 ? ", ..." : "")})";
}
