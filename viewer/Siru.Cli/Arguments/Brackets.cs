namespace Siru.Cli.Arguments;

/// <summary>Cuts a flag's value only outside brackets, so that C[1,2] stays whole.</summary>
internal static class Brackets
{
    public static IEnumerable<string> SplitList(string list)
    {
        var ends = Enumerable.Range(0, list.Length).Where(i => list[i] == ',' && AreClosed(list.AsSpan(0, i))).ToList();
        return ends.Prepend(-1).Zip(ends.Append(list.Length), (before, end) => list[(before + 1)..end].Trim())
            .Where(item => item.Length > 0);
    }

    public static bool AreClosed(ReadOnlySpan<char> text) =>
        text.Count('[') + text.Count('(') <= text.Count(']') + text.Count(')');
}
