using System.CommandLine;
using System.Globalization;

namespace Siru.Cli.Arguments;

/// <summary>Numbers on the command line. They read the same in every locale, and "1,5" is an error, never 15.</summary>
internal static class Numbers
{
    public static Option<double?> Option(string name, string helpName, string description) => new(name)
    {
        Description = description,
        HelpName = helpName,
        CustomParser = result =>
        {
            var text = result.Tokens[0].Value;
            if (TryParse(text) is { } value)
            {
                return value;
            }

            result.AddError(Complaint(text, name));
            return null;
        },
    };

    /// <summary>A count of things, which may be written as 1e6.</summary>
    public static Option<long?> Count(string name, string helpName, string description) => new(name)
    {
        Description = description,
        HelpName = helpName,
        CustomParser = result =>
        {
            if (TryParse(result.Tokens[0].Value) is >= 1 and < 1e15 and var value && double.IsInteger(value))
            {
                return (long)value;
            }

            result.AddError($"{name}: '{result.Tokens[0].Value}' is not a whole number from 1 up.");
            return null;
        },
    };

    /// <summary>Reads a number that is part of the value of <paramref name="flag"/>.</summary>
    public static double Parse(string text, string flag) => TryParse(text) ?? throw new BadInputException(Complaint(text, flag));

    /// <summary>Splits NAME=VALUE. An initial value may be written as in a model, x(0)=1.</summary>
    public static (string Name, string Value) SplitAssignment(string text, string flag, string form)
    {
        if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } name, { Length: > 0 } value])
        {
            throw new BadInputException($"{flag}: '{text}' is not of the form {form}.");
        }

        return (name.EndsWith("(0)", StringComparison.Ordinal) ? name[..^3] : name, value);
    }

    private static double? TryParse(string text) => text.Trim().Replace('−', '-').ToUpperInvariant() switch
    {
        "INF" or "+INF" or "∞" => double.PositiveInfinity,
        "-INF" or "-∞" => double.NegativeInfinity,
        var plain when double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            && !double.IsNaN(value) => value,
        _ => null,
    };

    private static string Complaint(string text, string flag) =>
        $"{flag}: '{text}' is not a number." + (text.Contains(',') ? " Write a decimal point, and no thousands separator." : "");
}
