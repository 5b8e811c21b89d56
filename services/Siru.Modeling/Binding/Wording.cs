namespace Siru.Modeling.Binding;

/// <summary>Pieces of messages.</summary>
internal static class Wording
{
    public static string Count(int count, string thing) => count == 1 ? $"1 {thing}" : $"{count} {thing}s";

    public static string Some(IReadOnlyList<string> names) =>
        string.Join(", ", names.Take(8)) + (names.Count > 8 ? " and more" : "");
}
