namespace Siru.Cli.Output;

/// <summary>Lists of named values for people, in which a long family takes one place.</summary>
internal static class FamilyText
{
    private const int LongestListed = 6;

    /// <summary>Joins the items. A family of many elements, or of equal ones, is written by <paramref name="whole"/>.</summary>
    public static string Join<T>(
        IEnumerable<(string Name, T Value)> items, Func<string, T, string> one, Func<string, List<T>, string> whole) =>
        string.Join(", ", items.GroupBy(item => FamilyOf(item.Name)).SelectMany(family =>
            family.Count() > LongestListed || (family.Count() > 2 && family.DistinctBy(item => one("", item.Value)).Count() == 1)
                ? [whole(family.Key, [.. family.Select(item => item.Value)])]
                : family.Select(item => one(item.Name, item.Value))));

    /// <summary>Values such as "x = 1, u = 0 throughout, v between 0.2 and 3".</summary>
    public static string Values(IEnumerable<string> names, IEnumerable<double> values) => Join(
        names.Zip(values),
        (name, value) => $"{name} = {value:g6}",
        (name, all) => ($"{all.Min():g6}", $"{all.Max():g6}") is var (least, most) && least == most
            ? $"{name} = {least} throughout"
            : $"{name} between {least} and {most}");

    /// <summary>The terms of a weighted sum. A long family whose elements all weigh the same is one term.</summary>
    public static IEnumerable<(string Name, double Weight)> Summed(IEnumerable<string> names, IEnumerable<double> weights) =>
        names.Zip(weights).GroupBy(term => FamilyOf(term.First))
            .SelectMany(family => family.Count() > LongestListed && family.DistinctBy(term => term.Second).Count() == 1
                ? [($"all {family.Key}", family.First().Second)]
                : family.AsEnumerable())
            .Where(term => term.Item2 != 0);

    /// <summary>The first few items, and how many more there are.</summary>
    public static string Some(IEnumerable<string> items, int most)
    {
        var all = items.ToList();
        return string.Join(", ", all.Take(most)) + (all.Count > most ? $" and {all.Count - most} more" : "");
    }

    public static bool HasLongFamily(IEnumerable<string> names) =>
        names.CountBy(FamilyOf).Any(family => family.Value > LongestListed);

    public static string FamilyOf(string name) => name.Split('[')[0];
}
