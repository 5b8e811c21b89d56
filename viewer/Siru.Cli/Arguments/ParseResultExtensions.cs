using System.CommandLine;

namespace Siru.Cli.Arguments;

internal static class ParseResultExtensions
{
    /// <summary>Passes on an option's value if it was given, so that a request's optional field otherwise stays unset.</summary>
    public static void IfGiven<T>(this ParseResult parsed, Option<T?> option, Action<T> use)
        where T : struct
    {
        if (parsed.GetValue(option) is { } value)
        {
            use(value);
        }
    }

    /// <summary>The items of an option that may be repeated, or list several with commas, or both.</summary>
    public static IEnumerable<string> GetList(this ParseResult parsed, Option<string[]> option) =>
        (parsed.GetValue(option) ?? []).SelectMany(Brackets.SplitList);
}
