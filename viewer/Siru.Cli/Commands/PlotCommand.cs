using System.CommandLine;
using Siru.Cli.Arguments;
using Siru.Cli.Output;
using Siru.Documents.Scenes;
using Siru.Documents.Sessions;
using Siru.Figures.Description;
using Siru.Figures.Export;

namespace Siru.Cli.Commands;

/// <summary><c>siru plot</c>: the window's panels as a figure.</summary>
internal sealed class PlotCommand
{
    private readonly Option<string> _out = new("--out")
    {
        Description = "A .png, .svg, .pdf or .csv file, or with ffmpeg installed an .mp4 or .gif. "
            + "A lecture gives one for each scene: F-01.png, F-02.png and so on.",
        HelpName = "FILE",
        Required = true,
    };

    private readonly Option<bool> _oneFile =
        new("--one-file") { Description = "Writes a lecture as one PDF, a scene to a page." };
    private readonly SceneOptions _scene;
    private readonly LookOptions _look;

    private PlotCommand(Command command)
    {
        command.Add(_out);
        command.Add(_oneFile);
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
        var isOneFile = parsed.GetValue(_oneFile);
        var path = FigureOutput.Check(
            isOneFile ? $"{_out.Name} with {_oneFile.Name}" : _out.Name,
            parsed.GetRequiredValue(_out),
            isOneFile ? ["pdf"] : [.. Plotter.Formats, .. VideoFile.Formats]);
        if (VideoFile.IsVideo(path) && VideoFile.Ffmpeg is null)
        {
            throw new BadInputException($"{_out.Name}: {VideoFile.Lack}");
        }

        var look =
            _look.Read(parsed, VideoFile.IsVideo(path) ? Look.Print with { Size = VideoFile.UsualSize(path) } : Look.Print);
        var slides = _scene.Load(parsed).Slides;
        using var connection = Connection.Open(parsed);
        var (code, pages) = (ExitCode.Done, new List<Figure>());
        foreach (var (index, slide) in slides.Index())
        {
            var file = slides.Count == 1 ? path : $"{Path.ChangeExtension(path, null)}-{index + 1:00}{Path.GetExtension(path)}";
            code = Math.Max(code, await SceneRefusals.BlamingAsync(slide, parsed, () => isOneFile
                ? AddPageAsync(slide.Scene)
                : FigureOutput.WriteAsync(connection.Client, slide.Scene, file, look, cancellation)));
        }

        if (isOneFile)
        {
            FigureFile.WritePages(pages, path, look);
        }

        return code;

        async Task<int> AddPageAsync(Scene scene)
        {
            var (figure, report) = await Plotter.DrawAsync(connection.Client, scene, cancellation);
            pages.Add(figure);
            return FigureOutput.Conclude(report);
        }
    }
}
