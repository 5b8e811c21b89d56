using System.CommandLine;
using System.Globalization;
using Siru.CaseData;
using Siru.Cli.Output;

namespace Siru.Cli.Arguments;

/// <summary>The DATA of a command, with the flags that say what to read from it.</summary>
internal sealed class DataArgument
{
    private readonly Argument<string> _location = new("DATA")
    {
        Description = "A CSV or Excel file, - for standard input, an http(s) URL, or one of "
            + $"{string.Join(", ", Sample.All.Select(sample => sample.Location))}. At most {CaseFile.MaxBytes >> 30} GB.",
    };

    private readonly Option<string> _region = Text(
        "--region", "NAME", "The country or province. 'Orange; Florida' or 'Italy; sex=F' narrows it, and 'all' sums every row.");

    private readonly Option<string> _column = Text(
        "--column", "NAME", "The column of counts. By default the one that names cases.");
    private readonly Option<bool> _daily = new("--daily") { Description = "The table gives each day's new cases." };
    private readonly Option<bool> _cumulative = new("--cumulative") { Description = "The table gives running totals." };
    private readonly Option<string[]> _adjust = new("--adjust")
    {
        Description = "Adds an amount to the cumulative count from a date on. May be repeated.",
        HelpName = "DATE=AMOUNT",
    };

    private readonly Option<string> _dateFormat = Text(
        "--date-format", "FORMAT", "dmy, mdy, ymd, or a pattern such as dd/MM/yyyy.");
    private readonly Option<string> _timeColumn = Text(
        "--time-column", "NAME", "The column of dates or times, if there are several.");
    private readonly Option<string> _decimalMark = Text(
        "--decimal-mark", "point|comma", "Settles whether 1.234 is above a thousand.");
    private readonly Option<string> _sheet = Text(
        "--sheet", "NAME", "The sheet of a workbook. By default the first with a table.");
    private readonly Option<string> _encoding = Text("--encoding", "NAME", "A text file's code page, such as windows-1251.");

    /// <param name="command">The command to add DATA and its flags to.</param>
    /// <param name="caseCounts">Whether it reads one series of case counts, and so takes the flags that shape one.</param>
    /// <param name="takesLocation">False where the command names its data in another way, and needs only the flags.</param>
    public DataArgument(Command command, bool caseCounts = true, bool takesLocation = true)
    {
        Option[] series = caseCounts ? [_column, _daily, _cumulative, _adjust] : [];
        if (takesLocation)
        {
            command.Add(_location);
        }

        foreach (var option in (Option[])[_region, .. series, _dateFormat, _timeColumn, _decimalMark, _sheet, _encoding])
        {
            command.Add(option);
        }
    }

    /// <summary>Reads a date on the command line, where only YYYY-MM-DD has one meaning.</summary>
    public static DateOnly ParseDate(string text, string flag) =>
        DateOnly.TryParseExact(text.Trim(), "yyyy-M-d", CultureInfo.InvariantCulture, DateTimeStyles.None, out var date)
            ? date
            : throw new BadInputException($"{flag}: '{text}' is not a date of the form YYYY-MM-DD.");

    public static void Report(IEnumerable<DataNote> notes)
    {
        foreach (var note in notes)
        {
            (note.IsWarning ? Messages.Warning : (Action<string>)Messages.Note)(note.Text);
        }
    }

    /// <summary>Reads the case counts, and says on standard error what was chosen.</summary>
    public async Task<CaseSeries> ReadSeriesAsync(ParseResult parsed, CancellationToken cancellation)
    {
        using var file = await OpenAsync(parsed, cancellation);
        var series = file.ReadSeries(Options(parsed), cancellation);
        Report(series.Notes);
        return series;
    }

    public string Location(ParseResult parsed) => parsed.GetRequiredValue(_location);

    public Task<CaseFile> OpenAsync(ParseResult parsed, CancellationToken cancellation) =>
        CaseFile.OpenAsync(Location(parsed), Options(parsed), cancellation);

    public DataOptions Options(ParseResult parsed) => new()
    {
        Region = parsed.GetValue(_region),
        Column = parsed.GetValue(_column),
        Kind = (parsed.GetValue(_daily), parsed.GetValue(_cumulative)) switch
        {
            (true, true) => throw new BadInputException("Give --daily or --cumulative, not both."),
            (true, _) => CountKind.Daily,
            (_, true) => CountKind.Cumulative,
            _ => null,
        },
        Adjustments = [.. (parsed.GetValue(_adjust) ?? []).Select(ParseAdjustment)],
        DateFormat = parsed.GetValue(_dateFormat),
        TimeColumn = parsed.GetValue(_timeColumn),
        DecimalMark = parsed.GetValue(_decimalMark)?.ToUpperInvariant() switch
        {
            null => null,
            "POINT" or "." => '.',
            "COMMA" or "," => ',',
            _ => throw new BadInputException($"{_decimalMark.Name}: give point or comma."),
        },
        Sheet = parsed.GetValue(_sheet),
        Encoding = parsed.GetValue(_encoding),
    };

    private static Option<string> Text(string name, string helpName, string description) =>
        new(name) { HelpName = helpName, Description = description };

    private Adjustment ParseAdjustment(string text)
    {
        var (date, amount) = Numbers.SplitAssignment(text, _adjust.Name, "DATE=AMOUNT");
        return Numbers.Parse(amount, _adjust.Name) is var value && double.IsFinite(value)
            ? new Adjustment(ParseDate(date, _adjust.Name), value)
            : throw new BadInputException($"{_adjust.Name}: the amount must be finite.");
    }
}
