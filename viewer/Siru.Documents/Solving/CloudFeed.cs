using Google.Protobuf;
using Siru.Client;
using Siru.Documents.Models;
using Siru.Documents.Scenes;
using Siru.Documents.Workspaces;
using Siru.V1;

namespace Siru.Documents.Solving;

/// <summary>
/// A cloud of particles, from the ensemble call. Its snapshots come a reel at a time, the one at the cursor and the next, so
/// the room it takes does not depend on the length of the run and any moment can be sought.
/// </summary>
internal sealed class CloudFeed
{
    private const int ReelCount = 24;
    private const int FramesPerReel = 40;

    private readonly SiruClient _client;
    private readonly Playback _playback;
    private readonly Action _arrived;
    private readonly Feed<Order> _feed;
    private readonly Dictionary<string, double[]> _positions = [];
    private Order? _order;
    private Reel? _shown;
    private Reel? _spare;

    public CloudFeed(SiruClient client, PlannedWorkspace workspace, Action pace)
    {
        (_client, _playback) = (client, workspace.Playback);
        _arrived = () =>
        {
            pace();
            workspace.NotifyChanged();
        };
        _feed = workspace.AddFeed<Order>(FetchAsync);
        _playback.Moved += Wind;
    }

    public SiruException? Refusal => _feed.Failure;

    /// <summary>How far the cloud lets the playback go.</summary>
    public double Available
    {
        get
        {
            if (_order is null || Refusal is not null)
            {
                return double.PositiveInfinity;
            }

            int reels = !Holds(_shown, CurrentReel) ? 0 : CurrentReel + (Holds(_spare, CurrentReel + 1) ? 2 : 1);

            // A hair more, so that rounding cannot keep the cursor from entering the next reel.
            return _order.Length * reels / ReelCount * (1 + 1e-9);
        }
    }

    private int CurrentReel => _order is null ? 0 : Math.Min(ReelCount - 1, (int)(_playback.Elapsed / _order.Length * ReelCount));

    public void Follow(RunPlan plan)
    {
        var axes = plan.Panels.Where(plan.CanHoldCloud).SelectMany(panel => panel.Variables).Distinct().ToList();
        if (plan.Scene.Cloud is { } cloud && !plan.IsEndless && plan.Start != plan.End && axes.Count > 0)
        {
            var run = plan.From(ModelScene.NoValues);
            run.Outputs.Clear();
            run.Outputs.AddRange(axes);
            var states = axes.Intersect(plan.Model.States).DefaultIfEmpty(plan.Model.States[0]).ToList();
            var centre = new MemberList { Names = { states }, Values = { states.Select(plan.ValueOf) } };
            _order = new(run, centre, cloud, plan.Model.Description.Flows.Count > 0, plan.Window, 0);
        }
        else
        {
            (_order, _shown, _spare) = (null, null, null);
        }

        Wind();
    }

    /// <summary>
    /// Each particle's value of a variable at the cursor. They are in the order of their first state at the start.
    /// </summary>
    public ReadOnlyMemory<double> Positions(string name)
    {
        if (_shown is not { } reel || reel.Order.Run.Outputs.IndexOf(name) is not (>= 0 and var output))
        {
            return default;
        }

        int count = reel.Order.Cloud.Count;
        double place = Math.Clamp(_playback.Elapsed / reel.Order.Length * ReelCount - reel.Order.Index, 0, 1) * FramesPerReel;
        int frame = Math.Min((int)place, FramesPerReel - 1);
        if (_positions.GetValueOrDefault(name) is not { } positions || positions.Length != count)
        {
            positions = _positions[name] = new double[count];
        }

        ReadOnlySpan<double> before = reel.Frame(frame, output), after = reel.Frame(frame + 1, output);
        for (int i = 0; i < count; i++)
        {
            positions[i] = before[i] + (after[i] - before[i]) * (place - frame);
        }

        return positions;
    }

    private bool Holds(Reel? reel, int index) =>
        reel is not null && _order is not null && reel.Order == _order with { Index = index };

    private void Wind()
    {
        int current = CurrentReel;
        if (Holds(_spare, current))
        {
            (_shown, _spare) = (_spare, _shown);
            _arrived();
        }

        bool looksAhead = Holds(_shown, current) && current + 1 < ReelCount;
        _feed.Want(_order is null ? null : _order with { Index = looksAhead ? current + 1 : current });
    }

    private async Task FetchAsync(Order order, CancellationToken cancellation)
    {
        if (_shown?.Order == order || _spare?.Order == order)
        {
            return;
        }

        int size = (FramesPerReel + 1) * order.Run.Outputs.Count * order.Cloud.Count;
        var reel = new Reel(order, _spare?.Values.Length == size ? _spare.Values : new double[size]);
        _spare = null;
        await Task.Run(() => FillAsync(reel, cancellation), cancellation);

        // Even a reel that a slider has outdated is nearer the truth than the one before it.
        (_shown, _spare) = _order is null ? (null, null) : order.Index == CurrentReel ? (reel, _shown) : (_shown, reel);
        Wind();
        _arrived();
    }

    private async Task FillAsync(Reel reel, CancellationToken cancellation)
    {
        var (order, run) = (reel.Order, reel.Order.Run);
        double[] times = [.. Enumerable.Range(order.Index * FramesPerReel, FramesPerReel + 1)
            .Select(frame => double.Lerp(run.StartTime, run.EndTime, frame / (double)(ReelCount * FramesPerReel)))];
        var request = new SweepRequest
        {
            Model = run.Model,
            Preset = run.Preset,
            Values = { run.Values },
            StartTime = run.StartTime,
            EndTime = times[^1],
            Outputs = { run.Outputs },
            Solver = run.Solver,
            List = Scatter(order),
            SnapshotTimes = { times },
        };

        int count = order.Cloud.Count, skipped = order.Centre.Names.Count + run.Outputs.Count;
        int kept = times.Length * run.Outputs.Count;
        await foreach (var message in _client.SweepAsync(request, cancellation))
        {
            var rows = message.Chunk is { } chunk ? UnsafeCollectionOperations.AsSpan(chunk.Values) : [];
            for (int member = (int)(message.Chunk?.FirstMember ?? 0); !rows.IsEmpty; member++, rows = rows[(skipped + kept)..])
            {
                for (int column = 0; column < kept; column++)
                {
                    reel.Values[column * count + member] = rows[skipped + column];
                }
            }
        }
    }

    /// <summary>The same starts every time: even along the first state, and at random along the others.</summary>
    private static MemberList Scatter(Order order)
    {
        var random = new Random(1);
        var members = new MemberList { Names = { order.Centre.Names } };
        for (int member = 0; member < order.Cloud.Count; member++)
        {
            foreach (var (index, centre) in order.Centre.Values.Index())
            {
                double offset = 2 * (index == 0 ? (member + 0.5) / order.Cloud.Count : random.NextDouble()) - 1;
                double value = centre + offset * order.Cloud.Spread * (centre == 0 ? 1 : Math.Abs(centre));
                members.Values.Add(order.IsPopulation ? Math.Abs(value) : value);
            }
        }

        return members;
    }

    private sealed record Order(SimulateRequest Run, MemberList Centre, Cloud Cloud, bool IsPopulation, double Length, int Index);

    private sealed record Reel(Order Order, double[] Values)
    {
        public ReadOnlySpan<double> Frame(int frame, int output) =>
            Values.AsSpan((frame * Order.Run.Outputs.Count + output) * Order.Cloud.Count, Order.Cloud.Count);
    }
}
