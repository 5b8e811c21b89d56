using System.Globalization;
using Siru.CaseData;
using Siru.V1;

namespace Siru.Cli.Fitting;

/// <summary>How a table's time becomes a model's t.</summary>
/// <param name="Origin">The table's time at t = 0; a date is its day number.</param>
/// <param name="Start">The t at which the initial values hold.</param>
/// <param name="HasDates">Whether the table's time is a date.</param>
internal sealed record TableClock(double Origin, double Start, bool HasDates)
{
    /// <summary>The date of t = 0, if time is a date.</summary>
    public DateOnly? FirstDay => DateAt(0);

    /// <param name="table">The data.</param>
    /// <param name="model">The model.</param>
    /// <param name="from">--from, if it was given.</param>
    /// <param name="origin">--origin, if it was given.</param>
    public static TableClock Choose(DataColumns table, ModelDescription model, double? from, double? origin)
    {
        if (origin is { } stated)
        {
            return new(stated, model.StartTime, table.HasDates);
        }

        // A model that runs from 1900 to 1920, beside a table that begins in that span, is on the table's clock.
        var first = from ?? table.Times[0];
        return !table.HasDates && model.StartTime != 0 && first >= model.StartTime && first < model.EndTime
            ? new(0, from ?? model.StartTime, HasDates: false)
            : new(first, 0, table.HasDates);
    }

    public DateOnly? DateAt(double t) => HasDates ? DateOnly.FromDayNumber((int)(Origin + t + 1e-8)) : null;

    public TimeOrigin ToMessage(bool isAssumed) => FirstDay is { } day
        ? new() { Date = day.ToString("O", CultureInfo.InvariantCulture), Assumed = isAssumed }
        : new() { Time = Origin, Assumed = isAssumed };

    public override string ToString()
    {
        var hour = Origin % 1 == 0 ? "" : $" {TimeSpan.FromSeconds(Math.Round(Origin % 1 * 86400))}";
        return (HasDates ? $"t = 0 at {FirstDay:O}{hour} and t in days" : $"t = 0 at {Origin}")
            + (Start == 0 ? "" : $", from initial values at t = {Start}");
    }
}
