using System.CommandLine;
using Siru.CaseData;
using Siru.Cli.Arguments;
using Siru.Cli.Output;
using Siru.Naming;
using Siru.V1;

namespace Siru.Cli.Fitting;

/// <summary>The DATA of a fit, with --observe, --from, --until and --origin.</summary>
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
        Description = "The first date, or time, to use. It becomes t = 0, where the initial values hold, unless "
            + "--origin is given.",
        HelpName = "WHEN",
    };

    private readonly Option<string> _until = new("--until")
    {
        Description = "The last date, or time, to use.",
        HelpName = "WHEN",
    };

    private readonly Option<string> _origin = new("--origin")
    {
        Description = "The table's date, or time, at t = 0; 0 keeps its own times. By default --from, or else the first row.",
        HelpName = "WHEN",
    };

    private readonly DataArgument _data;

    public ObservationOptions(Command command)
    {
        foreach (var option in (Option[])[_observe, _from, _until, _origin])
        {
            command.Add(option);
        }

        _data = new DataArgument(command, caseCounts: false);
    }

    /// <summary>Reads the data into a request, on the model's clock.</summary>
    public async Task<TableClock> AddToAsync(
        FitRequest request, ModelDescription model, ParseResult parsed, CancellationToken cancellation)
    {
        using var file = await _data.OpenAsync(parsed, cancellation);
        var expressions = new ColumnExpressions(file.Columns);
        foreach (var text in parsed.GetRequiredValue(_observe))
        {
            var (observed, data) = Equation.Split(text);
            request.Observations.AddRange(observed.Length > 0 && data.Length > 0
                ? ByElement(observed, data, model, file.Columns)
                    .Select(one => new Observation { Expression = one.Model, DataExpression = expressions.Rewrite(one.Data) })
                : throw new BadInputException($"{_observe.Name}: '{text}' is not of the form EXPR=COLUMNS."));
        }

        if (expressions.Used.Count == 0)
        {
            throw new BadInputException(
                $"{_observe.Name}: name a column after the '='. There are {string.Join(", ", file.Columns)}.");
        }

        var columns = file.ReadMeasurements(expressions.Used, _data.Options(parsed), cancellation);
        DataArgument.Report(columns.Notes);
        var (from, until, origin) = (Time(_from), Time(_until) ?? double.PositiveInfinity, Time(_origin));

        // An endless --from cuts nothing off, and is no place to start.
        from = from is double.NegativeInfinity ? null : from;
        var clock = TableClock.Choose(columns, model, from, origin);
        var chosen = columns.Times.Index()
            .Where(row => !(row.Item < from) && (columns.HasDates ? Math.Floor(row.Item) : row.Item) <= until).ToList();
        var rows = chosen.FindAll(row => row.Item - clock.Origin >= clock.Start);
        if (rows.Count < 2)
        {
            throw new BadInputException(
                $"A fit needs at least two rows, and has {rows.Count}. See {_from.Name}, {_until.Name} and {_origin.Name}.");
        }

        if (rows.Count < chosen.Count)
        {
            Messages.Warning($"Left out the rows before the model's start: {chosen.Count - rows.Count} of {chosen.Count}.");
        }

        Messages.Note($"Fitting {rows.Count} rows, with {clock}."
            + (origin is null && clock.Origin != 0 ? $" {_from.Name} or {_origin.Name} moves this origin." : ""));

        // A number that the user gave as the origin leaves nothing to doubt.
        request.Origin = origin is null || clock.HasDates ? clock.ToMessage(isAssumed: (from ?? origin) is null) : null;
        request.StartTime = clock.Start;
        request.Times.AddRange(rows.Select(row => row.Item - clock.Origin));
        request.Columns.AddRange(columns.Values.Select((values, i) =>
            new DataColumn { Name = ColumnExpressions.NameOf(i), Values = { rows.Select(row => values[row.Index]) } }));
        return clock;

        double? Time(Option<string> option) => parsed.GetValue(option) is not { } text ? null
            : columns.HasDates ? DataArgument.ParseDate(text, option.Name).DayNumber
            : Numbers.Parse(text, option.Name);
    }

    // I=cases, with I a family, follows each column such as cases[Oslo] with its element.
    private static List<(string Model, string Data)> ByElement(
        string observed, string data, ModelDescription model, IEnumerable<string> columns)
    {
        var isFamily = Spelling.Find(model.Families.Select(family => family.Name), observed) is not null;
        List<(string, string)> pairs =
        [
            .. columns.Where(column => isFamily && column.StartsWith($"{data}[", StringComparison.OrdinalIgnoreCase))
                .Select(column => (observed + column[data.Length..], column)),
        ];
        return pairs.Count > 0 ? pairs : [(observed, data)];
    }
}
