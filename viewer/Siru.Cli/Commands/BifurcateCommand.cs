using System.CommandLine;
using Siru.Cli.Arguments;
using Siru.Cli.Bifurcations;
using Siru.Cli.Output;
using Siru.V1;

namespace Siru.Cli.Commands;

/// <summary><c>siru bifurcate</c>: the branches and bifurcations of a model in one or two parameters.</summary>
internal sealed class BifurcateCommand
{
    private readonly Argument<string> _model = ModelArgument.Create();
    private readonly Option<string[]> _vary = new("--vary")
    {
        Description = "The parameter and its range, which by default is its slider's. A second gives curves of bifurcations.",
        HelpName = "NAME=LOW:HIGH",
        Required = true,
    };

    private readonly Option<string[]> _region = new("--region")
    {
        Description = "The range of a state, in which to look for branches and at whose edges they end. May be repeated.",
        HelpName = "STATE=LOW:HIGH",
    };

    private readonly Option<bool> _noCycles = new("--no-cycles") { Description = "Follows equilibria only, which is quicker." };
    private readonly Option<bool> _json = new("--json") { Description = "Writes JSON instead of text." };
    private readonly Option<bool> _csv = new("--csv") { Description = "Writes every point of every branch as CSV." };
    private readonly Option<string[]> _outputs = new("--output")
    {
        Description = "What the figure shows upward, a diagram for each: states, or period. By default the first state.",
        HelpName = "A,B",
    };

    private readonly ValueOptions _values;
    private readonly FigureOptions _figure;

    private BifurcateCommand(Command command)
    {
        command.Add(_model);
        command.Add(_vary);
        _values = new ValueOptions(command);
        foreach (var option in (Option[])[_region, _noCycles, _json, _csv, _outputs])
        {
            command.Add(option);
        }

        _figure = new FigureOptions(command, "Also draws the diagram, in a .png, .svg or .pdf file.");
    }

    public static Command Create()
    {
        var command = new Command(
            "bifurcate", "Follows a model's equilibria and cycles as a parameter changes, and finds their bifurcations.");
        command.SetAction(new BifurcateCommand(command).RunAsync);
        return command;
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var (isJson, isCsv) = (parsed.GetValue(_json), parsed.GetValue(_csv));
        if (isJson && isCsv)
        {
            throw new BadInputException($"Give {_json.Name} or {_csv.Name}, not both.");
        }

        var (file, outputs) = (_figure.Read(parsed), parsed.GetList(_outputs).ToList());
        if (file is null && outputs.Count > 0)
        {
            throw new BadInputException($"{_outputs.Name} chooses what a figure shows. Name its file with {_figure.Name}.");
        }

        var request = RequestOf(parsed, cancellation);
        DiagramFigure? figure = null;
        using var connection = Connection.Open(parsed);
        var report = new DiagramReport();
        await foreach (var message in connection.Client.TraceDiagramAsync(request, cancellation))
        {
            report.Add(message);
            if (message.Header is not null)
            {
                var check =
                    await connection.Client.CheckModelAsync(new() { Model = request.Model, ForAnalysis = true }, cancellation);
                ModelArgument.Report(parsed.GetRequiredValue(_model), check.Diagnostics);
                figure = file is null ? null : new(file, new(check.Description), _outputs.Name, outputs);
            }

            if (isCsv)
            {
                DiagramCsv.Write(report, message);
            }
        }

        report.Warnings.ToList().ForEach(Messages.Warning);
        report.Notes.ForEach(Messages.Note);
        if (isJson)
        {
            StandardOutput.WriteJson(DiagramJson.Of(report));
        }
        else if (!isCsv)
        {
            StandardOutput.WriteLine(string.Join('\n', DiagramText.Lines(report)));
        }

        figure?.Write(report);
        return ExitCode.Done;
    }

    private TraceDiagramRequest RequestOf(ParseResult parsed, CancellationToken cancellation)
    {
        var model = ModelArgument.Load(parsed, _model, cancellation);
        var request = new TraceDiagramRequest
        {
            Model = model,
            Preset = _values.Preset(parsed),
            Values = { _values.Values(parsed, () => model) },
            Vary = { parsed.GetRequiredValue(_vary).Select(AxisOf) },
            EquilibriaOnly = parsed.GetValue(_noCycles),
        };
        foreach (var (name, range) in parsed.GetList(_region).Select(text => NamedRange.Parse(text, _region.Name)))
        {
            request.Region[name] = range;
        }

        return request;
    }

    private VariedParameter AxisOf(string text) => text.Contains('=') && NamedRange.Parse(text, _vary.Name) is var (name, range)
        ? new() { Name = name, Range = range }
        : new() { Name = text.Trim() };
}
