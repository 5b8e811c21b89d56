using System.Globalization;
using Siru.Figures.Description;

namespace Siru.Figures.Painting;

internal readonly record struct Tick(double Value, string Text);

/// <summary>Round values along an axis.</summary>
internal static class Ticks
{
    /// <summary>As many ticks as leave each label the room that <paramref name="room"/> asks for.</summary>
    public static List<Tick> Choose(Axis axis, Interval range, double length, Func<string, float> room)
    {
        var scale = new Scale(range, axis.IsLog, 0, length);
        var ticks = new List<Tick>();
        if (axis.Groups.Count > 0)
        {
            return OfGroups(axis.Groups, range, length, room);
        }

        for (int most = Math.Clamp((int)(length / room("0")), 2, 9); most >= 1; most--)
        {
            ticks = axis.IsLog ? Logarithmic(range, most) : Dates(axis.Origin, range, most) ?? Linear(range, most);
            ticks.RemoveAll(tick => axis.IsIndex && !double.IsInteger(Math.Round(tick.Value, 6)));
            if (ticks.Zip(ticks.Skip(1), AreApart).All(apart => apart))
            {
                break;
            }
        }

        return ticks;

        bool AreApart(Tick a, Tick b) => scale.Place(b.Value) - scale.Place(a.Value) >= (room(a.Text) + room(b.Text)) / 2;
    }

    /// <summary>The least of 1, 2 and 5 times a power of ten that is no less than a step.</summary>
    public static double RoundStep(double least)
    {
        double power = Math.Pow(10, Math.Floor(Math.Log10(least)));
        return power * (least / power) switch { <= 1.0001 => 1, <= 2.0001 => 2, <= 5.0001 => 5, _ => 10 };
    }

    /// <summary>Every group in view, or every second or third if there is no room for all their names.</summary>
    private static List<Tick> OfGroups(IReadOnlyList<string> groups, Interval range, double length, Func<string, float> room)
    {
        const float WidestName = 130;
        double first = Math.Max(1, Math.Ceiling(range.Low)), last = Math.Min(groups.Count, Math.Floor(range.High));
        double unit = Math.Max(1, length) / range.Length;
        if (last < first)
        {
            return [];
        }

        for (double stride = Math.Ceiling(room("") / unit); ; stride = Math.Ceiling(stride * 1.2))
        {
            var ticks = Multiples(new(0, last - first), stride).ConvertAll(
                offset => new Tick(first + offset, Typeface.Tick.Shorten(groups[(int)(first + offset) - 1], WidestName)));
            if (ticks.Zip(ticks.Skip(1), (a, b) => room(a.Text) + room(b.Text)).All(both => both / 2 <= stride * unit))
            {
                return ticks;
            }
        }
    }

    private static List<Tick> Linear(Interval range, int most)
    {
        double step = RoundStep(range.Length / most);
        var values = Multiples(range, step);

        // One tick alone gives no sense of scale.
        if (values.Count < 2 && most > 1)
        {
            values = Multiples(range, step = RoundStep(step / 2.6));
        }

        double largest = values.Select(Math.Abs).Append(step).Max();
        return [.. values.Select(value => new Tick(value, Numerals.Tick(value, step, largest)))];
    }

    private static List<double> Multiples(Interval range, double step)
    {
        double first = Math.Ceiling(range.Low / step - 1e-9), last = Math.Floor(range.High / step + 1e-9);
        return [.. Enumerable.Range(0, (int)Math.Max(0, last - first + 1)).Select(i => (first + i) * step)];
    }

    private static List<Tick> Logarithmic(Interval range, int most)
    {
        var decades = new Interval(Math.Log10(range.Low), Math.Log10(range.High));
        if (decades.Length < 0.8)
        {
            return Linear(range, most);
        }

        if (decades.Length < 2 || decades.Length * 3 <= most)
        {
            double[] mantissas = decades.Length * 3 <= most ? [1, 2, 5] : [1, 3];
            return [.. Multiples(new(decades.Low - 1, decades.High), 1)
                .SelectMany(exponent => mantissas.Select(mantissa => mantissa * Math.Pow(10, exponent)))
                .Where(range.Contains).Select(value => new Tick(value, Numerals.Short(value)))];
        }

        bool plain = decades.Low > -4 && decades.High < 13;
        return [.. Multiples(decades, Math.Ceiling(decades.Length / most)).Select(exponent => new Tick(
            Math.Pow(10, exponent),
            plain || exponent == 0 ? Numerals.Short(Math.Pow(10, exponent)) : Numerals.Power((int)exponent)))];
    }

    private static List<Tick>? Dates(DateOnly? origin, Interval range, int most)
    {
        if (origin is not { } zero || range.Length < 2
            || Numerals.Day(zero, range.Low) is not { } first || Numerals.Day(zero, range.High) is not { } last)
        {
            return null;
        }

        double least = range.Length / most;
        var days = least switch
        {
            <= 1 => Every(1),
            <= 2 => Every(2),
            <= 7 => Every(7),
            <= 15 => MonthDays(1, 1, 15),
            <= 92 => MonthDays((int)Math.Ceiling(least / 31), 1),
            <= 183 => MonthDays(6, 1),
            _ => MonthDays(12 * (int)RoundStep(Math.Max(1, least / 366)), 1),
        };
        return [.. days.Where(day => range.Contains(day.DayNumber - zero.DayNumber)).Select(day => new Tick(
            day.DayNumber - zero.DayNumber,
            day.ToString(least <= 15 ? "d MMM" : day.Month == 1 ? "yyyy" : "MMM", CultureInfo.InvariantCulture)))];

        // Day number 0 is a Monday, so weekly ticks fall on Mondays.
        IEnumerable<DateOnly> Every(int step) =>
            Multiples(new(first.DayNumber, last.DayNumber), step).Select(number => DateOnly.FromDayNumber((int)number));

        IEnumerable<DateOnly> MonthDays(int step, params int[] daysOfMonth) =>
            Multiples(new(first.Year * 12 + first.Month - 1, last.Year * 12 + last.Month - 1), step)
                .SelectMany(month => daysOfMonth.Select(day => new DateOnly((int)month / 12, (int)month % 12 + 1, day)));
    }
}
