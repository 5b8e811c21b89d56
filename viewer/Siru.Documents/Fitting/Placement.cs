using Siru.Documents.Data;
using Siru.Documents.Scenes;

namespace Siru.Documents.Fitting;

/// <summary>Where the rows of some data fall in a model's time.</summary>
internal sealed class Placement
{
    /// <summary>A model that starts this many days before the data is still taken to be about them.</summary>
    private const int LongestLead = 60;

    private readonly bool _isByCalendar;

    /// <param name="data">At least one row.</param>
    /// <param name="spec">The user's choices.</param>
    /// <param name="start">The model's time at the start of the run.</param>
    /// <param name="modelOrigin">The model's own date for t = 0.</param>
    public Placement(SceneData data, FitSpec spec, double start, DateOnly? modelOrigin)
    {
        (Spec, Start, HasDates) = (spec, start, data.Start is not null);
        double[] times = data.RowTimes();
        double? own = HasDates ? modelOrigin?.DayNumber + start : null;
        _isByCalendar = spec.From is null && own >= times[0] - LongestLead && own < times[^1];
        From = new(spec.From?.Time ?? (_isByCalendar ? own!.Value : times[0]), HasDates);
        Times = [.. times.Select(time => start + (time - From.Time))];
        Until = start + (spec.Until?.Time - From.Time) ?? double.PositiveInfinity;
        Fault = new[] { spec.From, spec.Until }.Any(moment => moment is { } given && given.IsDate != HasDates)
            ? $"The data's times are {(HasDates ? "dates" : "numbers")}, so \"from\" and \"until\" must be too."
            : Times[^1] < start ? $"The data end before {From}, where the run starts."
            : null;
    }

    public FitSpec Spec { get; }

    public double Start { get; }

    public bool HasDates { get; }

    /// <summary>The data's own time at <see cref="Start"/>.</summary>
    public Moment From { get; }

    /// <summary>The model's time of each row.</summary>
    public double[] Times { get; }

    /// <summary>The model's time after which the data are shown but not fitted.</summary>
    public double Until { get; }

    public string? Fault { get; }

    /// <summary>The date of t = 0, which the data now decide.</summary>
    public DateOnly? Origin => HasDates ? Dates.Of(From.Time - Start) : null;

    /// <summary>An end for the run that shows all the data at a good size, or null if the model's own does.</summary>
    public double? EndFor(double usualEnd) =>
        Times[^1] <= Start || (_isByCalendar && Times[^1] <= usualEnd) ? null : Start + 1.04 * (Times[^1] - Start);
}
