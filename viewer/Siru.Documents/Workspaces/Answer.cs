using Siru.Client;

namespace Siru.Documents.Workspaces;

/// <summary>The newest answer to a single call, with the request that it answers.</summary>
internal sealed class Answer<TRequest, TResponse> : IFeed
    where TRequest : class
    where TResponse : class
{
    private readonly Feed<TRequest> _feed;
    private (TRequest Request, TResponse Response)? _last;

    public Answer(Workspace workspace, Func<TRequest, CancellationToken, Task<TResponse>> call) =>
        _feed =
            workspace.AddFeed<TRequest>(async (request, cancellation) => _last = (request, await call(request, cancellation)));

    /// <summary>Null if nothing is wanted, nothing has come yet, or the last call failed.</summary>
    public (TRequest Request, TResponse Response)? Last => _feed is { Request: not null, Failure: null } ? _last : null;

    public bool IsBusy => _feed.IsBusy;

    public SiruException? Failure => _feed.Failure;

    public void Want(TRequest? request)
    {
        _last = _feed.Request is null ? null : _last;
        _feed.Want(request);
    }

    public void Dispose() => _feed.Dispose();
}
