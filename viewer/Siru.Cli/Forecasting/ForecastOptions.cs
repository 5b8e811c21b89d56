using System.CommandLine;
using System.Globalization;
using Siru.CaseData;
using Siru.Cli.Arguments;
using Siru.Cli.Output;
using Siru.V1;

namespace Siru.Cli.Forecasting;

/// <summary>The flags that say what to fit, and the request that they make.</summary>
internal sealed class ForecastOptions
{
    private const string Auto = "auto";

    private readonly Option<double?> _population =
        Numbers.Option("--population", "P", "The number of people, such as 60.48e6. Needed unless the data state it.");

    private readonly Option<string> _model =
        Text("--model", "NAME", "siru (the default), seiru, seiru-delay, or siru-greece for one constant rate in each period.");

    private readonly Option<string> _until = Text("--until", "DATE", "The cut-off: later counts are ignored.");
    private readonly Option<double?> _horizon =
        Numbers.Option("--horizon", "DAYS", "How far to forecast. By default 28 days, and 14 in a backtest.");

    private readonly Option<string> _t1 = Text("--t1", "DATE[:DATE]", "The first day of exponential growth.");
    private readonly Option<string> _t2 = Text("--t2", "DATE[:DATE]", "The last day of the growth fit.");
    private readonly Option<string[]> _interventions = new("--intervention")
    {
        Description = "The day N on which transmission starts to fall, or 'auto'. Repeat it for several interventions, "
            + "or for the periods of siru-greece.",
        HelpName = "DATE[:DATE]",
    };

    private readonly Option<string> _asymptomaticDays = Range(
        "--asymptomatic-days", "1/nu, the days infectious without symptoms. By default 1:31.");
    private readonly Option<string> _symptomaticDays = Range(
        "--symptomatic-days", "1/eta, the days with symptoms. By default 1:31.");
    private readonly Option<string> _f = Range("--f", "The fraction of cases that is reported. By default 0.1:0.9.");
    private readonly Option<string> _latencyDays = Range(
        "--latency-days", "The latency of seiru and seiru-delay. By default 0.25:3.");
    private readonly Option<string> _mu = Range("--mu", "How fast transmission decays after an intervention, per day.");
    private readonly Option<bool> _refine = new("--refine")
    {
        Description = "Improve the grid's best fits by continuous optimisation, freeing chi2 and chi3. This is the default.",
        Arity = ArgumentArity.Zero,
    };

    private readonly Option<bool> _noRefine = new("--no-refine") { Description = "Stop after the paper's search over a grid." };

    public ForecastOptions(Command command)
    {
        Option[] options =
        [
            _population, _model, _until, _horizon, _t1, _t2, _interventions,
            _asymptomaticDays, _symptomaticDays, _f, _latencyDays, _mu, _refine, _noRefine,
        ];
        Array.ForEach(options, command.Add);
    }

    public ForecastRequest Request(ParseResult parsed, CaseSeries series)
    {
        if (parsed.GetValue(_refine) && parsed.GetValue(_noRefine))
        {
            throw new BadInputException("Give --refine or --no-refine, not both.");
        }

        return new ForecastRequest
        {
            Cases =
            {
                series.Days.Select(day => new V1.CaseCount
                {
                    Date = day.Date.ToString("O", CultureInfo.InvariantCulture),
                    Cumulative = day.Cumulative,
                }),
            },
            Population = parsed.GetValue(_population) ?? PopulationOf(series),
            Model = parsed.GetValue(_model) ?? "",
            Until = parsed.GetValue(_until) ?? "",
            HorizonDays = parsed.GetValue(_horizon) switch
            {
                null => 0,
                >= 1 and var days when double.IsInteger(days) => (int)days,
                _ => throw new BadInputException("--horizon: Give a whole number of days, at least 1."),
            },
            T1 = Dates(parsed.GetValue(_t1), _t1),
            T2 = Dates(parsed.GetValue(_t2), _t2),
            Interventions = { parsed.GetList(_interventions).Select(text => Dates(text, _interventions)) },
            AsymptomaticDays = Values(parsed, _asymptomaticDays),
            SymptomaticDays = Values(parsed, _symptomaticDays),
            F = Values(parsed, _f),
            LatencyDays = Values(parsed, _latencyDays),
            Mu = Values(parsed, _mu),
            SkipRefinement = parsed.GetValue(_noRefine),
        };
    }

    private static double PopulationOf(CaseSeries series)
    {
        var population = series.Population
            ?? throw new BadInputException("These data do not state the population. Give it, as in --population 60.48e6.");
        Messages.Note($"Population: {population:N0}, as the data state it.");
        return population;
    }

    private static Option<string> Text(string name, string helpName, string description) =>
        new(name) { Description = description, HelpName = helpName };

    private static Option<string> Range(string name, string description) => Text(name, "X[:Y]", description);

    private static (string Low, string? High) Split(string text, Option option) => text.Split(':') switch
    {
        [not "" and var only] => (only, null),
        [not "" and var low, not "" and var high] => (low, high),
        _ => throw new BadInputException($"{option.Name}: '{text}' is neither one value nor LOW:HIGH."),
    };

    private static DateRange? Dates(string? text, Option option)
    {
        if (text is null or Auto)
        {
            return text is null ? null : new DateRange();
        }

        var (first, last) = Split(text, option);
        return new DateRange { First = first, Last = last ?? "" };
    }

    private static ValueRange? Values(ParseResult parsed, Option<string> option)
    {
        if (parsed.GetValue(option) is not ({ } text and not Auto))
        {
            return null;
        }

        var (low, high) = Split(text, option);
        return new ValueRange { Low = Numbers.Parse(low, option.Name), High = Numbers.Parse(high ?? low, option.Name) };
    }
}
