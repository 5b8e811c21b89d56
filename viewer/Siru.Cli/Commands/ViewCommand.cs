using System.CommandLine;
using System.CommandLine.Invocation;
using Siru.Cli.Arguments;
using Siru.Cli.Output;
using Siru.Client;
using Siru.Documents.Sessions;
using Siru.Figures.Description;
using Siru.Viewer.Shell;

namespace Siru.Cli.Commands;

/// <summary><c>siru view</c>, and <c>siru</c> alone: the window.</summary>
internal sealed class ViewCommand
{
    private readonly Option<string> _screenshot = new("--screenshot")
    {
        Description = "Saves the window once the run has been drawn, and exits.",
        HelpName = "F.png",
    };

    private readonly SceneOptions _scene;
    private readonly LookOptions _look;

    private ViewCommand(Command command)
    {
        _scene = new SceneOptions(command, isRequired: false);
        _look = new LookOptions(command);
        command.Add(_screenshot);
    }

    public static Command Create()
    {
        var command = new Command(
            "view", "Opens the viewer on a model, a scene or a lecture. 'siru' alone opens it on the SIRU epidemic.");
        command.SetAction(new ViewCommand(command).RunAsync);
        return command;
    }

    /// <summary>Runs <c>siru</c> with no command, and at most the options that every command has, as <c>siru view</c>.</summary>
    public static void MakeDefault(RootCommand root) => root.SetAction((parsed, cancellation) =>
    {
        var view = root.Parse(["view", .. parsed.Tokens.Select(token => token.Value)]);
        return ((AsynchronousCommandLineAction)view.Action!).InvokeAsync(view, cancellation);
    });

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var screenshot = parsed.GetValue(_screenshot) is { } path ? FigureOutput.Check(_screenshot.Name, path, ["png"]) : null;
        var remembered = screenshot is null ? new Preferences(Preferences.UserFolder).Theme : null;
        var look = _look.Read(parsed, Look.Screen with { Theme = remembered ?? Look.Screen.Theme });
        var lecture = _scene.Load(parsed);

        // A window with someone in front of it waits for its server for as long as it takes.
        var patient = new SiruClientOptions { RetryFor = TimeSpan.MaxValue, FirstContactRetryFor = TimeSpan.MaxValue };
        var opening = Task.Run(() => Connection.Open(parsed, screenshot is null ? patient : null), CancellationToken.None);
        NoWindowException lack;
        try
        {
            return FigureOutput.Conclude(await SceneRefusals.BlamingAsync(lecture.Slides[0], parsed, () => Task.FromResult(
                Launcher.Run(() => opening.GetAwaiter().GetResult().Client, lecture, look, screenshot, cancellation))));
        }
        catch (NoWindowException failure)
        {
            lack = failure;
        }
        finally
        {
            (await opening).Dispose();
        }

        var figure = screenshot ?? FreeName(_scene.BaseName(parsed));
        using var connection = Connection.Open(parsed);
        var code = await FigureOutput.WriteAsync(connection.Client, lecture.Slides[0].Scene, figure, look, cancellation);
        Messages.Note($"{lack.Message}, so the figure was written to {figure} instead.");
        return code;
    }

    private static string FreeName(string name) =>
        Enumerable.Range(1, int.MaxValue)
            .Select(number => number == 1 ? $"{name}.png" : $"{name}-{number}.png").First(file => !Path.Exists(file));
}
