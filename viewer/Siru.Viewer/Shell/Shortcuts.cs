using Avalonia.Input;
using Siru.CaseData;
using Siru.Documents.SceneFiles;
using Siru.Documents.Scenes;
using Siru.Documents.Sessions;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;

namespace Siru.Viewer.Shell;

/// <summary>Something that the user can ask for.</summary>
/// <param name="Name">What menus and the list of keys call it.</param>
/// <param name="KeyText">Its key, as <see cref="Shortcuts.NameOf"/> gives it.</param>
/// <param name="Run">What it does.</param>
internal sealed record Shortcut(string Name, string KeyText, Action Run)
{
    /// <summary>Whether its key works even while text is being typed.</summary>
    public bool IsGlobal => KeyText.StartsWith("Ctrl+", StringComparison.Ordinal) || KeyText is "Esc" or ['F', _, ..];

    public Choice ToChoice() => new($"{Name}\t{KeyText}", Run);
}

/// <summary>Every command of the window, in one table from which the keys, the menus and the help are made.</summary>
internal sealed class Shortcuts
{
    private const string Blank = """
        title "A new model"

        param k = 0.3 in [0, 2] "damping"

        x' = y
        y' = -x - k y

        x(0) = 1
        y(0) = 0

        time 0 to 30

        """;

    private readonly Session _session;
    private readonly FileDialogs _dialogs;
    private readonly Shortcut[] _files;
    private readonly Choice _exports;

    public Shortcuts(MainWindow window, Session session, FileDialogs dialogs)
    {
        (_session, _dialogs) = (session, dialogs);
        Play = new("Play or pause", "Space", () => Playback?.Toggle());
        Replay = new("Play from the start", "R", () => Playback?.Replay());
        Next = new("Next scene", "PageDown", () => session.GoTo(session.Index + 1));
        Previous = new("Previous scene", "PageUp", () => session.GoTo(session.Index - 1));
        Present = new("Present", "F5", () => session.Look = session.Look with { IsPresenting = !session.Look.IsPresenting });
        Theme = new("Light or dark", "T", () => session.Look = session.Look.InOtherTheme());
        Side = new("Show or hide the side", "S", () => window.Side.IsVisible = !window.Side.IsVisible);
        Help = new("Keys", "?", window.ToggleHelp);
        _exports = new("Export as")
        {
            Children = [.. Plotter.Formats.Select(format =>
                new Choice($"{format.ToUpperInvariant()}…", () => dialogs.Export(format)))],
        };
        _files =
        [
            new("New model", "Ctrl+N", () =>
            {
                session.Show(new(new ModelScene { Model = new() { Text = Blank } }));
                window.Side.Edit(true);
            }),
            new("Open…", "Ctrl+O", dialogs.Open),
            new("Save", "Ctrl+S", dialogs.Save),
            new("Save the scene as…", "Ctrl+Shift+S", dialogs.SaveSceneAs),
            new("Save the model as…", "Ctrl+M", dialogs.SaveModelAs),
            new("Read the file again", "Ctrl+R", session.Reload),
            new("Export a picture…", "Ctrl+P", () => dialogs.Export("png")),
            new("Add a scene after this", "Ctrl+D", session.AddScene),
            new("Quit", "Ctrl+Q", window.Close),
        ];
        Groups =
        [
            ("Time", [
                Play, Replay,
                new("Step back", "Left", () => Step(-1)), new("Step forward", "Right", () => Step(1)),
                new("To the start", "Home", () => Playback?.Seek(0)), new("To the end", "End", () => Step(100)),
                new("Slower", "[", () => Playback?.SetSpeed(Playback.Speed / 2)),
                new("Faster", "]", () => Playback?.SetSpeed(Playback.Speed * 2)),
            ]),
            ("Exploring", [
                new("Edit the model", "Ctrl+E", () => window.Side.Edit(!window.Side.IsEditing)),
                ForWorkspace("Pin this run", 'p'), ForWorkspace("Clear pins and orbits", 'c'),
                ForWorkspace("A second start nearby", 'b'),
                ForWorkspace("Nullclines", 'n'), ForWorkspace("Log scale", 'l'),
                new("Reset the views", "0", window.Figure.Gestures.ResetViews),
            ]),
            ("Data", [
                ForWorkspace("Fit, or replay a forecast's fit", 'f'), ForWorkspace("Measures a week earlier", 'w'),
                ForWorkspace("Hide counts after the cut-off", 'h'),
            ]),
            ("Lecturing", [Next, Previous, Present, new("Leave", "Esc", window.Escape), Side, Theme, Help]),
            ("Files", _files),
        ];
    }

    public Shortcut Play { get; }

    public Shortcut Replay { get; }

    public Shortcut Next { get; }

    public Shortcut Previous { get; }

    public Shortcut Present { get; }

    public Shortcut Theme { get; }

    public Shortcut Side { get; }

    public Shortcut Help { get; }

    public IReadOnlyList<(string Title, Shortcut[] Shortcuts)> Groups { get; }

    private Playback? Playback => _session.Workspace.Playback;

    public Shortcut? Find(KeyEventArgs key) =>
        Groups.SelectMany(group => group.Shortcuts).FirstOrDefault(shortcut => shortcut.KeyText == NameOf(key));

    public List<Choice> FileMenu() =>
    [
        .. _files[..^2].Select(shortcut => shortcut.ToChoice()),
        _exports,
        Choice.Separator,
        _files[^2].ToChoice(),
        new("Remove this scene", _session.Lecture.Slides.Count > 1 ? _session.RemoveScene : null),
        Choice.Separator,
        _files[^1].ToChoice(),
    ];

    public List<Choice> ModelMenu() =>
    [
        new("Forecast from case counts")
        {
            Children =
            [
                .. Sample.All.Select(sample => new Choice(sample.Title, () => _session.Open(sample.Location))),
                Choice.Separator,
                new("Open a case file…", _dialogs.OpenCases),
            ],
        },
        Choice.Separator,
        .. from entry in _session.Catalogue
           let slide = new Slide(new ModelScene { Model = new() { Name = entry.Name } })
           select new Choice($"{entry.Title}\t{entry.Name}", () => _session.Show(slide), entry.Name == _session.Workspace.Name),
    ];

    public List<Choice> GalleryMenu() =>
        [.. Gallery.Lecture.Slides
            .Select((slide, index) => new Choice(slide.Scene.Title ?? slide.Reference!, () => _session.ShowGallery(index)))];

    /// <summary>
    /// A key's name. Signs go by what they type, so that they work on any keyboard; a Mac's Command counts as Ctrl.
    /// </summary>
    private static string NameOf(KeyEventArgs key) => key.Key switch
    {
        _ when key.KeySymbol is "?" or "[" or "]" or "0" => key.KeySymbol,

        // AltGr, which types signs on many keyboards, comes as Ctrl and Alt.
        _ when key.KeyModifiers.HasFlag(KeyModifiers.Alt) => "",
        _ when (key.KeyModifiers & (KeyModifiers.Control | KeyModifiers.Meta)) != 0 =>
            $"Ctrl+{(key.KeyModifiers.HasFlag(KeyModifiers.Shift) ? "Shift+" : "")}{key.Key}",
        Key.PageDown => "PageDown",
        Key.PageUp => "PageUp",
        Key.Escape => "Esc",
        Key.F11 => "F5",
        Key.F1 => "?",
        var plain => plain.ToString(),
    };

    private Shortcut ForWorkspace(string name, char key) =>
        new(name, char.ToUpperInvariant(key).ToString(), () => _session.Workspace.Press(key));

    private void Step(int hundredths) => Playback?.Seek(Playback.Elapsed + hundredths * Playback.Window / 100);
}
