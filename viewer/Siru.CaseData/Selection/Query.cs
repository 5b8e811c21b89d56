using Siru.CaseData.Layout;

namespace Siru.CaseData.Selection;

/// <summary>One reading of a table: a region's rows, gathered and made into one series for each measure.</summary>
internal sealed class Query
{
    private const int ClearTrend = 30;

    private readonly Table _table;
    private readonly DataOptions _options;
    private readonly CancellationToken _cancellation;
    private readonly RegionFilter _filter;
    private List<(Measure Measure, char Mark)> _wanted = [];
    private Gathering? _gathered;

    public Query(Table table, DataOptions options, IEnumerable<DataNote> notes, CancellationToken cancellation)
    {
        (_table, _options, _cancellation, Notes) = (table, options, cancellation, [.. notes]);
        Axis = new TimeAxis(table, options, Notes);
        Measures = [.. table.Measures.Where(measure => !Axis.Columns.Contains(measure.Values))];

        // Some tables have a column for each region.
        RegionMeasure = options.Region is { } region && !RegionFilter.IsLabel(table, region)
            ? MeasureChoice.Find(Measures, region)
            : null;
        _filter = RegionFilter.Parse(table, RegionMeasure is null ? options.Region : null, Notes);
    }

    public List<DataNote> Notes { get; }

    public TimeAxis Axis { get; }

    public IReadOnlyList<Measure> Measures { get; }

    public Measure? RegionMeasure { get; }

    public string? Region => RegionMeasure?.Name ?? _filter.Name;

    public double[] Times => [.. _gathered!.Timeline.Select(at => at.Time)];

    public void Gather(IEnumerable<Measure> measures, bool areCounts)
    {
        _wanted = [.. measures.Select(measure => (measure, _options.DecimalMark ?? DecimalMark(measure, areCounts)))];
        _gathered = new Gathering(_table, Axis, _filter, _wanted).Read(_table.Rows(_cancellation), Notes);
        if (_gathered.Timeline.Length == 0)
        {
            throw new CaseDataException(
                Region is null ? "The table has no rows of data." : $"No row of data is for {Wording.Quote(Region)}.");
        }
    }

    /// <summary>
    /// Gathers again with a place for every row, if rows of one time are measurements of their own. They are not where a
    /// region is summed from parts, or in a running total of cases, where they are a publisher's slips.
    /// </summary>
    public void KeepReplicates()
    {
        var (merged, measures) = (_gathered!, Enumerable.Range(0, _wanted.Count).ToList());
        var counts = measures.FindAll(m => Axis.HasDates && _wanted[m].Measure.Heading.NamesCounts);

        // The hour of a daily report of cases says nothing about the cases.
        var hoursCount = Axis.HasTimesOfDay && !Measures.Any(measure => measure.Heading.NamesCounts);
        var mayRepeat = _table.Labels.Any(column => Gathering.TellsReplicates(column, _filter))
            || measures.Exists(m => merged.Tracks(m) is [{ Repeats: not null }]);
        if (!(mayRepeat || hoursCount)
            || counts.Exists(m => RepeatedRows.MayBeSlips(merged, m, Axis) && KindOf(m) == CountKind.Cumulative))
        {
            return;
        }

        var each = new Gathering(_table, Axis, _filter, _wanted) { KeepsReplicates = true }.Read(_table.Rows(_cancellation), []);
        var isFiner = each.Timeline.Length > merged.Timeline.Length
            || (hoursCount && each.Timeline.DistinctBy(at => Math.Round(at.Time % 1 * 86400)).Count() > 1);
        if (!isFiner || measures.Exists(m => each.Tracks(m).Count > 1))
        {
            return;
        }

        _gathered = each;
        if (Times.Distinct().Count() is var distinct && distinct < each.Timeline.Length)
        {
            var text = $"Took rows with the same time for replicates: {Wording.Count(distinct, "time")} in all.";
            Notes.Add(counts.Count == 0
                ? new DataNote(text)
                : new DataNote($"{text} If they are parts of a day's count, add them up first.", IsWarning: true));
        }
    }

    /// <summary>Whether a gathered measure is a running total; null if that cannot be told.</summary>
    public CountKind? KindOf(int measure)
    {
        var trend = Trend.Of(_gathered!, measure);
        if ((trend.Changes < ClearTrend || trend.Shape is null) && _filter is { Name: not null, SumsAll: false })
        {
            // A small country's 1, 1, 2 could be either, but the column's other regions tell.
            var rows = _table.Rows(_cancellation).Take(50_000 / Math.Max(10, Axis.Across.Length)).Where(IsRegular);
            var wider = Trend.Of(new Gathering(_table, Axis, RegionFilter.Everything, [_wanted[measure]]).Read(rows, []), 0);
            trend = wider.Changes > trend.Changes ? wider : trend;
        }

        return trend.KindOf(_wanted[measure].Measure);
    }

    /// <summary>A gathered measure at each of <see cref="Times"/>; NaN where it is missing.</summary>
    public double[] Values(int measure, CountKind? seen, List<DataNote> notes)
    {
        RepeatedRows.Settle(_gathered!, measure, Axis, _options.Kind, seen, notes);
        var sum = new PartSum(_table, Axis, _filter, _gathered!.Timeline, (_options.Kind ?? seen) == CountKind.Cumulative);
        return sum.Of(_gathered.Tracks(measure), notes);
    }

    /// <summary>The one value that a gathered measure has throughout a region of one row a day, if it has.</summary>
    public double? Constant(int measure) =>
        _gathered!.Tracks(measure) is [var only]
        && _gathered.Timeline.Select(at => only[at.Slot]).Where(double.IsFinite).Distinct().ToList() is [> 0 and var value]
            ? value
            : null;

    public CaseDataException Empty(Measure measure) =>
        new($"The column {Wording.Quote(measure.Name)} has no numbers{Wording.For(Region)}.")
        {
            Flag = "--column",
        };

    private char DecimalMark(Measure measure, bool isCount) => NumberSpelling.DecimalMark(
        measure.Values, _table, isCount || measure.Heading is { NamesCounts: true, IsDerived: false }, Notes);

    // Another region's faults are no reason to refuse this one.
    private bool IsRegular(Sources.Row row) =>
        row.Width <= _table.Header.Names.Length && (Axis.Across.Length > 0 || !double.IsNaN(Axis.Of(row)));
}
