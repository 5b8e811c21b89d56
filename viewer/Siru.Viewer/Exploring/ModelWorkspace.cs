using Siru.Client;
using Siru.V1;
using Siru.Viewer.Export;
using Siru.Viewer.Figures;
using Siru.Viewer.Fitting;
using Siru.Viewer.Scenes;
using Siru.Viewer.Workspaces;

namespace Siru.Viewer.Exploring;

/// <summary>
/// A model to explore. The scene is its only state: every change makes a new scene, and each feed then asks the server again if
/// what it needs has changed.
/// </summary>
internal sealed class ModelWorkspace : Workspace
{
    private readonly SiruClient _client;
    private readonly Feed<Inputs> _description;
    private readonly Feed<ModelSource> _draft;
    private readonly Feed<string> _catalogueText;
    private ModelScene _scene;
    private (ModelSource Source, string? Preset, ModelInfo Info)? _described;
    private (ModelSource Source, ModelInfo? Info)? _bare;

    public ModelWorkspace(SiruClient client, ModelScene scene)
    {
        (_client, _scene) = (client, scene);
        _description = AddFeed<Inputs>(DescribeAsync);
        _draft = AddFeed<ModelSource>(CheckDraftAsync);
        Editor = new(scene.Model, _draft.Want);
        _catalogueText =
            AddFeed<string>(async (name, cancellation) => Editor.Show((await client.GetModelAsync(name, cancellation)).Text));
        _catalogueText.Want(scene.Model.Name);
        Overlay = new(client, this);
        Runs = new(client, this);
        Analysis = new(client, this);
        Playback.Moved += FollowCursor;
        Reconcile();
    }

    public override Playback Playback { get; } = new();

    public override ModelEditor Editor { get; }

    /// <summary>Null until the model has been described.</summary>
    public RunPlan? Plan { get; private set; }

    public Runs Runs { get; }

    public Analysis Analysis { get; }

    public Overlay Overlay { get; }

    public override string Name => _scene.Model.Name ?? Path.GetFileName(Editor.Source.Path) ?? "typed model";

    public override ModelScene Scene => _scene with
    {
        Model = Editor.Source,
        Time = Plan is null ? _scene.Time : Playback.IsPlaying || Playback.IsAtEnd ? null : Playback.Time,
    };

    public override Report Report => new(
        TextRefusal() ?? _draft.Failure ?? _description.Failure ?? Runs.Refusal ?? Overlay.Refusal,
        Overlay.Fitter.Failure ?? Runs.Failure,
        [
            .. Overlay.Fitter.Warnings, .. Editor.Diagnostics.Except(Editor.Errors).Select(ModelEditor.Describe),
            .. Analysis.Failures, .. Overlay.Warnings,
        ]);

    public void Update(Func<ModelScene, ModelScene> change)
    {
        _scene = change(_scene);
        Reconcile();
        NotifyChanged();
    }

    /// <summary>Changes the scene in a way that needs to know the model.</summary>
    public void Replan(Func<RunPlan, ModelScene> change) =>
        Update(scene => Plan is null ? scene : change(new(scene, Plan.Model)));

    public override Figure Describe()
    {
        if (Plan is { } plan && Runs.Main.Trajectory != Trajectory.Empty)
        {
            return new ModelFigure(this, plan).Compose();
        }

        string waiting = Plan is null ? "Reading the model…" : "Solving…";
        return Figure.Saying(Report.Refusal is { } refusal ? Report.Explain(refusal) : waiting) with
        {
            Title = _scene.Title ?? "",
        };
    }

    public override IReadOnlyList<Section> Controls() => Plan is { } plan ? new ModelControls(this, plan).Sections() : [];

    public override Table Tabulate() => Overlay.AddTo(Runs.Tabulate());

    public override void Press(char key)
    {
        if (key == 'f')
        {
            Overlay.Fitter.Start();
        }
        else
        {
            Edit(key);
        }
    }

    public override void Dispose()
    {
        base.Dispose();
        Overlay.Dispose();
    }

    private void Edit(char key) => Replan(plan => key switch
    {
        'p' => plan.WithPin(),
        'c' => plan.Scene with { Orbits = [], Comparisons = plan.Scene.Comparisons.RemoveAll(other => other.Pinned) },
        'b' => plan.Scene.WithTwin(plan.Scene.Twin is null),
        'n' => plan.WithLayer(Layer.Nullclines, !plan.Shows(Layer.Nullclines)),
        'l' => plan.WithPanels(panel => panel.Kind == PanelKind.Time ? panel.WithOtherScale(1) : panel),
        _ => plan.Scene,
    });

    private InvalidRequestException? TextRefusal() => Editor.Errors.Any()
        ? new("The model has errors.",
            [.. Editor.Errors.Select(error => new FieldViolation("model.text", ModelEditor.Describe(error)))])
        : null;

    private void Reconcile()
    {
        _description.Want(new(_scene.Model, _scene.Preset, Check(_scene)));

        // Values may run ahead of the description, but the span and the names come from the model and the preset.
        if (_described is var (source, preset, info) && (source, preset) == (_scene.Model, _scene.Preset))
        {
            _scene = Overlay.Follow(_scene.SpeltAsIn(info), info);
            bool isFirst = Plan is null;
            Plan = new(_scene, info);
            Runs.Follow(Plan);
            if (isFirst && _scene.Time is { } time)
            {
                Playback.Seek(Playback.ElapsedAt(time));
            }

            Analysis.Follow();
        }
    }

    private void FollowCursor()
    {
        if (Plan?.Model.Description.DependsOnTime == true)
        {
            Analysis.Follow();
        }
    }

    private static CheckModelRequest Check(ModelScene scene) =>
        new() { Model = scene.Model.ToReference(), Preset = scene.Preset ?? "", Values = { scene.Values } };

    private async Task DescribeAsync(Inputs inputs, CancellationToken cancellation)
    {
        var answer = await _client.CheckModelAsync(inputs.Request, cancellation);
        if (inputs.Source == Editor.Source)
        {
            Editor.Diagnostics = answer.Diagnostics;
        }

        if (answer.Description is { } description)
        {
            _described = (inputs.Source, inputs.Preset, new(description));
            Reconcile();
        }
    }

    /// <summary>Takes typed text as the model if it has no errors. Otherwise the last good picture stays.</summary>
    private async Task CheckDraftAsync(ModelSource draft, CancellationToken cancellation)
    {
        var answer = await _client.CheckModelAsync(new() { Model = draft.ToReference() }, cancellation);
        if (answer.Description is not null && _scene.Model is var current && _bare?.Source != current)
        {
            _bare = (current, await DescribeBareAsync(current, cancellation));
        }

        if (draft == Editor.Source)
        {
            Editor.Diagnostics = answer.Diagnostics;
        }

        if (answer.Description is { } description)
        {
            var (before, after) = (_bare?.Info, new ModelInfo(description));
            _bare = (draft, after);
            Update(scene => scene.CarriedOver(draft, before, after));
        }
    }

    private async Task<ModelInfo?> DescribeBareAsync(ModelSource source, CancellationToken cancellation)
    {
        try
        {
            return await ModelInfo.FetchAsync(_client, source.ToReference(), "", cancellation);
        }
        catch (InvalidRequestException)
        {
            // There was no model before, as when the scene names one that this server lacks.
            return null;
        }
    }

    private sealed record Inputs(ModelSource Source, string? Preset, CheckModelRequest Request);
}
