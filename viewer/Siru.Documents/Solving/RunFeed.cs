using Google.Protobuf;
using Siru.Client;
using Siru.Documents.Models;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;
using Siru.V1;

namespace Siru.Documents.Solving;

/// <summary>One run, kept up with its request. The last picture stays until the next has caught up with it.</summary>
internal sealed class RunFeed : IDisposable
{
    private readonly SiruClient _client;
    private readonly Playback _playback;
    private readonly Action _arrived;
    private readonly Feed<Order> _feed;

    public RunFeed(SiruClient client, Workspace workspace, Playback playback, Action arrived)
    {
        (_client, _playback, _arrived) = (client, playback, arrived);
        _feed = workspace.AddFeed<Order>(FetchAsync);
    }

    public Trajectory Trajectory { get; private set; } = Trajectory.Empty;

    public SimulateRequest? Request => _feed.Request?.Request;

    /// <summary>Its model, if that or its preset is not the scene's.</summary>
    public ModelInfo? Model { get => _feed.Request is { IsForeign: true } ? field : null; private set; }

    /// <summary>The families that its requests ask for, which it adds up.</summary>
    public IReadOnlyList<Family> Families { get; set; } = [];

    public bool IsBusy => _feed.IsBusy;

    public SiruException? Refusal => _feed.Failure;

    public string? Failure => Trajectory.Summary is { Outcome: > RunOutcome.Stopped } summary ? summary.Message : null;

    /// <param name="request">The run.</param>
    /// <param name="isForeign">Whether it has a model or preset of its own. What that model lacks is then left out.</param>
    /// <param name="epoch">Changing it starts an unchanged run again.</param>
    public void Want(SimulateRequest request, bool isForeign = false, int epoch = 0) =>
        _feed.Want(new(request, isForeign, epoch, string.Join(' ', Families.Select(family => family.Name))));

    public void Dispose() => _feed.Dispose();

    private async Task FetchAsync(Order order, CancellationToken cancellation)
    {
        var (request, families) = order.IsForeign ? await AdaptAsync(order.Request, cancellation) : (order.Request, Families);
        var next = Trajectory.Empty;
        bool isEndless = double.IsInfinity(request.EndTime);
        await foreach (var message in _client.SimulateAsync(request, cancellation))
        {
            if (message.Header is { } header)
            {
                next = new([.. header.Columns], families);
                continue;
            }

            if (message.Warning is { } warning)
            {
                next.Warnings.Add(warning);
                continue;
            }

            if (message.Chunk is { } chunk)
            {
                next.Append(UnsafeCollectionOperations.AsSpan(chunk.Values));
            }
            else if (message.Summary is { } summary)
            {
                next.Summary = summary;
            }

            Survey(next, isEndless);
            if (message.Summary?.Outcome == RunOutcome.BlowUp)
            {
                next.SurveyBeforeBlowUp();
            }

            if (next.Summary is not null || Trajectory.Count == 0 || Trajectory == next || isEndless
                || (next.Count - 1) * request.SampleInterval > Math.Max(_playback.Elapsed, _playback.Window / 2))
            {
                Trajectory = next;
                _arrived();
            }

            // Not reading is what slows the server down to the pace of the picture.
            while (isEndless && next.Summary is null
                && Math.Abs(next.LastTime - request.StartTime) > _playback.Furthest + _playback.Window)
            {
                await _feed.IdleAsync(_playback.NextMoveAsync(cancellation));
                Survey(next, isEndless);
            }

            if (isEndless)
            {
                next.Drop((int)Math.Max(0, Samples.IndexOf(next.Times.Span, _playback.TimeAt(_playback.Earliest)) - 1));
            }

            // Messages that are already here would otherwise keep the window's thread for as long as they last.
            await Task.Yield();
        }
    }

    /// <summary>Axes fit all of a run that ends, and an endless one as far as it has been played.</summary>
    private void Survey(Trajectory run, bool isEndless)
    {
        double seen = _playback.TimeAt(Math.Max(_playback.Furthest, _playback.Window));
        run.Survey(isEndless && run.Summary is null ? (int)Samples.IndexOf(run.Times.Span, seen) + 1 : run.Count);
    }

    private async Task<(SimulateRequest, IReadOnlyList<Family>)> AdaptAsync(
        SimulateRequest request, CancellationToken cancellation)
    {
        if (await ModelInfo.FetchAsync(_client, request.Model, "", cancellation) is not { } model)
        {
            return (request, []);
        }

        var adapted = request.Clone();
        adapted.Preset = model.HasPreset(request.Preset) ? request.Preset : "";
        Model = await ModelInfo.FetchAsync(_client, request.Model, adapted.Preset, cancellation);
        adapted.Outputs.Clear();
        var families = Families.Select(family => model.FamilyNamed(family.Name)).OfType<Family>().ToList();
        adapted.Outputs.AddRange(request.Outputs.Where(name => model.Has(name) && model.FamilyNamed(name) is null)
            .Union(families.SelectMany(family => family.Shown)));
        request.Values.Keys.Where(name => !model.CanSet(name)).ToList().ForEach(name => adapted.Values.Remove(name));
        return (adapted, families);
    }

    private sealed record Order(SimulateRequest Request, bool IsForeign, int Epoch, string Families);
}
