using Siru.Documents.Controls;
using Siru.Documents.Fitting;
using Siru.Documents.Models;
using Siru.Documents.Panels;
using Siru.Documents.Scenes;
using Siru.Figures.Description;
using Siru.V1;

namespace Siru.Documents.Exploring;

/// <summary>The side controls of a model's scene.</summary>
internal sealed class ModelControls(ModelWorkspace workspace, RunPlan plan)
{
    private const int MostSliders = 200;

    /// <summary>A vector of parameters has sliders if it is no longer, and the model gives it a range.</summary>
    private const int MostSlidersOfAVector = 4;

    private readonly ModelScene _scene = plan.Scene;
    private readonly ModelInfo _model = plan.Model;

    public List<Section> Sections()
    {
        var description = _model.Description;
        var runs = new RunControls(workspace, plan);
        var data = new FitControls(workspace, workspace.Overlay, plan);
        List<Section> sections =
        [
            new("", description.Presets.Count > 0 ? [Presets()] : []),
            .. data.Sections(),
            new("Parameters", Inputs(areStates: false), StartsOpen: true)
            {
                StaysBesideEditor = true,
            },
            new("Start", Inputs(areStates: true), StartsOpen: _model.Parameters.Count == 0)
            {
                StaysBesideEditor = true,
            },
            .. workspace.Panels.Select(panel => panel.Controls()).OfType<Section>().GroupBy(section => section.Title).SelectMany(
                alike => alike.Select((own, index) => index == 0 ? own : own with { Title = $"{own.Title} {index + 1}" })),
            new("Files", [.. Files()]),
            new("Compare", [.. runs.Comparisons(), .. runs.Butterfly()]),
            new("Analysis", [.. Analysing()]),
            .. data.Offer(),
            new("Axes", [.. workspace.Panels.SelectMany((_, index) => new AxisControls(workspace, index).Settings())]),
            new("Panels", [.. Panels()]),
            new(_model.IsMap ? "Time" : "Time and method", [.. runs.Solving()]),
        ];
        return sections.FindAll(section => section.Settings.Count > 0);
    }

    private Picker Presets()
    {
        string? current = _model.PresetNamed(_scene.Preset)?.Name;
        string shown = (current ?? "Defaults") + (_scene.Values.IsEmpty ? "" : ", changed");
        return new("Preset", shown, () => [Choose(null), .. _model.Description.Presets.Select(preset => Choose(preset.Name))]);

        Choice Choose(string? name) =>
            new(name ?? "Defaults", () => workspace.Update(scene => Use(scene.Reframed(), name)), name == current);

        // A title and a caption were written for the preset that the scene came with.
        ModelScene Use(ModelScene scene, string? name) => name == current
            ? scene with { Values = ModelScene.NoValues }
            : scene with { Preset = name, Values = ModelScene.NoValues, Title = null, Caption = null, Label = null };
    }

    private IEnumerable<Fact> Files() => (_scene.Model.Files?.All ?? [])
        .Select(file => new Fact(file.Name, $"{file.Values.Count / file.ColumnCount:N0} × {file.ColumnCount:N0}"))
        .Concat(workspace.Editor.Files.Notes.Select(note => new Fact("", note.Text)));

    /// <summary>Large grids come last, so as not to push the sliders out of sight.</summary>
    private List<Setting> Inputs(bool areStates) =>
    [
        .. _model.Inputs.Where(variable => _model.IsState(variable.Name) == areStates)
            .DistinctBy(variable => GridOf(variable)?.Name ?? variable.Name)
            .OrderBy(variable => !_model.IsListed(variable.Name)).Take(MostSliders)
            .Select(Setting (variable) =>
                GridOf(variable) is { } family ? FamilyCells.Of(family, plan, workspace) : Slider(variable)),
    ];

    private Family? GridOf(Variable variable) => _model.FamilyOf(variable.Name) is var family
        && family is { Kind: FamilyDescription.Types.Kind.Parameter, Indices.Count: 1, Count: <= MostSlidersOfAVector }
        && !variable.RangeIsDefault
        ? null
        : family;

    private Dial Slider(Variable variable)
    {
        double value = plan.ValueOf(variable.Name);
        var range = _model.RangeOf(variable.Name, value, workspace.Runs.Framing.Shown(variable.Name));
        range = double.IsFinite(value) ? range.Including(value) : range;
        return Dial.Of(_model.InputSymbol(variable.Name), value, range, Type) with
        {
            Hint = variable.Label,
            Set = dragged => workspace.Slide(KeyValuePair.Create(variable.Name, dragged)),
            Menu = new SliderMenu(workspace, _model, variable.Name).Choices,
        };

        // A typed value may lie anywhere, so the axes go and find it. Under a slider they keep still.
        void Type(double? typed) => workspace.Update(scene => scene.Reframed().WithValue(variable.Name, typed));
    }

    private IEnumerable<Setting> Analysing()
    {
        foreach (var layer in plan.Panels.SelectMany(plan.LayersFor).Distinct().Order())
        {
            yield return new Switch(
                plan.NameOf(layer), plan.Shows(layer), on => workspace.Replan(now => now.WithLayer(layer, on)));
        }

        if (_model.Description.Infected.Count > 0 && !_model.IsMap)
        {
            yield return new Switch("R₀", _scene.R0, on => workspace.Update(scene => scene with { R0 = on }));
            yield return new Fact("", string.Join('\n', workspace.Analysis.BasisOfR0()));
        }

        yield return new Switch(
            "Lyapunov exponents", _scene.Lyapunov, on => workspace.Update(scene => scene with { Lyapunov = on }));
        foreach (var fact in workspace.Panels.SelectMany(panel => panel.Facts()).Distinct())
        {
            yield return fact;
        }
    }

    private IEnumerable<Setting> Panels()
    {
        foreach (var (index, panel) in plan.Panels.Index())
        {
            string variables = string.Join(", ", panel.Variables.Select(_model.Symbol));
            yield return new Picker(PanelKinds.Of(panel).Name, variables, () => PanelMenu.For(workspace, index));
        }

        yield return new Picker("", "Add a panel", () => [.. PanelKinds.For(_model).Select(Adding)]);

        Choice Adding(PanelKind kind) => new(kind.Name, () =>
            workspace.Replan(now => now.Scene with { Panels = now.Panels.Add(kind.New(_model, _model.Compartments.Take(6))) }));
    }
}
