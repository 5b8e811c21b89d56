using Siru.V1;

namespace Siru.Cli.Arguments;

/// <summary>The values that a name takes in turn.</summary>
internal static class GridAxes
{
    private const string Forms = "NAME=LOW:HIGH:COUNT, NAME=LOW:HIGH:COUNT:log or NAME=A,B,C";

    public static GridAxis Parse(string text, string flag)
    {
        var (name, values) = Numbers.SplitAssignment(text, flag, Forms);
        if (!values.Contains(':'))
        {
            return new GridAxis { Name = name, Values = { values.Trim('[', ']').Split(',').Select(Number) } };
        }

        var parts = values.Split(':', StringSplitOptions.TrimEntries);
        var byRatio = parts[^1].Equals("log", StringComparison.OrdinalIgnoreCase);
        if (parts.Length != (byRatio ? 4 : 3))
        {
            throw new BadInputException($"{flag}: '{text}' is not of the form {Forms}.");
        }

        var (low, high, count) = (Number(parts[0]), Number(parts[1]), Math.Min(Number(parts[2]), int.MaxValue));
        return double.IsInteger(count) && count >= 1
            ? new GridAxis { Name = name, Low = low, High = high, Count = (int)count, Logarithmic = byRatio }
            : throw new BadInputException($"{flag} {name}: the count must be a whole number from 1 up; it is not a step.");

        double Number(string part) => Numbers.Parse(part, $"{flag} {name}");
    }
}
