using System.Globalization;
using Siru.CaseData.Cells;
using Siru.CaseData.Sources;

namespace Siru.CaseData.Layout;

/// <summary>Where a table starts among the titles and notes above it, and which way its time runs.</summary>
/// <param name="Line">The header's line; the data are below it. 0 if there is none.</param>
/// <param name="Names">The columns' names.</param>
/// <param name="TimesAcross">The columns that are named by a date or a year. Empty where time runs down.</param>
internal sealed record Header(int Line, string[] Names, int[] TimesAcross)
{
    private const int RowsSeen = 200;
    private const int RowsAbove = 60;

    /// <summary>The header, or null if the grid holds no table of numbers.</summary>
    public static Header? Find(IGrid grid)
    {
        var (rows, cells) = (new List<Seen>(), 0);
        foreach (var row in grid.Rows().TakeWhile(_ => rows.Count < RowsSeen && (cells < 20_000 || rows.Count < 12)))
        {
            var texts = row.ToArray();
            rows.Add(new Seen(row.Line, texts, [.. texts.Select(Cell.KindOf)], row.IsComment));
            cells += texts.Length;
        }

        var body = rows.FindAll(row => !row.IsComment && row.Kinds.Any(IsValue));
        if (body.Count == 0)
        {
            return null;
        }

        // A note or a title may hold a number too, so each column is known by most of the rows that hold any.
        var kinds = Enumerable.Range(0, body.Max(row => row.Cells.Length)).Select(column => UsualKind(body, column)).ToArray();
        return Across(rows, kinds.Contains(CellKind.Date) && body.Count > 3) ?? Down(rows, kinds);
    }

    private static bool IsValue(CellKind kind) => kind is CellKind.Number or CellKind.Date;

    private static CellKind UsualKind(List<Seen> rows, int column) => rows.Select(row => row.Kind(column))
        .Where(kind => kind != CellKind.Missing).Reverse().CountBy(kind => kind).DefaultIfEmpty().MaxBy(count => count.Value).Key;

    private static Header? Across(List<Seen> rows, bool hasDatesDown)
    {
        foreach (var (index, row) in rows.Take(RowsAbove).Index())
        {
            var times = row.Where(CellKind.Date);
            if (times.Length == 0 && !hasDatesDown && !rows.Take(index).Any(above => above.Filled >= row.Filled))
            {
                times = EvenTimes(row);
            }

            var below = rows.Skip(index + 1).SelectMany(other => times.Select(other.Kind)).ToList();
            if (times.Length >= (hasDatesDown ? 5 : 2)
                && below.Count(k => k == CellKind.Number) > below.Count(k => k > CellKind.Number)
                && !rows.Skip(index + 1).Any(other => other.Where(CellKind.Date).Length > times.Length))
            {
                return new Header(row.Line, Named(row.Cells, null, row.Cells.Length), times);
            }
        }

        return null;
    }

    // Years, or dates that a spreadsheet has turned into its serial numbers.
    private static int[] EvenTimes(Seen row)
    {
        var columns = row.Where(CellKind.Number);
        var values = columns.Select(column => NumberText.Read(row.Cells[column]).WithPoint).ToArray();
        var isEven = values.Length >= 4 && values.All(value => value is (>= 1000 and <= 2200) or (>= 20_000 and <= 80_000))
            && values.Zip(values.Skip(1), (a, b) => Math.Abs(b - a)).Distinct().ToList() is [>= 1 and <= 10];
        return isEven ? columns : [];
    }

    private static Header Down(List<Seen> rows, CellKind[] kinds)
    {
        var valued = Enumerable.Range(0, kinds.Length).Where(column => IsValue(kinds[column])).ToArray();
        var fits = rows.ConvertAll(row => row.IsComment ? 0 : valued.Count(column => row.Kind(column) == kinds[column]));
        var enough = Math.Max(Math.Min(2, fits.Max()), (fits.Max() + 1) / 2);
        var above = rows[..fits.FindIndex(count => count >= enough)];

        // Of a title, a row of groups, the names and a row of units, the names are the fullest and the most telling.
        var best = above.Index().Where(row => valued.Count(c => row.Item.Kind(c) == CellKind.Text) > fits[row.Index]
                && (!row.Item.IsComment || row.Item.Cells.Length == rows[above.Count].Cells.Length))
            .OrderBy(row => Fitness(row.Item, kinds)).LastOrDefault();
        return best.Item is { } header
            ? new Header(header.Line, Named(header.Cells, above.ElementAtOrDefault(best.Index - 1), header.Cells.Length), [])
            : new Header(0, Named([], null, rows[above.Count].Cells.Length), []);
    }

    private static double Fitness(Seen row, CellKind[] kinds) =>
        (row.Cells.Take(kinds.Length).Distinct().Sum(Telling) * (row.IsComment ? 0.5 : 1))
        + (0.75 * Math.Min(row.Filled, kinds.Length));

    private static double Telling(string cell) => cell switch
    {
        "" => 0,
        _ when cell[0] is '(' or '[' || cell.All(c => c is '-' or ':' or '=') => 0.25,
        _ when new Heading(cell) is { NamesCounts: true } or { IsDate: true } or { IsTime: true } or { PlaceLevel: >= 0 } => 1.5,
        _ => 1,
    };

    private static string[] Named(string[] cells, Seen? groups, int width)
    {
        var names = new string[width];
        var repeats = cells.Where(cell => cell.Length > 0).CountBy(cell => cell).Any(count => count.Value > 1);
        var (group, taken) = ("", new HashSet<string>());
        for (var i = 0; i < width; i++)
        {
            // Under "Cases" and "Deaths", two columns may both be named "New".
            group = repeats && groups is { Filled: > 1 } && groups.Kind(i) == CellKind.Text ? groups.Cells[i] : group;
            var name = $"{group} {cells.ElementAtOrDefault(i)?.TrimStart('#', ' ').ReplaceLineEndings(" ")}".Trim();
            var place = string.Create(CultureInfo.InvariantCulture, $"column {i + 1}");
            var isRepeated = !taken.Add(name) && Cell.KindOf(name) == CellKind.Text;
            names[i] = name.Length == 0 ? place : isRepeated ? $"{name} ({place})" : name;
        }

        return names;
    }

    private sealed record Seen(int Line, string[] Cells, CellKind[] Kinds, bool IsComment)
    {
        public int Filled { get; } = Cells.Count(cell => cell.Length > 0);

        public CellKind Kind(int column) => column < Kinds.Length ? Kinds[column] : CellKind.Missing;

        public int[] Where(CellKind kind) => [.. Enumerable.Range(0, Kinds.Length).Where(column => Kinds[column] == kind)];
    }
}
