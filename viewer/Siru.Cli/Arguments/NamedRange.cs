using Siru.V1;

namespace Siru.Cli.Arguments;

internal static class NamedRange
{
    /// <summary>Reads NAME=LOW:HIGH.</summary>
    public static (string Name, Interval Range) Parse(string text, string flag)
    {
        const string form = "NAME=LOW:HIGH";
        var (name, range) = Numbers.SplitAssignment(text, flag, form);
        return range.Split(':') is [var low, var high]
            ? (name, new Interval { Low = Numbers.Parse(low, $"{flag} {name}"), High = Numbers.Parse(high, $"{flag} {name}") })
            : throw new BadInputException($"{flag}: '{text}' is not of the form {form}.");
    }

    /// <summary>Reads LOW:HIGH.</summary>
    public static Interval Bare(string text, string flag) => text.Split(':') is [var low, var high]
        ? new Interval { Low = Numbers.Parse(low, flag), High = Numbers.Parse(high, flag) }
        : throw new BadInputException($"{flag}: '{text}' is not of the form LOW:HIGH.");
}
