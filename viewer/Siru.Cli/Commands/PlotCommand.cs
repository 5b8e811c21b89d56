using System.CommandLine;
using Siru.Cli.Arguments;
using Siru.Cli.Output;
using Siru.Documents.Sessions;
using Siru.Figures.Description;

namespace Siru.Cli.Commands;

/// <summary><c>siru plot</c>: the window's panels as a figure.</summary>
internal sealed class PlotCommand
{
    private readonly Option<string> _out = new("--out")
    {
        Description = "A .png, .svg, .pdf or .csv file. A lecture gives one for each scene: F-01.png, F-02.png and so on.",
        HelpName = "FILE",
        Required = true,
    };

    private readonly SceneOptions _scene;
    private readonly LookOptions _look;

    private PlotCommand(Command command)
    {
        command.Add(_out);
        _scene = new SceneOptions(command, isRequired: true);
        _look = new LookOptions(command);
    }

    public static Command Create()
    {
        var command = new Command("plot", "Writes a model or a scene as a figure. It needs no display and no OpenGL.");
        command.SetAction(new PlotCommand(command).RunAsync);
        return command;
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var path = FigureOutput.Check(_out.Name, parsed.GetRequiredValue(_out), Plotter.Formats);
        var look = _look.Read(parsed, Look.Print);
        var slides = _scene.Load(parsed).Slides;
        using var connection = Connection.Open(parsed);
        var code = ExitCode.Done;
        foreach (var (index, slide) in slides.Index())
        {
            var file = slides.Count == 1 ? path : $"{Path.ChangeExtension(path, null)}-{index + 1:00}{Path.GetExtension(path)}";
            code = Math.Max(code, await FigureOutput.WriteAsync(connection.Client, slide.Scene, file, look, cancellation));
        }

        return code;
    }
}
