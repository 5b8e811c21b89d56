using Siru.Client;
using Siru.Documents.Controls;
using Siru.Documents.Scenes;
using Siru.Figures.Description;
using Siru.Figures.Export;

namespace Siru.Documents.Workspaces;

/// <summary>
/// A scene at work: it asks the server for what the scene needs, and describes a figure and controls from what has arrived. It
/// knows nothing of the window, never blocks, and is used from one synchronization context only.
/// </summary>
internal abstract class Workspace : IDisposable
{
    private readonly List<IFeed> _feeds = [];
    private TaskCompletionSource? _nextChange;

    /// <summary>Raised when the figure, the controls or the report may have changed, other than by the playing of time.</summary>
    public event Action? Changed;

    /// <summary>
    /// Raised when the user has changed the scene, with the scene as it was. What follows by itself, such as the numbers of a
    /// file that was chosen, is no edit, and neither is the time cursor.
    /// </summary>
    public event Action<Scene>? Edited;

    /// <summary>The scene as it now stands, to be saved.</summary>
    public abstract Scene Scene { get; }

    /// <summary>What the picker of models shows.</summary>
    public abstract string Name { get; }

    /// <summary>The time cursor, if there is one.</summary>
    public virtual Playback? Playback => null;

    /// <summary>The text that can be edited, if there is one.</summary>
    public virtual ModelEditor? Editor => null;

    /// <summary>Whether something that the figure needs has yet to arrive.</summary>
    public virtual bool IsBusy => _feeds.Exists(feed => feed.IsBusy);

    public abstract Report Report { get; }

    /// <summary>Called for every frame, so it must be cheap: refer to arrays rather than build them.</summary>
    public abstract Figure Describe();

    /// <summary>The side controls with their present values. Called after each change.</summary>
    public abstract IReadOnlyList<Section> Controls();

    public abstract Table Tabulate();

    /// <summary>Takes another state of its scene, keeping the time cursor and whatever answers still hold.</summary>
    public abstract void Restore(Scene scene);

    /// <summary>Takes a key that the window has no use for, as the character that it types.</summary>
    public virtual void Press(char key)
    {
    }

    public Task SettleAsync(CancellationToken cancellation) => WaitWhileAsync(() => IsBusy, cancellation);

    /// <summary>Looks at a condition after each change, until it no longer holds.</summary>
    public async Task WaitWhileAsync(Func<bool> condition, CancellationToken cancellation)
    {
        while (condition())
        {
            await (_nextChange ??= new(TaskCreationOptions.RunContinuationsAsynchronously)).Task.WaitAsync(cancellation);
        }
    }

    /// <summary>Waits for the finished picture: everything computed, and played to its end unless the scene is paused.</summary>
    /// <exception cref="SiruException">The scene was refused.</exception>
    public async Task FinishAsync(CancellationToken cancellation)
    {
        await SettleAsync(cancellation);
        if (Playback is { IsPlaying: true } playback)
        {
            playback.Seek(playback.Window);
            await SettleAsync(cancellation);
        }

        if (Report.Refusal is { } refusal)
        {
            throw refusal;
        }
    }

    /// <summary>Makes a feed that counts towards <see cref="IsBusy"/> and ends with the workspace.</summary>
    public Feed<TRequest> AddFeed<TRequest>(Func<TRequest, CancellationToken, Task> fetch)
        where TRequest : class
    {
        var feed = new Feed<TRequest>(fetch, NotifyChanged, feed => _feeds.Remove(feed));
        _feeds.Add(feed);
        return feed;
    }

    public void NotifyChanged()
    {
        Changed?.Invoke();
        _nextChange?.SetResult();
        _nextChange = null;
    }

    public virtual void Dispose()
    {
        (Changed, Edited) = (null, null);
        _feeds.ToList().ForEach(feed => feed.Dispose());
    }

    protected void NotifyEdited(Scene before) => Edited?.Invoke(before);
}

/// <summary>What has gone wrong in a workspace.</summary>
/// <param name="Refusal">Why the scene, as it stands, cannot be computed at all.</param>
/// <param name="Failure">Why a computation ended early.</param>
/// <param name="Warnings">What the user should know besides.</param>
internal sealed record Report(SiruException? Refusal, string? Failure, IReadOnlyList<string> Warnings)
{
    /// <summary>The failure in calm words for a class, where it is only the end of a solution.</summary>
    public string? NaturalEnd { get; init; }

    /// <summary>Warnings that the figure and the controls show already, so that only a command need repeat them.</summary>
    public IReadOnlyList<string> Cautions { get; init; } = [];

    public static string Explain(SiruException refusal) => refusal is InvalidRequestException { Violations.Count: > 0 } invalid
        ? string.Join('\n', invalid.Violations.Select(violation => violation.Description))
        : refusal.Message;
}
