using Avalonia.Input;
using Siru.CaseData;
using Siru.Documents.SceneFiles;
using Siru.Documents.Scenes;
using Siru.Documents.Sessions;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;
using Siru.Figures.Export;

namespace Siru.Viewer.Shell;

/// <summary>Something that the user can ask for.</summary>
/// <param name="Name">What menus and the list of keys call it.</param>
/// <param name="KeyText">Its key, as <see cref="Shortcuts.NameOf(KeyEventArgs)"/> gives it.</param>
/// <param name="Run">What it does.</param>
internal sealed record Shortcut(string Name, string KeyText, Action Run)
{
    /// <summary>For something that waits on the user. A fault in it is raised on the window's thread.</summary>
    public Shortcut(string name, string keyText, Func<Task> run) : this(name, keyText, Starting(run))
    {
    }

    /// <summary>Whether a menu offers it now.</summary>
    public Func<bool> IsPossible { get; init; } = () => true;

    /// <summary>Whether its key works even while text is being typed.</summary>
    public bool IsGlobal => KeyText.StartsWith("Ctrl+", StringComparison.Ordinal) || KeyText is "Esc" or ['F', _, ..];

    public static Action Starting(Func<Task> work) => async () => await work();

    public Choice ToChoice() => new($"{Name}\t{KeyText}", IsPossible() ? Run : null);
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
    private readonly Shortcut[] _history;
    private readonly Shortcut[] _scenes;
    private readonly Shortcut[] _opening;
    private readonly Shortcut[] _saving;
    private readonly Shortcut[] _whilePresenting;
    private readonly Shortcut _quit;

    public Shortcuts(MainWindow window, Session session)
    {
        _session = session;
        var (document, filing) = (session.Document, session.Filing);
        Play = new("Play or pause", "Space", () => Playback?.Toggle());
        Replay = new("Play from the start", "R", () => Playback?.Replay());
        Next = new("Next scene", "PageDown", () => document.GoTo(document.Index + 1));
        Previous = new("Previous scene", "PageUp", () => document.GoTo(document.Index - 1));
        Present = new("Present", "F5", () => session.Look = session.Look with { IsPresenting = !session.Look.IsPresenting });
        Theme = new("Light or dark", "T", session.SwitchTheme);
        Side = new("Show or hide the side", "S", () => window.Side.IsVisible = !window.Side.IsVisible);
        Help = new("Keys", "?", window.ToggleHelp);
        Duplicate = new("Duplicate the scene", "Ctrl+D", () => document.Duplicate(document.Index));
        Retitle = new("Edit the title and caption", "F2", () => window.Heading.Open(atCaption: false));
        Save = new("Save", "Ctrl+S", filing.SaveAsync);
        _quit = new("Quit", "Ctrl+Q", window.QuitAsync);
        _history =
        [
            new("Undo", "Ctrl+Z", document.Undo) { IsPossible = () => document.CanUndo },
            new("Redo", "Ctrl+Shift+Z", document.Redo) { IsPossible = () => document.CanRedo },
        ];
        _scenes =
        [
            Retitle,
            Duplicate,
            Moving("Move the scene earlier", "Ctrl+PageUp", -1),
            Moving("Move the scene later", "Ctrl+PageDown", 1),
            new("Delete the scene", "Delete", () => session.RemoveScene(document.Index))
            {
                IsPossible = () => document.Count > 1,
            },
        ];
        _opening =
        [
            new("New model", "Ctrl+N", () =>
            {
                filing.Show(new(new ModelScene { Model = new() { Text = Blank } }));
                window.Side.Edit(true);
            }),
            new("Open…", "Ctrl+O", () => filing.OpenAsync()),
        ];
        _saving =
        [
            Save,
            new("Save as…", "Ctrl+Shift+S", () => filing.SaveAsAsync()),
            new("Save the model as…", "Ctrl+M", filing.SaveModelAsAsync)
            {
                IsPossible = () => session.Workspace.Editor is not null,
            },
            new("Read the file again", "Ctrl+R", filing.Reload)
            {
                IsPossible = () => (document.Path ?? filing.Models.Path) is not null,
            },
            new("Export a picture…", "Ctrl+P", () => session.Exports.ExportSceneAsync("png", session.Look)),
        ];

        // A presenter's remote sends B or a full stop to blank the screen.
        var blank = new Shortcut("Blank the screen (presenting)", "B", () => { window.IsBlank = true; });
        _whilePresenting = [blank, blank with { KeyText = "." }];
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
            ("Lecturing", [Next, Previous, Present, new("Leave", "Esc", window.Escape), blank, Side, Theme, Help]),
            ("Scenes", [.. _history, .. _scenes]),
            ("Files", [.. _opening, .. _saving, _quit]),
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

    public Shortcut Duplicate { get; }

    public Shortcut Retitle { get; }

    public Shortcut Save { get; }

    public IReadOnlyList<(string Title, Shortcut[] Shortcuts)> Groups { get; }

    private Playback? Playback => _session.Workspace.Playback;

    /// <summary>Shift gives a letter its usual meaning where presenting has taken it.</summary>
    public Shortcut? Find(KeyEventArgs key) =>
        (_session.Look.IsPresenting && key.KeyModifiers == KeyModifiers.None ? _whilePresenting : [])
        .Concat(Groups.SelectMany(group => group.Shortcuts)).FirstOrDefault(shortcut => shortcut.KeyText == NameOf(key));

    public List<Choice> SceneMenu() => Menu(_scenes);

    public List<Choice> JumpMenu() => [.. _session.Document.Lecture.Slides.Select((slide, index) => new Choice(
        $"{index + 1}  {_session.NameOf(slide.Scene)}", () => _session.Document.GoTo(index), index == _session.Document.Index))];

    public List<Choice> FileMenu() =>
    [
        .. Menu(_opening),
        new("Open recent") { Children = [.. RecentMenu()] },
        .. Menu(_saving),
        new("Export as") { Children = [.. ExportMenu()] },
        Choice.Separator,
        .. Menu(_history),
        Choice.Separator,
        .. SceneMenu(),
        Choice.Separator,
        _quit.ToChoice(),
    ];

    public List<Choice> ModelMenu() =>
    [
        new("Forecast from case counts")
        {
            Children =
            [
                .. Sample.All.Select(sample => Opening(sample.Title, sample.Location)),
                Choice.Separator,
                new("Open a case file…", Shortcut.Starting(_session.Filing.OpenCasesAsync)),
            ],
        },
        Choice.Separator,
        .. from entry in _session.Catalogue
           let slide = new Slide(new ModelScene { Model = new() { Name = entry.Name } })
           select new Choice(
               $"{entry.Title}\t{entry.Name}", () => _session.Filing.Show(slide), entry.Name == _session.Workspace.Name),
    ];

    public List<Choice> GalleryMenu() =>
        [.. Gallery.Lecture.Slides
            .Select((slide, index) => new Choice(slide.Scene.Title ?? slide.Reference!, () => _session.ShowGallery(index)))];

    /// <summary>
    /// A key's name. Signs go by what they type, so that they work on any keyboard; a Mac's Command counts as Ctrl.
    /// </summary>
    private static string NameOf(KeyEventArgs key) => key.Key switch
    {
        _ when key.KeySymbol is "?" or "[" or "]" or "0" or "." => key.KeySymbol,

        // AltGr, which types signs on many keyboards, comes as Ctrl and Alt.
        _ when key.KeyModifiers.HasFlag(KeyModifiers.Alt) => "",
        Key.Y when key.KeyModifiers == KeyModifiers.Control => "Ctrl+Shift+Z",
        _ when (key.KeyModifiers & (KeyModifiers.Control | KeyModifiers.Meta)) != 0 =>
            $"Ctrl+{(key.KeyModifiers.HasFlag(KeyModifiers.Shift) ? "Shift+" : "")}{NameOf(key.Key)}",
        var plain => NameOf(plain),
    };

    private static string NameOf(Key key) => key switch
    {
        Key.PageDown => "PageDown",
        Key.PageUp => "PageUp",
        Key.Escape => "Esc",
        Key.F11 => "F5",
        Key.F1 => "?",
        var plain => plain.ToString(),
    };

    private static List<Choice> Menu(Shortcut[] shortcuts) => [.. shortcuts.Select(shortcut => shortcut.ToChoice())];

    private IEnumerable<Choice> RecentMenu()
    {
        var unsaved = (_session.Recovery?.Abandoned ?? []).Take(5).Select(path => new Choice(
            $"Unsaved work\t{File.GetLastWriteTime(path):d MMM, HH:mm}",
            Shortcut.Starting(() => _session.Recovery!.OfferAsync(path))));
        return _session.Preferences.Recent
            .Select(path => Opening($"{Path.GetFileName(path)}\t{Path.GetFileName(Path.GetDirectoryName(path))}", path))
            .Concat(unsaved);
    }

    private IEnumerable<Choice> ExportMenu() =>
    [
        .. Plotter.Formats.Select(format => Exporting($"{format.ToUpperInvariant()}…", format)),
        .. VideoFile.Formats.Select(format =>
            Exporting($"{format.ToUpperInvariant()} video…{(VideoFile.Ffmpeg is null ? "\tneeds ffmpeg" : "")}", format)),
        Choice.Separator,
        new("All scenes as one PDF…", Shortcut.Starting(() => _session.Exports.ExportLectureAsync(_session.Look))),
    ];

    private Choice Exporting(string text, string format) =>
        new(text, Shortcut.Starting(() => _session.Exports.ExportSceneAsync(format, _session.Look)));

    private Choice Opening(string text, string name) => new(text, Shortcut.Starting(() => _session.Filing.OpenAsync(name)));

    private Shortcut Moving(string name, string key, int by)
    {
        var document = _session.Document;
        return new(name, key, () => document.Move(document.Index, document.Index + by))
        {
            IsPossible = () => document.Index + by >= 0 && document.Index + by < document.Count,
        };
    }

    private Shortcut ForWorkspace(string name, char key) =>
        new(name, char.ToUpperInvariant(key).ToString(), () => _session.Workspace.Press(key));

    private void Step(int hundredths) => Playback?.Seek(Playback.Elapsed + hundredths * Playback.Window / 100);
}
