using Siru.Client;

namespace Siru.Documents.Workspaces;

internal interface IFeed : IDisposable
{
    bool IsBusy { get; }

    SiruException? Failure { get; }
}

/// <summary>
/// Keeps one thing fetched from the server for the newest request. One call is open at a time, so an old answer cannot overtake
/// a new one, and the requests that come while it is open shrink to the last of them.
/// </summary>
internal sealed class Feed<TRequest>(Func<TRequest, CancellationToken, Task> fetch, Action changed, Action<IFeed> ended) : IFeed
    where TRequest : class
{
    private CancellationTokenSource? _call;
    private bool _isOutdated;
    private bool _isIdling;
    private bool _isDisposed;

    /// <summary>
    /// How long an outdated call may go on, so that a slider which never rests still shows pictures on its way.
    /// </summary>
    public TimeSpan Grace { get; set; } = TimeSpan.FromMilliseconds(200);

    public TRequest? Request { get; private set; }

    public bool IsBusy => _call is not null && (_isOutdated || !_isIdling);

    /// <summary>Why the last call failed.</summary>
    public SiruException? Failure { get; private set; }

    /// <summary>Asks for something, unless an equal request was the last. Null asks for nothing.</summary>
    public void Want(TRequest? request)
    {
        if (_isDisposed || Equals(request, Request))
        {
            return;
        }

        Request = request;
        if (_call is null)
        {
            Serve();
        }
        else if (!_isOutdated || request is null)
        {
            _isOutdated = true;
            _call.CancelAfter(_isIdling || request is null ? TimeSpan.Zero : Grace);
        }
    }

    /// <summary>
    /// Within a fetch that has all that is needed for now, waits until more is. Meanwhile the feed is not busy.
    /// </summary>
    public async Task IdleAsync(Task untilNeeded)
    {
        _isIdling = true;
        changed();
        await (_isOutdated ? Task.FromException(new OperationCanceledException()) : untilNeeded);
        _isIdling = false;
    }

    public void Dispose()
    {
        Want(null);
        _isDisposed = true;
        ended(this);
    }

    // Not a Task, so that a fault in a fetch is raised as unhandled rather than lost. The next request is served all the same.
    private async void Serve()
    {
        try
        {
            await FetchNewestAsync();
        }
        finally
        {
            _call = null;
            changed();
        }
    }

    private async Task FetchNewestAsync()
    {
        do
        {
            using var call = _call = new();
            (_isOutdated, _isIdling) = (false, false);
            try
            {
                // Yielding first keeps a fetch that needs no wait from calling back into whoever asked for it.
                await Task.Yield();
                if (Request is { } request && !_isOutdated)
                {
                    await fetch(request, call.Token);
                }

                Failure = null;
            }
            catch (SiruException failure)
            {
                Failure = _isOutdated ? null : failure;
            }
            catch (Exception failure) when (_isOutdated && failure is (OperationCanceledException or ObjectDisposedException))
            {
                // The next request takes its place.
            }

            if (_isOutdated)
            {
                changed();
            }
        }
        while (_isOutdated);
    }
}
