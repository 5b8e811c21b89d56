using Siru.CaseData.Cells;
using Siru.CaseData.Layout;
using Siru.CaseData.Selection;
using Siru.CaseData.Sources;

namespace Siru.CaseData;

/// <summary>
/// A user's table, opened and surveyed. Each reading streams the file again and keeps only what was asked for. Readings take
/// turns, so any thread may call. Whatever is wrong with the data is a <see cref="CaseDataException"/>.
/// </summary>
public sealed class CaseFile : IDisposable
{
    /// <summary>The size of the largest file that is read, after unpacking.</summary>
    public const long MaxBytes = DataSource.MaxBytes;

    private readonly Lock _turn = new();
    private readonly List<DataNote> _notes = [];
    private readonly Stream _stream;
    private readonly Table _table;

    private CaseFile(Stream stream, Sample? sample, DataOptions options, CancellationToken cancellation)
    {
        (_stream, Sample) = (stream, sample);
        var (grid, header) = SheetGrid.IsWorkbook(stream) ? ChooseSheet(options.Sheet) : OpenText(options);
        _table = new Table(grid, header, cancellation);
        Regions = _table.RegionColumn is { Labels.Count: > 1 } column
            ? [.. column.Labels.Order(StringComparer.OrdinalIgnoreCase)]
            : [];
        Columns = [.. _table.Measures.Where(m => m.Values.Numbers > 0).OrderBy(m => m.Heading.IsAttribute).Select(m => m.Name)];
        if (sample is not null)
        {
            _notes.Note($"{sample.Title}, population {Wording.Show(sample.Population)}. Source: {sample.Credit}.");
        }
    }

    /// <summary>The sample that this is, if it is one.</summary>
    public Sample? Sample { get; }

    /// <summary>The regions to offer, sorted. Empty if the table holds one series, or a column for each region.</summary>
    public IReadOnlyList<string> Regions { get; }

    /// <summary>The columns of numbers, with those that only describe a row (a year, a latitude) last.</summary>
    public IReadOnlyList<string> Columns { get; }

    /// <summary>Opens a path, "-" for standard input, an http(s) URL, or sample:NAME.</summary>
    public static async Task<CaseFile> OpenAsync(
        string location, DataOptions? options = null, CancellationToken cancellation = default)
    {
        var sample = Sample.At(location);
        var stream = sample?.Open() ?? await DataSource.OpenAsync(location, cancellation).ConfigureAwait(false);
        try
        {
            return await Task.Run(() => new CaseFile(stream, sample, options ?? new(), cancellation), cancellation)
                .ConfigureAwait(false);
        }
        catch
        {
            await stream.DisposeAsync().ConfigureAwait(false);
            throw;
        }
    }

    /// <summary>One region's case counts by date.</summary>
    public CaseSeries ReadSeries(DataOptions options, CancellationToken cancellation = default)
    {
        using var turn = _turn.EnterScope();
        var query = Ask(options, cancellation);
        if (!query.Axis.HasDates)
        {
            throw new CaseDataException(
                "Case counts need dates, and this table's time is a plain number. siru fit can use it as it is.");
        }

        var likely = options.Column is { } name ? [MeasureChoice.Named(query.Measures, name)]
            : query.RegionMeasure is { } regional ? [regional]
            : MeasureChoice.Likeliest(query.Measures, options.Kind);
        if (likely.Count > 2)
        {
            throw MeasureChoice.Ambiguous(likely);
        }

        var population = query.Measures.Where(measure => measure.Heading.IsPopulation && measure.Values.Least >= 1000).Take(1)
            .ToList();
        query.Gather([.. likely, .. population], areCounts: true);
        var (index, seen) = likely.Count == 1 ? (0, query.KindOf(0)) : OfPair(query, likely, options.Kind);
        var values = query.Values(index, seen, query.Notes);
        var column = Wording.Quote(likely[index].Name);
        if (values.All(double.IsNaN))
        {
            throw query.Empty(likely[index]);
        }

        var kind = options.Kind ?? seen ?? throw new CaseDataException(
            $"It is unclear whether {column} holds daily counts or a running total. Say which with --daily or --cumulative.")
        {
            Flag = "--daily",
        };
        var region = Sample?.Title ?? query.Region;
        var days = CaseCounts.From(query.Times, values, kind, options, query.Notes);
        var source = _table.Header.TimesAcross.Length > 0 && likely[index].Label is null
            ? "the dates across"
            : $"column {column}";
        query.Notes.Insert(0, new DataNote(
            $"Read {source}{Wording.For(region)} as {(kind == CountKind.Daily ? "daily" : "cumulative")} counts: "
            + $"{Wording.Count(days.Count, "day")}, {Wording.Show(days[0].Date)} to {Wording.Show(days[^1].Date)}."));
        return new CaseSeries
        {
            Days = days,
            Region = region,
            Column = likely[index].Name,
            Kind = kind,
            Population = Sample?.Population ?? (population.Count > 0 ? query.Constant(likely.Count) : null),
            Notes = query.Notes,
        };
    }

    /// <summary>Several columns of one region, as they stand. Times at which all of them are missing are left out.</summary>
    public DataColumns ReadColumns(IReadOnlyList<string> names, DataOptions options, CancellationToken cancellation = default) =>
        Read(names, options, keepsReplicates: false, cancellation);

    /// <summary>As <see cref="ReadColumns"/>, but a time comes once for each of its replicate rows.</summary>
    public DataColumns ReadMeasurements(
        IReadOnlyList<string> names, DataOptions options, CancellationToken cancellation = default) =>
        Read(names, options, keepsReplicates: true, cancellation);

    public void Dispose() => _stream.Dispose();

    private DataColumns Read(
        IReadOnlyList<string> names, DataOptions options, bool keepsReplicates, CancellationToken cancellation)
    {
        using var turn = _turn.EnterScope();
        var query = Ask(options, cancellation);
        var measures = names.Select(name => MeasureChoice.Named(query.Measures, name)).ToList();
        query.Gather(measures, areCounts: false);
        if (keepsReplicates)
        {
            query.KeepReplicates();
        }

        var columns = measures.Select((measure, i) => query.Values(i, query.KindOf(i), query.Notes) is var values
            && !values.All(double.IsNaN) ? values : throw query.Empty(measure)).ToList();
        var times = query.Times;
        var kept = Enumerable.Range(0, times.Length).Where(i => columns.Exists(values => !double.IsNaN(values[i]))).ToArray();
        query.Notes.Insert(0, new DataNote(
            $"Read {Wording.Quote(measures.Select(m => m.Name))}{Wording.For(query.Region)}: "
            + $"{Wording.Count(kept.Length, "row")}, {query.Axis.Show(times[kept[0]])} to {query.Axis.Show(times[kept[^1]])}."));
        return new DataColumns
        {
            Times = Array.ConvertAll(kept, i => times[i]),
            HasDates = query.Axis.HasDates,
            Names = measures.ConvertAll(measure => measure.Name),
            Values = columns.ConvertAll(values => Array.ConvertAll(kept, i => values[i])),
            Region = Sample?.Title ?? query.Region,
            Notes = query.Notes,
        };
    }

    // Of two columns whose names say nothing, one may prove to be the running total of the other.
    private static (int Index, CountKind? Kind) OfPair(Query query, List<Measure> pair, CountKind? wanted)
    {
        var (first, second) = (query.Values(0, null, []), query.Values(1, null, []));
        var total = MeasureChoice.Accumulates(first, second) ? 0
            : MeasureChoice.Accumulates(second, first) ? 1
            : throw MeasureChoice.Ambiguous(pair);
        return wanted == CountKind.Daily ? (1 - total, wanted) : (total, CountKind.Cumulative);
    }

    private static CaseDataException NoTable() =>
        new("Found no rows of data. A table needs dates or times, and numbers beside them or below them.");

    private Query Ask(DataOptions options, CancellationToken cancellation)
    {
        var namesSample = Sample is not null && Names.Fold(options.Region ?? "") == Names.Fold(Sample.Title);
        return new Query(_table, namesSample ? options with { Region = null } : options, _notes, cancellation);
    }

    private (IGrid, Header) OpenText(DataOptions options)
    {
        var grid = new TextGrid(_stream, TextEncoding.Detect(_stream, options, _notes));
        return (grid, Header.Find(grid) ?? throw NoTable());
    }

    private (IGrid, Header) ChooseSheet(string? name)
    {
        var sheets = SheetGrid.Sheets(_stream);
        var names = sheets.ConvertAll(sheet => sheet.Name);
        if (name is not null)
        {
            sheets = Names.Matching(name, names) is [var found, ..]
                ? [sheets[names.IndexOf(found)]]
                : throw new CaseDataException(
                    $"There is no sheet {Wording.Quote(name)}. The sheets are {Wording.Quote(names, 20)}.")
                {
                    Flag = "--sheet",
                    Choices = names,
                };
        }

        // A cover sheet may hold a date or two, but not row after row of values.
        var chosen = sheets is [var only] ? only : sheets.MaxBy(sheet => Math.Min(20, sheet.Rows().Take(100)
            .Sum(row => Math.Max(0, row.ToArray().Count(cell => Cell.KindOf(cell) is CellKind.Number or CellKind.Date) - 1))));
        if (sheets.Count > 1)
        {
            _notes.Note($"Read the sheet {Wording.Quote(chosen!.Name)} of {Wording.Quote(names)}; --sheet names another.");
        }

        return (chosen ?? throw NoTable(), Header.Find(chosen) ?? throw NoTable());
    }
}
