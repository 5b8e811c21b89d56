using Siru.Client;
using Siru.Documents.SceneFiles;
using Siru.Documents.Scenes;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;
using Siru.V1;

namespace Siru.Documents.Sessions;

/// <summary>All that a window shows, without the window: a document, a look, and what the user is told or asked.</summary>
internal sealed class Session : IDisposable
{
    private readonly SiruClient _client;
    private readonly SynchronizationContext? _context = SynchronizationContext.Current;
    private readonly Feed<ListModelsRequest> _catalogue;
    private readonly string? _userFolder;
    private readonly HashSet<string> _faults = [];
    private volatile bool _isReachable = true;
    private bool _hasQuit;

    /// <param name="client">The server.</param>
    /// <param name="lecture">What is open at first.</param>
    /// <param name="look">How it is shown at first.</param>
    /// <param name="dialogs">Asks for the names of files.</param>
    /// <param name="userFolder">Where unsaved work and preferences are kept. With null nothing is.</param>
    public Session(SiruClient client, Lecture lecture, Look look, IFileDialogs dialogs, string? userFolder = null)
    {
        (_client, Look, Dialogs, _userFolder) = (client, look, dialogs, userFolder);
        client.ReachabilityChanged += OnReachability;
        (Document, Notices, Preferences) = (new(client, lecture), new(Notify), new(userFolder));
        var shown = Workspace;
        Document.Changed += () =>
        {
            // What was said of one scene does not follow the lecture to the next.
            if (shown != Workspace)
            {
                shown = Workspace;
                Notices.Dismiss();
            }

            Notify();
        };
        Filing = new(Document, Notices, Preferences, dialogs);
        Exports = new(client, Document, Filing, Notices);
        Recovery = userFolder is null ? null : new(Path.Combine(userFolder, "unsaved"), Document, Filing, Notices);
        _catalogue =
            new(async (_, cancellation) => Catalogue = (await client.ListModelsAsync(cancellation)).Models, Notify, _ => { });
        _catalogue.Want(new());
    }

    public event Action? Changed;

    public Document Document { get; }

    public Workspace Workspace => Document.Workspace;

    public Notices Notices { get; }

    public IFileDialogs Dialogs { get; }

    public Filing Filing { get; }

    public Exports Exports { get; }

    public Preferences Preferences { get; }

    public Recovery? Recovery { get; }

    public IReadOnlyList<CatalogueEntry> Catalogue { get; private set; } = [];

    public Look Look
    {
        get;
        set
        {
            field = value;
            Notify();
        }
    }

    /// <summary>The first fault in Siru itself that the session has lived through.</summary>
    public Exception? Fault { get; private set; }

    /// <summary>The one thing that the user most needs to be told, if any.</summary>
    public Notice? Notice
    {
        get
        {
            var report = Workspace.Report;
            return Notices.Remark
                ?? (!_isReachable ? new($"Waiting for the server at {_client.Address.Authority}. Drawing will resume by itself.")
                : report.Refusal is { } refusal ? new(Explain(refusal), IsError: true)
                : report.NaturalEnd is { } end ? new(end)
                : report.Failure is { } failure ? new(failure, IsError: true)
                : report.Warnings is [var warning, ..] ? new(warning)
                : null);
        }
    }

    public Figure Describe() => Workspace.Describe() is var figure && figure.Columns.Count == 0 && !_isReachable
        ? Figure.Saying($"Connecting to {_client.Address.Authority}…")
        : Look.Dress(figure);

    /// <summary>What the strip of scenes calls one.</summary>
    public string NameOf(Scene scene) => scene is ModelScene { Title: null or "", Model.Name: { } name }
        && Catalogue.FirstOrDefault(entry => entry.Name == name) is { } known ? known.Title : scene.Name();

    public void SwitchTheme()
    {
        Look = Look.InOtherTheme();
        Preferences.Remember(Look.Theme);
    }

    /// <summary>
    /// Goes to a scene of the gallery: within the lecture if that has it, and within the gallery if nothing is at stake.
    /// </summary>
    public void ShowGallery(int index)
    {
        var wanted = Gallery.Lecture.Slides[index];
        if (Document.Lecture.Slides.FindIndex(slide => (slide.Origin ?? slide).Reference == wanted.Reference) is >= 0 and var own)
        {
            Document.GoTo(own);
        }
        else if (Document is { Path: null, IsUnsaved: false })
        {
            Document.Replace(Gallery.Lecture, index);
        }
        else
        {
            Filing.Show(wanted);
        }
    }

    public void RemoveScene(int index)
    {
        if (Document.Count > 1)
        {
            Document.Remove(index);
            Notices.Say($"Scene {index + 1} is deleted. Ctrl+Z brings it back.");
        }
    }

    /// <summary>To be called a few times a second: follows files on disk, keeps unsaved work, and lets a remark pass.</summary>
    public void Poll()
    {
        if (!_hasQuit)
        {
            Recovery?.Poll();
            Notices.Poll();
            Filing.Poll();
        }
    }

    /// <summary>Offers the newest work that an earlier window left unsaved.</summary>
    public Task OfferUnsavedAsync() =>
        Recovery?.Abandoned.FirstOrDefault() is { } path ? Recovery.OfferAsync(path) : Task.CompletedTask;

    /// <summary>Whether the window may close: all is saved, or the user has let it go.</summary>
    public async Task<bool> QuitAsync()
    {
        _hasQuit = await Filing.MayDropAsync();
        if (_hasQuit)
        {
            Recovery?.Discard();
        }

        return _hasQuit;
    }

    /// <summary>Keeps unsaved work when the window ends unasked, and says where.</summary>
    public string? Rescue() => _hasQuit ? null : Recovery?.Keep();

    /// <summary>After a fault in Siru itself: keeps the work, and reports the fault if it is a new one.</summary>
    public void Survive(Exception fault)
    {
        Fault ??= fault;

        // One that comes with every frame would otherwise be reported with every frame.
        if (!_faults.Add($"{fault.GetType()}{fault.StackTrace?.Split('\n')[0]}") && Notices.Remark is not null)
        {
            return;
        }

        string?[] words = [$"Something went wrong inside Siru: {fault.Message}", Rescue(), Log(fault)];
        Notices.Say(string.Join('\n', words.OfType<string>()), isError: true);
    }

    public void Dispose()
    {
        Changed = null;
        _client.ReachabilityChanged -= OnReachability;
        _catalogue.Dispose();
        Exports.Dispose();
        Recovery?.Dispose();
        Document.Dispose();
    }

    /// <summary>A scene that is as its file has it can be mended there, so the line is named.</summary>
    private string Explain(SiruException refusal) =>
        !Document.IsUnsaved && refusal is InvalidRequestException { Violations: [var only] }
            && SceneFaults.PlaceOf(only, Document.Slide) is { } place
            ? $"{place}: {only.Description}"
            : Report.Explain(refusal);

    private string? Log(Exception fault)
    {
        try
        {
            string path = Path.Combine(_userFolder ?? throw new DirectoryNotFoundException(), "faults.log");
            Directory.CreateDirectory(_userFolder);
            File.AppendAllText(path, $"{DateTime.Now:s} {fault}\n\n");
            return $"The details are in {path}";
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            Console.Error.WriteLine(fault);
            return null;
        }
    }

    private void OnReachability(object? sender, bool isReachable)
    {
        _isReachable = isReachable;
        _context?.Post(_ => Notify(), null);
    }

    private void Notify() => Changed?.Invoke();
}
