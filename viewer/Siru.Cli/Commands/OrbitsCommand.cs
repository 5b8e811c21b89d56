using System.CommandLine;
using Siru.Cli.Arguments;
using Siru.Cli.Orbits;
using Siru.V1;

namespace Siru.Cli.Commands;

/// <summary><c>siru orbits</c>: the orbit diagram of a map or a flow.</summary>
internal sealed class OrbitsCommand
{
    private readonly Argument<string> _model = ModelArgument.Create();
    private readonly Option<string> _vary = new("--vary")
    {
        Description = "The parameter, its range and the number of columns. By default its slider's range, and 1000.",
        HelpName = "NAME=LOW:HIGH:COUNT",
        Required = true,
    };

    private readonly Option<string> _output = new("--output")
    {
        Description = "The state or named quantity to show. By default the first.",
        HelpName = "NAME",
    };

    private readonly Option<string> _window = new("--window")
    {
        Description = "Keeps only these values of it, and follows each orbit for longer to fill them.",
        HelpName = "LOW:HIGH",
    };

    private readonly ValueOptions _values;
    private readonly SamplingOptions _sampling;
    private readonly MethodOptions _method;

    private OrbitsCommand(Command command)
    {
        command.Add(_model);
        command.Add(_vary);
        command.Add(_output);
        command.Add(_window);
        _values = new ValueOptions(command);
        _sampling = new SamplingOptions(command, "300 for a map, and 100 for a flow");
        _method = new MethodOptions(command);
    }

    public static Command Create()
    {
        var command = new Command(
            "orbits", "Streams an orbit diagram as CSV: a map's iterates, or a flow's maxima or section, against a parameter.");
        command.SetAction(new OrbitsCommand(command).RunAsync);
        return command;
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var (model, figure) = (ModelArgument.Load(parsed, _model, cancellation), _sampling.Figure.Read(parsed));
        var report = new OrbitReport(_sampling.IsJson(parsed), _sampling.IsCsv(parsed));
        var request = new TraceOrbitDiagramRequest
        {
            Model = model,
            Preset = _values.Preset(parsed),
            Values = { _values.Values(parsed, () => model) },
            Vary = AxisOf(parsed.GetRequiredValue(_vary)),
            Variable = parsed.GetValue(_output) ?? "",
            Sampling = _sampling.Sampling(parsed),
            Solver = _method.Settings(parsed),
        };
        if (parsed.GetValue(_window) is { } window)
        {
            var isNamed = window.Contains('=');
            (var name, request.Window) =
                isNamed ? NamedRange.Parse(window, _window.Name) : ("", NamedRange.Bare(window, _window.Name));
            request.Variable = !isNamed || request.Variable == name ? request.Variable
                : request.Variable.Length == 0 ? name
                : throw new BadInputException($"{_window.Name}: the diagram shows {request.Variable}, not {name}.");
        }

        using var connection = Connection.Open(parsed);
        var messages = connection.Client.TraceOrbitDiagramAsync(request, cancellation)
            .Select(message => (message.Header, message.Chunk));
        return await report.WriteAsync(
            messages!.DrawingAsync(figure, connection.Client, model, cancellation), parsed.GetRequiredValue(_model));
    }

    private GridAxis AxisOf(string text) =>
        !text.Contains('=') ? new GridAxis { Name = text.Trim() }
        : text.Count(sign => sign == ':') == 1 && NamedRange.Parse(text, _vary.Name) is var (name, range)
            ? new GridAxis { Name = name, Low = range.Low, High = range.High }
        : GridAxes.Parse(text, _vary.Name);
}
