using System.CommandLine;
using Siru.CaseData;
using Siru.Cli.Arguments;
using Siru.Cli.Output;
using Siru.V1;

namespace Siru.Cli.Fitting;

/// <summary>The DATA of a fit, with --observe, --from and --until.</summary>
internal sealed class ObservationOptions
{
    private readonly Option<string[]> _observe = new("--observe")
    {
        Description =
            "An expression of the model, and the expression of columns that it should follow: 'I=in_bed'. May be repeated.",
        HelpName = "EXPR=COLUMNS",
        Required = true,
        AllowMultipleArgumentsPerToken = true,
    };

    private readonly Option<string> _from = new("--from")
    {
        Description = "The first date, or time, to use. It becomes t = 0.",
        HelpName = "WHEN",
    };

    private readonly Option<string> _until = new("--until")
    {
        Description = "The last date, or time, to use.",
        HelpName = "WHEN",
    };

    private readonly DataArgument _data;

    public ObservationOptions(Command command)
    {
        foreach (var option in (Option[])[_observe, _from, _until])
        {
            command.Add(option);
        }

        _data = new DataArgument(command, caseCounts: false);
    }

    /// <summary>Reads the data into a request, and gives the date of t = 0 if time is a date.</summary>
    public async Task<DateOnly?> AddToAsync(FitRequest request, ParseResult parsed, CancellationToken cancellation)
    {
        using var file = await _data.OpenAsync(parsed, cancellation);
        var expressions = new ColumnExpressions(file.Columns);
        foreach (var text in parsed.GetRequiredValue(_observe))
        {
            var (model, data) = Equation.Split(text);
            request.Observations.Add(model.Length > 0 && data.Length > 0
                ? new Observation { Expression = model, DataExpression = expressions.Rewrite(data) }
                : throw new BadInputException($"{_observe.Name}: '{text}' is not of the form EXPR=COLUMNS."));
        }

        if (expressions.Used.Count == 0)
        {
            throw new BadInputException(
                $"{_observe.Name}: name a column after the '='. There are {string.Join(", ", file.Columns)}.");
        }

        var columns = file.ReadColumns(expressions.Used, _data.Options(parsed), cancellation);
        DataArgument.Report(columns.Notes);
        var (from, until) = (Time(_from) ?? double.NegativeInfinity, Time(_until) ?? double.PositiveInfinity);
        var rows = Enumerable.Range(0, columns.Times.Count)
            .Where(row => columns.Times[row] >= from && columns.Times[row] <= until).ToList();
        if (rows.Count < 2)
        {
            throw new BadInputException(
                $"A fit needs at least two rows, and has {rows.Count}. See {_from.Name} and {_until.Name}.");
        }

        var origin = columns.Times[rows[0]];
        DateOnly? firstDay = columns.HasDates ? DateOnly.FromDayNumber((int)origin) : null;
        Messages.Note($"Fitting {rows.Count} rows, with t = 0 at {(firstDay is null ? origin : $"{firstDay:O} and t in days")}.");
        request.Times.AddRange(rows.Select(row => columns.Times[row] - origin));
        request.Columns.AddRange(columns.Values.Select((values, i) =>
            new DataColumn { Name = ColumnExpressions.NameOf(i), Values = { rows.Select(row => values[row]) } }));
        return firstDay;

        double? Time(Option<string> option) => parsed.GetValue(option) is not { } text ? null
            : columns.HasDates ? DataArgument.ParseDate(text, option.Name).DayNumber
            : Numbers.Parse(text, option.Name);
    }
}
