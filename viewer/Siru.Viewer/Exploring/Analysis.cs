using Siru.Client;
using Siru.V1;
using Siru.Viewer.Figures;
using Siru.Viewer.Scenes;
using Siru.Viewer.Workspaces;
using Interval = Siru.Viewer.Figures.Interval;

namespace Siru.Viewer.Exploring;

/// <summary>
/// Keeps fetched what the scene asks to know of its model: fields, nullclines, equilibria, R0 and Lyapunov exponents.
/// </summary>
internal sealed class Analysis
{
    private readonly SiruClient _client;
    private readonly ModelWorkspace _workspace;
    private readonly Feed<EstimateLyapunovRequest> _lyapunov;
    private readonly List<Plane> _planes = [];

    public Analysis(SiruClient client, ModelWorkspace workspace)
    {
        (_client, _workspace) = (client, workspace);
        Equilibria = new(workspace, client.FindEquilibriaAsync);
        R0 = new(workspace, client.ComputeR0Async);
        _lyapunov = workspace.AddFeed<EstimateLyapunovRequest>(async (request, cancellation) =>
        {
            await foreach (var estimate in client.EstimateLyapunovAsync(request, cancellation))
            {
                Lyapunov = estimate;
                workspace.NotifyChanged();
            }
        });
    }

    /// <summary>The equilibria of the whole model, as against those of a plane with the other states held.</summary>
    public Answer<FindEquilibriaRequest, FindEquilibriaResponse> Equilibria { get; }

    public Answer<ComputeR0Request, ComputeR0Response> R0 { get; }

    public EstimateLyapunovResponse? Lyapunov { get; private set; }

    /// <summary>What has been fetched for each panel, in the panels' order.</summary>
    public IReadOnlyList<Plane> Planes => _planes;

    public IEnumerable<string> Failures => _planes.SelectMany(plane => new[] { plane.Field.Failure, plane.Curves.Failure })
        .Concat([Equilibria.Failure, R0.Failure, _lyapunov.Failure]).OfType<SiruException>().Select(Report.Explain).Distinct();

    public void Follow()
    {
        if (_workspace.Plan is not { } plan)
        {
            return;
        }

        var scene = plan.Scene;
        var (model, preset) = (scene.Model.ToReference(), scene.Preset ?? "");

        // Rates that depend on time are taken at the cursor, in steps.
        double step = plan.Window / 100;
        double time = plan.Model.Description.DependsOnTime
            ? _workspace.Playback.TimeAt(Math.Floor(_workspace.Playback.Elapsed / step) * step)
            : plan.Start;

        while (_planes.Count < plan.Panels.Count)
        {
            _planes.Add(new(new(_workspace, _client.SampleFieldAsync), new(_workspace, _client.AnalyzePlaneAsync)));
        }

        foreach (var (index, plane) in _planes.Index())
        {
            var panel = plan.Panels.ElementAtOrDefault(index);
            if (panel is not { Kind: PanelKind.Phase, Variables: [var across, var up] } || !plan.IsPlaneOfStates(panel)
                || _workspace.Runs.Main.Trajectory == Trajectory.Empty)
            {
                plane.Field.Want(null);
                plane.Curves.Want(null);
                continue;
            }

            Interval x = _workspace.Runs.Range(panel, 0), y = _workspace.Runs.Range(panel, 1);
            bool hasField = panel.Layers.Contains(Layer.Field) && !panel.Axis(0).Log && !panel.Axis(1).Log;
            plane.Field.Want(!hasField ? null : new()
            {
                Model = model,
                Preset = preset,
                Values = { scene.Values },
                Time = time,
                X = Grid(across, x, plan.Panels.Count == 1 ? 30 : 17),
                Y = Grid(up, y, 17),
            });
            plane.Curves.Want(panel.Layers.All(layer => layer == Layer.Field) ? null : new()
            {
                Model = model,
                Preset = preset,
                Values = { scene.Values },
                Time = time,
                X = Side(across, x),
                Y = Side(up, y),
            });
        }

        bool wantsEquilibria = plan.Panels.Exists(panel => panel.Layers.Contains(Layer.Equilibria) && !plan.IsWholeState(panel));
        Equilibria.Want(
            wantsEquilibria ? new() { Model = model, Preset = preset, Values = { scene.Values }, Time = time } : null);
        R0.Want(scene.R0 ? new() { Model = model, Preset = preset, Values = { scene.Values } } : null);
        _lyapunov.Want(scene.Lyapunov ? new() { Model = model, Preset = preset, Values = { scene.Values } } : null);
    }

    /// <summary>The lines that state R0 and the Lyapunov exponents, if the scene asks for them.</summary>
    public IEnumerable<string> Statements(ModelScene scene)
    {
        if (scene.R0)
        {
            yield return R0.Last?.Response switch
            {
                null => "R₀ = …",
                { HasR0: true } answer => $"R₀ = {Numerals.Short(answer.R0)} (next generation).",
                var answer => string.Join(' ', answer.Notes),
            };
        }

        if (scene.Lyapunov)
        {
            string exponents = string.Join(",  ", Lyapunov?.Exponents.Select(Exponent) ?? []);
            yield return Lyapunov is { Exponents.Count: 0, Notes.Count: > 0 }
                ? string.Join(' ', Lyapunov.Notes)
                : $"Lyapunov exponents: {exponents}{(_lyapunov.IsBusy ? " …" : "")}";
        }

        // Digits far below the largest exponent are only noise.
        string Exponent(double value) => Lyapunov!.Exponents.Max(Math.Abs) is > 0 and var largest
            ? Numerals.Tick(value, Math.Pow(10, Math.Floor(Math.Log10(largest)) - 3), largest)
            : "0";
    }

    /// <summary>A grid that stays put in the plane while the view is panned, and reaches a little beyond it.</summary>
    private static GridAxis Grid(string name, Interval range, int cells)
    {
        double spacing = (float)(range.Length / cells);
        double low = (Math.Floor(range.Low / spacing) - 1.5) * spacing;
        return new() { Name = name, Low = low, High = low + (cells + 4) * spacing, Count = cells + 5 };
    }

    /// <summary>A little more than the view, so that a nullcline along its edge is found.</summary>
    private static PlaneAxis Side(string name, Interval range) =>
        new() { Name = name, Range = new() { Low = range.Low - 0.031 * range.Length, High = range.High + 0.03 * range.Length } };
}

internal sealed record Plane(
    Answer<SampleFieldRequest, SampleFieldResponse> Field, Answer<AnalyzePlaneRequest, AnalyzePlaneResponse> Curves);
