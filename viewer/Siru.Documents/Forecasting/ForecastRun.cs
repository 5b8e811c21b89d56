using Siru.Client;
using Siru.Documents.Workspaces;
using Siru.V1;

namespace Siru.Documents.Forecasting;

/// <summary>One forecast, kept up with its request. The last one stays in view while the search for the next converges.</summary>
internal sealed class ForecastRun : IDisposable
{
    private static readonly TimeSpan ReplayTime = TimeSpan.FromSeconds(4);

    private readonly SiruClient _client;
    private readonly Action _arrived;
    private readonly Feed<ForecastRequest> _feed;
    private readonly Feed<object> _replay;
    private (Outlook Outlook, List<SearchStep> Steps)? _last;

    public ForecastRun(SiruClient client, Workspace workspace, Action arrived)
    {
        (_client, _arrived) = (client, arrived);
        _feed = workspace.AddFeed<ForecastRequest>(FetchAsync);
        _replay = workspace.AddFeed<object>((_, cancellation) => ReplayAsync(cancellation));

        // Long enough for most fits to finish, so that a cut-off on the move shows whole forecasts on its way.
        _feed.Grace = TimeSpan.FromMilliseconds(600);
    }

    /// <summary>The newest finished forecast of these counts, which may answer an earlier request.</summary>
    public Outlook? Outlook => _feed.Failure is null ? _last?.Outlook : null;

    /// <summary>Whether <see cref="Outlook"/> is about to be replaced.</summary>
    public bool IsStale => _feed.IsBusy || _replay.IsBusy;

    /// <summary>The improvements so far of a search that is under way or being replayed, the best last.</summary>
    public IReadOnlyList<SearchStep> Search { get => IsStale ? field : []; private set; } = [];

    public SiruException? Refusal => _feed.Failure;

    public void Want(ForecastRequest? request)
    {
        if (Equals(request, _feed.Request))
        {
            return;
        }

        if (request is null || _feed.Request?.Cases.Equals(request.Cases) != true)
        {
            _last = null;
        }

        Search = _last is null || !_feed.IsBusy ? [] : Search;
        _replay.Want(null);
        _feed.Want(request);
    }

    /// <summary>Shows the last search again, slowly: it is usually over before anyone has seen it.</summary>
    public void Replay() => _replay.Want(_feed.IsBusy || Outlook is null ? null : new());

    public void Dispose()
    {
        _feed.Dispose();
        _replay.Dispose();
    }

    private async Task FetchAsync(ForecastRequest request, CancellationToken cancellation)
    {
        List<SearchStep> steps = [];
        await foreach (var message in _client.ForecastAsync(request, cancellation))
        {
            if (request != _feed.Request && _feed.Request?.Cases.Equals(request.Cases) != true)
            {
                return;
            }

            if (message.Result is { } result)
            {
                (_last, Search) = ((new(result), steps), []);
            }
            else if (message.Progress is { Best: { } best } progress)
            {
                steps.Add(new(CaseFit.Of(best), progress.Stage, progress.Evaluations));
                Search = steps;
            }

            _arrived();
        }
    }

    private async Task ReplayAsync(CancellationToken cancellation)
    {
        var steps = _last?.Steps ?? [];
        for (int count = 1; count <= steps.Count && !_feed.IsBusy; count++)
        {
            Search = steps[..count];
            _arrived();

            // The first improvements are the large ones, and get most of the time.
            await Task.Delay(ReplayTime * (Math.Log(1 + 1.0 / count) / Math.Log(1 + steps.Count)), cancellation);
        }
    }
}

/// <summary>A fit that was the best so far, after a number of runs of the model.</summary>
internal sealed record SearchStep(CaseFit Fit, ForecastStage Stage, long Evaluations);
