using System.CommandLine;
using Siru.Cli.Arguments;
using Siru.V1;

namespace Siru.Cli.Orbits;

/// <summary>What <c>orbits</c> and <c>section</c> share: which points of an orbit are kept, and how they are written.</summary>
internal sealed class SamplingOptions
{
    private readonly Option<string> _surface = new("--surface")
    {
        Description = "Takes a point where a flow crosses this, such as 'z = rho - 1'.",
        HelpName = "EQUATION",
    };

    private readonly Option<string> _direction = new("--direction")
    {
        Description = "The crossings that count: up (the left side comes to exceed the right; the default), down or both.",
        HelpName = "WAY",
    };

    private readonly Option<string> _period = new("--period")
    {
        Description = "Takes a point each time that this has passed, such as '2 pi/omega'.",
        HelpName = "EXPRESSION",
    };

    private readonly Option<double?> _transient = Numbers.Option(
        "--transient", "T", "The time to drop first. By default 1000 steps of a map, or three spans of a flow.");
    private readonly Option<double?> _duration = Numbers.Option(
        "--duration", "T", "The longest time to follow an orbit after that. By default as long as its points take.");
    private readonly Option<bool> _json = new("--json") { Description = "Writes JSON instead of CSV." };

    private readonly Option<bool> _csv = new("--csv") { Description = "Writes CSV, which is the default without --out." };
    private readonly Option<double?> _points;

    public SamplingOptions(Command command, string usualPoints)
    {
        _points = Numbers.Option("--points", "N", $"The points wanted of each orbit. By default {usualPoints}.");
        foreach (var option in (Option[])[_surface, _direction, _period, _points, _transient, _duration, _json, _csv])
        {
            command.Add(option);
        }

        Figure = new FigureOptions(
            command, "Draws the points in a .png, .svg or .pdf file, in place of the CSV unless --csv asks for both.");
    }

    public FigureOptions Figure { get; }

    public bool IsJson(ParseResult parsed) => parsed.GetValue(_json) && parsed.GetValue(_csv)
        ? throw new BadInputException($"Give {_json.Name} or {_csv.Name}, not both.")
        : parsed.GetValue(_json);

    public bool IsCsv(ParseResult parsed) => parsed.GetValue(_csv) || (!IsJson(parsed) && Figure.Read(parsed) is null);

    public OrbitSampling Sampling(ParseResult parsed)
    {
        var sampling = (parsed.GetValue(_surface), parsed.GetValue(_period)) switch
        {
            (null, null) => new OrbitSampling(),
            (var surface, null) => new OrbitSampling { Surface = surface },
            (null, var period) => new OrbitSampling { Period = period },
            _ => throw new BadInputException($"Give {_surface.Name} or {_period.Name}, not both."),
        };
        sampling.Direction = parsed.GetValue(_direction)?.ToUpperInvariant() switch
        {
            null => CrossingDirection.Unspecified,
            "UP" => CrossingDirection.Up,
            "DOWN" => CrossingDirection.Down,
            "BOTH" => CrossingDirection.Both,
            _ => throw new BadInputException($"{_direction.Name}: choose up, down or both."),
        };
        parsed.IfGiven(_transient, time => sampling.Transient = time);
        parsed.IfGiven(_duration, time => sampling.Duration = time);
        parsed.IfGiven(_points, count => sampling.PointCount = double.IsInteger(count) && count >= 1
            ? (int)Math.Min(count, int.MaxValue)
            : throw new BadInputException($"{_points.Name}: the count must be a whole number from 1 up."));
        return sampling;
    }
}
