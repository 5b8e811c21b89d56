using System.CommandLine;
using Siru.Cli.Arguments;
using Siru.Cli.Orbits;
using Siru.V1;

namespace Siru.Cli.Commands;

/// <summary><c>siru section</c>: a Poincaré or stroboscopic section, from one start or many.</summary>
internal sealed class SectionCommand
{
    private readonly Argument<string> _model = ModelArgument.Create();
    private readonly Option<string[]> _vary = new("--vary")
    {
        Description = "Follows an orbit for each of these initial values or parameters, as a sweep does: x=0:1:11 or x=1,2,5. "
            + "May be repeated.",
        HelpName = "NAME=VALUES",
    };

    private readonly Option<string[]> _outputs = new("--output")
    {
        Description = "The columns after t: states or named quantities.",
        HelpName = "A,B",
    };

    private readonly ValueOptions _values;
    private readonly SamplingOptions _sampling;
    private readonly MethodOptions _method;

    private SectionCommand(Command command)
    {
        command.Add(_model);
        _sampling = new SamplingOptions(command, "2000");
        command.Add(_vary);
        command.Add(_outputs);
        _values = new ValueOptions(command);
        _method = new MethodOptions(command);
    }

    public static Command Create()
    {
        var command = new Command(
            "section", "Streams a Poincaré or stroboscopic section as CSV: where an orbit crosses a surface, or once a period.");
        command.SetAction(new SectionCommand(command).RunAsync);
        return command;
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var (model, figure) = (ModelArgument.Load(parsed, _model, cancellation), _sampling.Figure.Read(parsed));
        var report = new OrbitReport(_sampling.IsJson(parsed), _sampling.IsCsv(parsed));
        var request = new TraceSectionRequest
        {
            Model = model,
            Preset = _values.Preset(parsed),
            Values = { _values.Values(parsed, () => model) },
            Sampling = _sampling.Sampling(parsed),
            Outputs = { parsed.GetList(_outputs) },
            Solver = _method.Settings(parsed),
        };
        if (parsed.GetValue(_vary) is [_, ..] axes)
        {
            request.Grid = new MemberGrid { Axes = { axes.Select(text => GridAxes.Parse(text, _vary.Name)) } };
        }

        using var connection = Connection.Open(parsed);
        var messages = connection.Client.TraceSectionAsync(request, cancellation)
            .Select(message => (message.Header, message.Chunk));
        return await report.WriteAsync(
            messages!.DrawingAsync(figure, connection.Client, model, cancellation), parsed.GetRequiredValue(_model));
    }
}
