using Siru.Client;
using Siru.Documents.Controls;
using Siru.Documents.Fitting;
using Siru.Documents.Models;
using Siru.Documents.Panels;
using Siru.Documents.Panels.TimeCurves;
using Siru.Documents.Scenes;
using Siru.Documents.Solving;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;
using Siru.Figures.Export;
using Siru.V1;

namespace Siru.Documents.Exploring;

/// <summary>
/// A model to explore. The scene is its only state: every change makes a new scene, and each feed then asks the server again if
/// what it needs has changed.
/// </summary>
internal sealed class ModelWorkspace : PlannedWorkspace
{
    private readonly SiruClient _client;
    private readonly Feed<Inputs> _description;
    private readonly Feed<ModelSource> _draft;
    private readonly Feed<string> _catalogueText;
    private List<LivePanel> _panels = [];
    private ModelScene _scene;
    private (ModelSource Source, string? Preset, ModelInfo Info)? _described;
    private (ModelSource Source, ModelInfo? Info)? _bare;
    private int _restorations;

    public ModelWorkspace(SiruClient client, ModelScene scene)
    {
        (_client, _scene) = (client, scene);
        _description = AddFeed<Inputs>(DescribeAsync);
        _draft = AddFeed<ModelSource>(CheckDraftAsync);
        Editor = new(scene.Model, Draft);
        _catalogueText =
            AddFeed<string>(async (name, cancellation) =>
                Editor.Learn(name, (await client.GetModelAsync(name, cancellation)).Text));
        Overlay = new(client, this);
        Runs = new(client, this, Overlay);
        Runs.Advanced += FollowPanels;
        Analysis = new(client, this);
        Playback.Moved += FollowCursor;
        Restore(scene);
    }

    public override ModelEditor Editor { get; }

    public Runs Runs { get; }

    public Analysis Analysis { get; }

    public Overlay Overlay { get; }

    /// <summary>One for each of the plan's panels.</summary>
    public IReadOnlyList<LivePanel> Panels => _panels;

    public override string Name => _scene.Model.Name ?? Editor.Source.File ?? "typed model";

    public override ModelScene Scene => _scene with
    {
        Model = Editor.Source,
        LastGood = Editor.Source == _scene.Model ? null : _scene.Model,
        Time = Plan is null ? _scene.Time : Playback.IsPlaying || Playback.IsAtEnd ? null : Playback.Time,
    };

    public override Report Report => new(
        TextRefusal() ?? _draft.Failure ?? _description.Failure ?? Runs.Refusal ?? Overlay.Refusal,
        Overlay.Fitter.Failure ?? Runs.Failure,
        [
            .. Overlay.Fitter.Warnings, .. Editor.Diagnostics.Except(Editor.Errors).Select(ModelEditor.Describe),
            .. _panels.SelectMany(panel => panel.Failures).Concat(Analysis.Failures).Select(Report.Explain).Distinct(),
            .. Runs.Warnings, .. Overlay.Warnings, .. Editor.Files.Notes.Where(note => note.IsWarning).Select(note => note.Text),
        ])
    {
        NaturalEnd = Overlay.Fitter.Failure is null ? Runs.NaturalEnd : null,
        Cautions =
        [
            .. Plan?.Omissions ?? [],
            .. _panels.SelectMany(panel => panel.Cautions).Distinct(),
            .. Editor.Files.Notes.Where(note => !note.IsWarning).Select(note => note.Text),
        ],
    };

    public override void Update(Func<ModelScene, ModelScene> change)
    {
        var before = Scene;
        _scene = change(_scene);
        NotifyEdited(before);
        Complete(scene => scene);
    }

    public override void Complete(Func<ModelScene, ModelScene> change)
    {
        _scene = change(_scene);
        Reconcile();
        NotifyChanged();
    }

    public override void Restore(Scene scene)
    {
        var restored = (ModelScene)scene;
        var good = restored.LastGood ?? restored.Model;
        if (Editor.Source != restored.Model)
        {
            // The description brings the text's warnings back with it.
            (Editor.Source, Editor.Diagnostics) = (restored.Model, []);
            _description.Want(null);
        }

        _restorations++;
        _draft.Want(null);
        _draft.Want(good == restored.Model ? null : restored.Model);
        _catalogueText.Want(good.Name);
        Complete(_ => restored with { Model = good, LastGood = null });
    }

    public override void Replan(Func<RunPlan, ModelScene> change) =>
        Update(scene => Plan is null ? scene : change(PlanOf(scene, Plan.Model)));

    public override void Slide(params IReadOnlyList<KeyValuePair<string, double>> values) => Replan(now =>
    {
        var held = now.Panels.Zip(_panels, (panel, live) => panel.Holding(live.ViewToHold ?? new())).ToList();
        var scene = held.Count != now.Panels.Count || held.SequenceEqual(now.Panels) || Runs.Main.Trajectory.Count == 0
            ? now.Scene
            : now.Scene with { Panels = [.. held] };
        return scene with { Values = scene.Values.SetItems(values) };
    });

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

    /// <summary>The runs, unless no panel shows them, and the numbers of each panel that has its own.</summary>
    public override Table Tabulate()
    {
        List<(string, Table)> own =
        [
            .. from panel in _panels.Index()
               let table = panel.Item.Tabulate()
               where table is not null
               select ($"{PanelKinds.Of(panel.Item.Spec).Key} {panel.Index + 1}", table),
        ];
        return Table.Stacked(
            "panel", own.Count > 0 && own.Count == _panels.Count ? own : [.. own, ("runs", Overlay.AddTo(Runs.Tabulate()))]);
    }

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
        'l' => plan.WithPanels(panel => panel is TimeCurvesSpec ? panel.WithOtherScale(1) : panel),
        _ => plan.Scene,
    });

    private void Draft(ModelSource draft)
    {
        var before = Scene;
        Editor.Source = draft;
        _draft.Want(draft);
        NotifyEdited(before);
    }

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
            Plan = PlanOf(_scene, info);
            Runs.Follow(Plan);
            if (isFirst && _scene.Time is { } time)
            {
                Playback.Seek(Playback.ElapsedAt(time));
            }

            FollowPanels();
            Analysis.Follow(_scene);
        }
    }

    private static RunPlan PlanOf(ModelScene scene, ModelInfo model) => new(scene, model, DefaultPanels.For(scene, model));

    /// <summary>A panel that stays keeps its answers, even if another before it has gone.</summary>
    private void FollowPanels()
    {
        var spare = _panels;
        _panels = [];
        foreach (var (index, spec) in (Plan?.Panels ?? []).Index())
        {
            var panel = spare.Find(each => each.Spec.GetType() == spec.GetType())
                ?? PanelKinds.Of(spec).Open(new(_client, this, Runs, Overlay));
            spare.Remove(panel);
            _panels.Add(panel);
            panel.Follow(Plan!, index);
        }

        spare.ForEach(panel => panel.Dispose());
    }

    private void FollowCursor()
    {
        if (Plan?.Model.Description.DependsOnTime == true)
        {
            FollowPanels();
        }
    }

    private static CheckModelRequest Check(ModelScene scene) =>
        new() { Model = scene.Model.ToReference(), Preset = scene.Preset ?? "", Values = { scene.Values } };

    private async Task DescribeAsync(Inputs inputs, CancellationToken cancellation)
    {
        var answer = await _client.CheckModelAsync(inputs.Request, cancellation);
        var (filled, diagnostics) = await Editor.Files.FillAsync(inputs.Source, answer, cancellation);
        if (filled != inputs.Source)
        {
            Editor.Source = Editor.Source == inputs.Source ? filled : Editor.Source;
            Complete(scene => scene.Model == inputs.Source ? scene with { Model = filled } : scene);
            return;
        }

        if (inputs.Source == Editor.Source)
        {
            Editor.Diagnostics = diagnostics;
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
        int restorations = _restorations;
        var answer = await _client.CheckModelAsync(new() { Model = draft.ToReference() }, cancellation);
        var (filled, diagnostics) = await Editor.Files.FillAsync(draft, answer, cancellation);
        filled = answer.Description is null ? filled : Editor.Files.Pruned(filled, answer);
        if (filled != draft)
        {
            if (draft == Editor.Source)
            {
                _draft.Want(Editor.Source = filled);
            }

            return;
        }

        if (answer.Description is not null && _scene.Model is var current && _bare?.Source != current)
        {
            _bare = (current, await DescribeBareAsync(current, cancellation));
        }

        if (draft == Editor.Source)
        {
            Editor.Diagnostics = diagnostics;
        }

        if (answer.Description is { } description && restorations == _restorations)
        {
            var (before, after) = (_bare?.Info, new ModelInfo(description));
            _bare = (draft, after);
            Complete(scene => scene.CarriedOver(
                draft, before, after, model => Editor.TextOf(model) == draft.Text && model.Files == draft.Files));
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
