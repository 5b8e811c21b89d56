using System.Collections.Immutable;
using System.Security.Cryptography;
using Google.Protobuf;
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
    private object? _basis;
    private string? _obstacle;
    private (RunPlan? Plan, string? Text) _digest;

    public Fitter(SiruClient client, PlannedWorkspace workspace, Overlay overlay)
    {
        (_client, _workspace, _overlay) = (client, workspace, overlay);
        _feed = workspace.AddFeed<FitRequest>(FetchAsync);
    }

    public bool IsRunning => _feed is { IsBusy: true, Request: not null };

    /// <summary>The fit's latest message, for as long as the scene stands as the fit left it.</summary>
    public FitResponse? Last { get; private set; }

    /// <summary>Why the last fit gave nothing.</summary>
    public string? Failure => _obstacle
        ?? (_feed is { Request: not null, Failure: { } refusal } ? Report.Explain(refusal) : null)
        ?? (Last is { Done: true, Best: null } failed ? string.Join(' ', failed.Warnings) : null);

    public IEnumerable<string> Warnings => Last is { Best: not null } last ? last.Warnings : [];

    /// <summary>
    /// The fit in one line, for under the title. That of a finished fit is in the scene, and so is saved with it.
    /// </summary>
    public string? Statement(RunPlan plan)
    {
        if (Last is { Done: false, Best: { } best })
        {
            return Words($"{(IsRunning ? "Fitting" : "Stopped")}, {Last.Progress:P0}", best.Rmse, best.HasR0 ? best.R0 : null);
        }

        if (plan.Scene.Fit?.Result is not { } result)
        {
            return null;
        }

        // This is asked for every frame.
        _digest = _digest.Plan == plan && _digest.Text is not null ? _digest : (plan, Digest(plan.Scene, plan.Model));
        return _digest.Text == result.Of ? Words("Fitted", result.Rmse, result.R0) : null;

        string Words(string state, double rmse, double? r0) => $"{state}: "
            + string.Join(", ", FreeIn(plan.Scene, plan.Model).Keys
                .Select(name => $"{plan.Model.InputSymbol(name)} = {Numerals.Short(plan.ValueOf(name))}"))
            + $"; RMSE {Numerals.Short(rmse)}" + (r0 is { } number ? $"; R₀ = {Numerals.Short(number)}." : ".");
    }

    public void Follow(ModelScene scene)
    {
        if (_basis?.Equals(BasisOf(scene)) == false)
        {
            (_basis, _obstacle, Last) = (null, null, null);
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
        var free = FreeIn(plan.Scene, plan.Model);
        _obstacle = free.Count == 0 ? "Nothing is free to be fitted. Choose something under Free."
            : plan.Direction < 0 ? "A fit runs forward in time, and this run goes backward."
            : null;
        _feed.Want(null);
        if (_obstacle is null)
        {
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

    private static object BasisOf(ModelScene scene) =>
        (scene.Model, scene.Preset, scene.Values, scene.From, scene.Data, scene.Fit);

    private static ImmutableSortedDictionary<string, Interval> FreeIn(ModelScene scene, ModelInfo model)
    {
        var free = (scene.Fit ?? new()).Free;
        return free.RemoveRange(free.Keys.Where(name => !model.CanSet(name)));
    }

    private static FitRequest Request(
        ModelScene scene,
        Placement place,
        IReadOnlyList<(Pairing Pairing, Curve Data)> series,
        ImmutableSortedDictionary<string, Interval> free)
    {
        var rows = Curve.Rows(series.Select(each => each.Data.Until(place.Until)));
        var request = new FitRequest
        {
            Model = scene.Model.ToReference(),
            Preset = scene.Preset ?? "",
            Values = { scene.Values.RemoveRange(free.Keys) },
            StartTime = place.Start,
            Times = { rows.Select(row => row.Time) },
            Loss = place.Spec.Loss ?? default,
            Method = place.Spec.Method ?? default,
        };
        foreach (var (pairing, data) in series)
        {
            var values = rows.Select(row => data.At(row.Time, row.Replicate) ?? double.NaN);
            request.Observations.Add(new Observation { Expression = pairing.Variable, Values = { values } });
        }

        foreach (var (name, (low, high)) in free)
        {
            request.Free.Add(new FreeValue { Name = name, Range = new() { Low = low, High = high } });
        }

        return request;
    }

    /// <summary>Of the question that a fit would ask, and of the values that answer it. Null until the data are there.</summary>
    private string? Digest(ModelScene scene, ModelInfo model)
    {
        if (_overlay is not { Placement: { } place, Series: [_, ..] series })
        {
            return null;
        }

        var request = Request(scene, place, series, FreeIn(scene, model));
        request.Values.MergeFrom(scene.Values);
        return Convert.ToHexStringLower(SHA256.HashData(request.ToByteArray()), 0, 6);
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
            if (message is { Done: true, Best: { } best } && Digest(scene, _workspace.Plan!.Model) is { } digest)
            {
                scene = scene with { Fit = scene.Fit! with { Result = new(digest, best.Rmse, best.HasR0 ? best.R0 : null) } };
            }

            (Last, _basis) = (message, BasisOf(scene));
        }

        return scene;
    }
}
