using System.CommandLine;
using Siru.Documents.Data;
using Siru.Documents.Scenes;

namespace Siru.Cli.Arguments;

/// <summary>The flags of a picture that has data: case counts to forecast from, or a table to lay over a model.</summary>
internal sealed class SceneDataOptions
{
    private readonly Option<double?> _population =
        Numbers.Option("--population", "P", "For a forecast, the number of people. Needed unless the data state it.");

    private readonly Option<string> _until = new("--until") { Description = "A forecast's cut-off.", HelpName = "DATE" };
    private readonly Option<string> _data = new("--data") { Description = "A table to lay over the model.", HelpName = "DATA" };
    private readonly Option<string[]> _observe = new("--observe")
    {
        Description = "A variable of the model, and the columns of --data to lay over it: 'I=in_bed'. May be repeated.",
        HelpName = "NAME=COLUMNS",
    };

    private readonly DataArgument _reading;

    public SceneDataOptions(Command command)
    {
        Array.ForEach<Option>([_population, _until, _data, _observe], command.Add);
        _reading = new DataArgument(command, takesLocation: false);
    }

    public ForecastScene Apply(ParseResult parsed, ForecastScene scene, string subject)
    {
        Refuse(
            parsed.GetValue(_data) is not null || parsed.GetResult(_observe) is not null, "--data and --observe need a model.");
        var options = _reading.Options(parsed);
        Refuse(!SceneData.Names(subject) && !options.IsUsual(), "A scene holds its own counts: no flag says how to read them.");
        return scene with
        {
            Data = SceneData.Names(subject) ? SceneData.At(subject, options) : scene.Data,
            Population = parsed.GetValue(_population) ?? scene.Population,
            Forecast = parsed.GetValue(_until) is { } until
                ? scene.Main with { Until = DataArgument.ParseDate(until, _until.Name) }
                : scene.Forecast,
        };
    }

    public ModelScene Apply(ParseResult parsed, ModelScene scene)
    {
        var (location, options) = (parsed.GetValue(_data), _reading.Options(parsed));
        var pairs = (parsed.GetValue(_observe) ?? []).Select(Equation.Split).ToList();
        Refuse(
            parsed.GetValue(_population) is not null || parsed.GetValue(_until) is not null
                || options is { Column: not null } or { Kind: not null } or { Adjustments.Count: > 0 },
            "--population, --until, --column, --daily, --cumulative and --adjust are for a forecast, as in siru view cases.csv.");
        Refuse(location is null && (pairs.Count > 0 || !options.IsUsual()), "Give the table to read with --data.");
        if (location is not null && SceneData.Absence(location) is { } absence)
        {
            throw new BadInputException(absence);
        }

        return location is null ? scene : scene with
        {
            Data = SceneData.At(location, options),
            Fit = new() { Observe = [.. pairs.Select(pair => new Pairing(pair.Left, pair.Right))], IsNew = true },
        };
    }

    private static void Refuse(bool isWrong, string reason)
    {
        if (isWrong)
        {
            throw new BadInputException(reason);
        }
    }
}
