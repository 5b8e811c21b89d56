using Siru.CaseData.Cells;
using Siru.CaseData.Sources;

namespace Siru.CaseData.Layout;

/// <summary>Something that a table counts or measures.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Values">The column with its numbers.</param>
/// <param name="Label">Where rows take turns at several measures, the label of this one's rows.</param>
internal sealed record Measure(string Name, Column Values, string? Label = null)
{
    public Heading Heading { get; } = new(Name);
}

/// <summary>A grid with its header found and each column's part in the table known.</summary>
internal sealed class Table
{
    private readonly IGrid _grid;

    /// <summary>Surveys every row, since the one date that tells days from months may be the last.</summary>
    public Table(IGrid grid, Header header, CancellationToken cancellation)
    {
        (_grid, Header) = (grid, header);

        // Where dates run across, all their columns are one column of values.
        var across = header.TimesAcross.Length > 0 ? new Column(-1, "value") : null;
        var dated = header.TimesAcross.ToHashSet();
        var byIndex = header.Names.Select((name, i) => dated.Contains(i) ? across! : new Column(i, name)).ToArray();
        long rows = 0;
        foreach (var row in Rows(cancellation))
        {
            rows++;
            for (var i = Math.Min(row.Width, byIndex.Length) - 1; i >= 0; i--)
            {
                byIndex[i].See(row[i]);
            }
        }

        Columns = [.. byIndex.Distinct()];
        var labels = Columns.Where(
            c => c != across && c.HoldsLabels && !(c.HoldsNumbers && across is null && c.Texts.Count == rows));
        MeasureColumn = labels.FirstOrDefault(NamesMeasures);
        Labels = [.. labels.Where(c => c != MeasureColumn).OrderBy(Rank).ThenBy(c => c.Heading.IsIdentifier)
            .ThenBy(c => c.Texts.Count)];
        var numeric = across is null ? Columns.Where(c => c.HoldsNumbers || (!c.HoldsDates && c.Heading.NamesCounts)).ToList()
            : [across];
        Measures = MeasureColumn is null ? [.. numeric.Select(c => new Measure(c.Name, c))] : Pivot(MeasureColumn, numeric);
    }

    public Header Header { get; }

    public char? Separator => _grid.Separator;

    public IReadOnlyList<Column> Columns { get; }

    /// <summary>
    /// The columns that sort rows into regions and groups: countries first, then narrower places, then the rest.
    /// </summary>
    public IReadOnlyList<Column> Labels { get; }

    /// <summary>
    /// The column that says what each row counts ("confirmed", "deaths"), if there is one. Its rows are never summed.
    /// </summary>
    public Column? MeasureColumn { get; }

    public IReadOnlyList<Measure> Measures { get; }

    /// <summary>The column whose labels are offered as regions.</summary>
    public Column? RegionColumn =>
        Labels.FirstOrDefault(c => c.Heading.PlaceLevel is not null && c.Labels.Count > 1)
        ?? Labels.Where(c => c.Words > 2 * c.Texts.Count || Header.TimesAcross.Length > 0).MaxBy(c => c.Words);

    public IEnumerable<Row> Rows(CancellationToken cancellation)
    {
        foreach (var row in _grid.Rows())
        {
            cancellation.ThrowIfCancellationRequested();

            // A spreadsheet's error, such as #N/A, starts like a comment.
            if (row.Line > Header.Line && !(row.IsComment && row[0] is not ("#N/A" or [.., '!' or '?'])))
            {
                yield return row;
            }
        }
    }

    private static int Rank(Column column) => column.Heading.PlaceLevel switch { 0 => 4, { } level => level, null => 5 };

    // "cases, deaths" are measures. "people tested, samples tested", beside many columns of numbers, are only a remark on one.
    private bool NamesMeasures(Column column)
    {
        if (column.Heading.PlaceLevel is not null || column.HoldsNumbers || column.Texts.Count is < 2 or > 60
            || column.Texts.Any(text => text.Length > 80))
        {
            return false;
        }

        var named = column.Labels.Select(label => new Heading(label)).Where(label => label.NamesCounts).ToList();
        return named.Count >= 2 && named.Count * 3 >= column.Labels.Count
            && (named.Exists(label => label is { IsCases: true, IsOutcome: false })
                || Columns.Count(other => other.HoldsNumbers && !other.Heading.IsAttribute) <= 2);
    }

    private static List<Measure> Pivot(Column kinds, List<Column> numeric)
    {
        var values = numeric.FindAll(column => !column.Heading.IsAttribute);
        return [.. from label in kinds.Labels
                   from column in values
                   select new Measure(values.Count == 1 ? label : $"{label} {column.Name}", column, label)];
    }
}
