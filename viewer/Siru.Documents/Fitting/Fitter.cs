using System.Collections.Immutable;
using Siru.Client;
using Siru.Documents.Data;
using Siru.Documents.Models;
using Siru.Documents.Scenes;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;
using Siru.V1;
using Interval = Siru.Figures.Description.Interval;

namespace Siru.Documents.Fitting;

/// <summary>
/// Fits a scene's model to its data. Each better fit goes to the scene's values, so the sliders and curves move as it converges.
/// Any other change to what the fit rests on ends it, so that the user's newest value wins.
/// </summary>
internal sealed class Fitter
{
    private readonly SiruClient _client;
    private readonly PlannedWorkspace _workspace;
    private readonly Overlay _overlay;
    private readonly Feed<FitRequest> _feed;
    private ImmutableSortedDictionary<string, double>? _before;
    private object? _basis;
    private string? _obstacle;

    public Fitter(SiruClient client, PlannedWorkspace workspace, Overlay overlay)
    {
        (_client, _workspace, _overlay) = (client, workspace, overlay);
        _feed = workspace.AddFeed<FitRequest>(FetchAsync);
    }

    public bool IsRunning => _feed is { IsBusy: true, Request: not null };

    /// <summary>The fit's latest message, for as long as the scene stands as the fit left it.</summary>
    public FitResponse? Last { get; private set; }

    public bool CanUndo => _before is not null;

    /// <summary>Why the last fit gave nothing.</summary>
    public string? Failure => _obstacle
        ?? (_feed is { Request: not null, Failure: { } refusal } ? Report.Explain(refusal) : null)
        ?? (Last is { Done: true, Best: null } failed ? string.Join(' ', failed.Warnings) : null);

    public IEnumerable<string> Warnings => Last is { Best: not null } last ? last.Warnings : [];

    /// <summary>The fit in one line, for under the title.</summary>
    public string? Statement(ModelInfo model) => Last is not { Best: { } best } last ? null
        : (last.Done ? "Fitted: " : $"{(IsRunning ? "Fitting" : "Stopped")}, {last.Progress:P0}: ")
            + string.Join(", ", best.Values.Select(value =>
                $"{model.Symbol(value.Name)}{(model.States.Contains(value.Name) ? "(0)" : "")} = {Numerals.Short(value.Value)}"))
            + $"; RMSE {Numerals.Short(best.Rmse)}" + (best.HasR0 ? $"; R₀ = {Numerals.Short(best.R0)}." : ".");

    public void Follow(ModelScene scene)
    {
        if (_basis?.Equals(BasisOf(scene)) == false)
        {
            (_basis, _before, _obstacle, Last) = (null, null, null, null);
            _feed.Want(null);
        }
    }

    public void Start()
    {
        if (_workspace.Plan is not { } plan || _overlay is not { Placement: { } place, Series: [_, ..] series })
        {
            return;
        }

        (_basis, Last) = (BasisOf(plan.Scene), null);
        var free = place.Spec.Free.RemoveRange(place.Spec.Free.Keys.Where(name => !plan.Model.CanSet(name)));
        _obstacle = free.Count == 0 ? "Nothing is free to be fitted. Choose something under Free."
            : plan.Direction < 0 ? "A fit runs forward in time, and this run goes backward."
            : plan.Start != 0 && plan.Model.Description.DependsOnTime
                ? "A fit starts at t = 0, and this model depends on t. Start the run from 0 to fit it."
            : null;
        _feed.Want(null);
        if (_obstacle is null)
        {
            _before = plan.Scene.Values;
            _feed.Want(Request(plan.Scene, place, series, free));
            _workspace.Playback.Seek(_workspace.Playback.Window);
        }

        _workspace.NotifyChanged();
    }

    /// <summary>Ends the search, and keeps the best values so far.</summary>
    public void Stop()
    {
        _feed.Want(null);
        _workspace.NotifyChanged();
    }

    /// <summary>Brings back the values from before the fit.</summary>
    public void Undo() => _workspace.Update(scene => scene with { Values = _before ?? scene.Values });

    private static object BasisOf(ModelScene scene) =>
        (scene.Model, scene.Preset, scene.Values, scene.From, scene.Data, scene.Fit);

    private static FitRequest Request(
        ModelScene scene,
        Placement place,
        IReadOnlyList<(Pairing Pairing, Curve Data)> series,
        ImmutableSortedDictionary<string, Interval> free)
    {
        double[] times = [.. series.SelectMany(each => each.Data.Until(place.Until).X.ToArray()).Distinct().Order()];
        var request = new FitRequest
        {
            Model = scene.Model.ToReference(),
            Preset = scene.Preset ?? "",
            Values = { scene.Values.RemoveRange(free.Keys) },
            Times = { times.Select(time => time - place.Start) },
            Loss = place.Spec.Loss ?? default,
            Method = place.Spec.Method ?? default,
        };
        foreach (var (pairing, data) in series)
        {
            var values = times.Select(time => data.At(time) ?? double.NaN);
            request.Observations.Add(new Observation { Expression = pairing.Variable, Values = { values } });
        }

        foreach (var (name, (low, high)) in free)
        {
            request.Free.Add(new FreeValue { Name = name, Range = new() { Low = low, High = high } });
        }

        return request;
    }

    private async Task FetchAsync(FitRequest request, CancellationToken cancellation)
    {
        await foreach (var message in _client.FitAsync(request, cancellation))
        {
            if (request != _feed.Request)
            {
                return;
            }

            _workspace.Update(scene => Take(message, scene));
        }
    }

    private ModelScene Take(FitResponse message, ModelScene scene)
    {
        // A new preset or text reaches Follow only once the server has described it, and this message may come sooner.
        Follow(scene);
        if (_basis is not null)
        {
            var values = message.Best?.Values.Select(value => KeyValuePair.Create(value.Name, value.Value)) ?? [];
            scene = scene with { Values = scene.Values.SetItems(values) };
            (Last, _basis) = (message, BasisOf(scene));
        }

        return scene;
    }
}
