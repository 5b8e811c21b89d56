using Siru.CaseData.Cells;
using Siru.CaseData.Sources;

namespace Siru.CaseData.Layout;

/// <summary>Where a table keeps its time, and how to read it. A date is given as its day number.</summary>
internal sealed class TimeAxis
{
    private const string Flag = "--time-column";

    private readonly Dictionary<string, double>.AlternateLookup<ReadOnlySpan<char>> _known =
        new Dictionary<string, double>().GetAlternateLookup<ReadOnlySpan<char>>();

    private readonly DateReader? _dates;
    private readonly char _decimalMark = '.';

    public TimeAxis(Table table, DataOptions options, List<DataNote> notes)
    {
        var header = table.Header;
        if (header.TimesAcross.Length > 0)
        {
            var cells = Array.ConvertAll(header.TimesAcross, column => header.Names[column]);
            var areYears = NumberText.Read(cells[0]).WithPoint < 20_000;
            _dates = areYears ? null : new DateReader(cells, options.DateFormat, notes);
            Across = Array.ConvertAll(
                cells, cell => Read(cell) is var time && !double.IsNaN(time) ? time : throw Unreadable(header.Line, cell));
            if (Across.Zip(Across.Skip(1), (a, b) => Math.Sign(b - a)).Where(sign => sign != 0).Distinct().Count() > 1)
            {
                notes.Warn($"The dates in line {header.Line} are out of order. Check that no spreadsheet has swapped days "
                    + "and months.");
            }

            return;
        }

        Columns = options.TimeColumn is { } name ? [Named(table, name)] : Choose(table, options, notes);
        var column = Columns[0];
        if (Columns.Count == 3 || !column.HoldsNumbers || IsCodedDate(column) || options.DateFormat is not null)
        {
            _dates = new DateReader(column.Texts, options.DateFormat, notes);
            HasTimesOfDay = column.Texts.Take(50).Any(DateText.HasTimeOfDay);
        }
        else
        {
            _decimalMark = options.DecimalMark ?? NumberSpelling.DecimalMark(column, table, holdsCounts: false, notes);
        }
    }

    public bool HasDates => _dates is not null;

    public bool HasTimesOfDay { get; }

    /// <summary>The column of times, or those of the year, the month and the day. Empty where time runs across.</summary>
    public IReadOnlyList<Column> Columns { get; } = [];

    /// <summary>The time of each of <see cref="Header.TimesAcross"/>.</summary>
    public double[] Across { get; } = [];

    /// <summary>A row's time, or NaN.</summary>
    public double Of(Row row) => Columns is [var year, var month, var day]
        ? Read($"{row[year.Index]}-{row[month.Index]}-{row[day.Index]}")
        : Read(row[Columns[0].Index]);

    /// <summary>The share of a day that a row's time of day adds to its date.</summary>
    public double ShareOfDay(Row row) => HasTimesOfDay ? DateText.ShareOfDay(row[Columns[0].Index].ToString()) : 0;

    public string Show(double time) => HasDates ? Wording.Show(DateOnly.FromDayNumber((int)time)) : Wording.Show(time);

    public CaseDataException Unreadable(int line, ReadOnlySpan<char> cell) => new(HasDates
        ? $"Line {line}: {Wording.Quote(cell)} is not a date, or not in the order of the others. Mend it, or give --date-format."
        : $"Line {line}: the time {Wording.Quote(cell)} is not a number.");

    private double Read(ReadOnlySpan<char> cell)
    {
        if (_dates is null)
        {
            return NumberText.Read(cell).Value(_decimalMark);
        }

        if (!_known.TryGetValue(cell, out var time))
        {
            time = _dates.Read(cell.ToString())?.DayNumber ?? double.NaN;
            if (_known.Dictionary.Count < 100_000)
            {
                _known[cell] = time;
            }
        }

        return time;
    }

    private static Column Named(Table table, string name)
    {
        var names = table.Columns.Select(column => column.Name).ToList();
        return Names.Matching(name, names) is [var found, ..]
            ? table.Columns[names.IndexOf(found)]
            : throw new CaseDataException($"{Flag}: there is no column {Wording.Quote(name)} among {Wording.Quote(names, 20)}.")
            {
                Flag = Flag,
                Choices = names,
            };
    }

    // Counts can be as large as serial dates, so a column whose name does not say "date" must also run as dates do.
    private static bool IsCodedDate(Column column)
    {
        if (!column.HoldsNumbers || DateReader.FromNumber(column.Least) is null || DateReader.FromNumber(column.Greatest) is null)
        {
            return false;
        }

        var range = column.Greatest - column.Least;
        var runsAsDates = column.Least is > 1900_00_00 and < 2200_00_00
            ? column.Index == 0 && range < 10_00_00
            : range + 1 == column.Numbers;
        return column.Heading switch
        {
            { IsDate: true } => true,
            { IsTime: true } => column.Least > 80_000,
            { NamesCounts: false, IsAttribute: false } => runsAsDates && column.Numbers > 2,
            _ => false,
        };
    }

    private static List<Column> Choose(Table table, DataOptions options, List<DataNote> notes)
    {
        var dated = table.Columns.Where(column => column.HoldsDates || IsCodedDate(column))
            .OrderBy(column => column.Heading.IsRevision)
            .ThenBy(column => column.HoldsDates && column.Texts.Count == 1)
            .ThenByDescending(column => column.Heading.IsDate)
            .ThenByDescending(column => column.Dates)
            .ToList();
        if (dated.Count > 1)
        {
            notes.Note($"Took the dates from {Wording.Quote(dated[0].Name)}; {Flag} names another column.");
        }

        if (dated.Count > 0 && !dated[0].Heading.IsRevision)
        {
            return [dated[0]];
        }

        if (Part("year", "jahr", "anno", "ano", "annee") is { } year && Part("month", "monat", "mese", "mes", "mois") is { } month
            && Part("day", "tag", "giorno", "dia", "jour") is { } day)
        {
            return [year, month, day];
        }

        var spelled = table.Columns.FirstOrDefault(column => column.Heading.IsDate && column.Words > column.Numbers);
        var plain = table.Columns.Where(c => c.HoldsNumbers && (c.Heading.IsTime || c.Heading.IsDate)).MinBy(c => c.Stalls)
            ?? table.Columns.Take(1)
                .FirstOrDefault(c => c.HoldsNumbers && !c.Heading.NamesCounts
                    && (Math.Min(c.Rises, c.Stalls) == 0 || Names.Fold(c.Name) is "h" or "hr" or "hrs" or "min" or "sec"));
        var chosen = dated.FirstOrDefault(column => column.Texts.Count > 1)
            ?? (options.DateFormat is null ? plain : spelled ?? plain ?? table.Columns[0]);
        return chosen is not null ? [chosen] : throw new CaseDataException(spelled is null
            ? $"No column holds dates or times. The columns are {Wording.Quote(table.Columns.Select(c => c.Name))}; "
                + $"{Flag} names one."
            : $"{Wording.Quote(spelled.Texts.First())} in {Wording.Quote(spelled.Name)} is not a date with a day, a month "
                + "and a year. Add what is missing, or give its pattern with --date-format.")
        {
            Flag = spelled is null ? Flag : "--date-format",
        };

        Column? Part(params string[] names) =>
            table.Columns.FirstOrDefault(c => c.HoldsNumbers && names.Contains(Names.Fold(c.Name)));
    }
}
