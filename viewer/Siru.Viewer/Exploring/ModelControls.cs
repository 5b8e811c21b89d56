using Siru.V1;
using Siru.Viewer.Figures;
using Siru.Viewer.Painting;
using Siru.Viewer.Scenes;
using Siru.Viewer.Workspaces;
using Interval = Siru.Viewer.Figures.Interval;

namespace Siru.Viewer.Exploring;

/// <summary>The side controls of a model's scene.</summary>
internal sealed class ModelControls(ModelWorkspace workspace, RunPlan plan)
{
    public const double TwinOffset = 1e-6;

    private const int MostSliders = 60;
    private const int MostEquilibria = 8;

    private static readonly SolverMethod[] Methods = [.. Enum.GetValues<SolverMethod>().Where(method => method != SolverMethod.Unspecified)];

    private readonly ModelScene _scene = plan.Scene;
    private readonly ModelInfo _model = plan.Model;

    public List<Section> Sections()
    {
        var description = _model.Description;
        List<Section> sections =
        [
            new("", description.Presets.Count > 0 ? [Presets()] : []),
            new("Parameters", [.. description.Parameters.Take(MostSliders).Select(parameter => Slider(parameter, ""))], StartsOpen: true),
            new("Start", [.. description.States.Take(MostSliders).Select(state => Slider(state, "(0)"))], StartsOpen: description.Parameters.Count == 0),
            new("Compare", [.. Comparing()]),
            new("Analysis", [.. Analysing()]),
            new("Panels", [.. Panels()]),
            new("Time and method", [.. Solving()]),
        ];
        return sections.FindAll(section => section.Settings.Count > 0);
    }

    private Picker Presets()
    {
        string? current = _model.PresetNamed(_scene.Preset)?.Name;
        return new("Preset", (current ?? "Defaults") + (_scene.Values.IsEmpty ? "" : ", changed"), () =>
        [
            Choose(null),
            .. _model.Description.Presets.Select(preset => Choose(preset.Name)),
        ]);

        // A title and a caption were written for the values that the scene came with.
        Choice Choose(string? name) => new(
            name ?? "Defaults",
            Do(scene => (name == current ? scene : scene with { Title = null, Caption = null, Label = null }) with { Preset = name, Values = ModelScene.NoValues }),
            name == current);
    }

    private Dial Slider(Variable variable, string suffix)
    {
        double value = plan.ValueOf(variable.Name);
        double reach = double.IsNormal(value) ? Ticks.RoundStep(2 * Math.Abs(value)) : 1;
        var range = variable.Range is { } given ? new Interval(given.Low, given.High) : new(value < 0 ? -reach : 0, reach);
        return Dial.Of(_model.Symbol(variable.Name) + suffix, value, range, set => workspace.Update(scene => scene.WithValue(variable.Name, set)))
            with { Hint = variable.Label };
    }

    private IEnumerable<Setting> Comparing()
    {
        yield return new Buttons(
            new("Pin this run", () => workspace.Replan(now => now.WithPin())),
            new("Clear", _scene.Comparisons.IsEmpty && _scene.Orbits.IsEmpty ? null : Do(scene => scene with { Comparisons = [], Orbits = [], Label = null })));
        yield return new Picker("", "Add another method", () => [.. Methods.Select(method => new Choice(NameOf(method), Do(scene =>
            scene with { Comparisons = scene.Comparisons.Add(new() { Solver = plan.Using(method, scene.Comparisons.LastOrDefault()?.Solver ?? scene.Solver) }) })))]);
        foreach (var (index, other) in _scene.Comparisons.Index())
        {
            yield return new Picker($"Run {index + 2}", workspace.Runs.Labels.ElementAtOrDefault(index + 1) ?? "", () =>
            [
                .. MethodChoices(other.Solver, solver => Replace(other with { Solver = solver })),
                Choice.Separator,
                new("Remove", Do(scene => scene with { Comparisons = scene.Comparisons.Remove(other) })),
            ]);
            if (other.Solver is { Step: not null } solver)
            {
                yield return StepSlider($"h of run {index + 2}", solver, changed => Replace(other with { Solver = changed }));
            }

            void Replace(Comparison changed) => workspace.Update(scene =>
                index < scene.Comparisons.Count ? scene with { Comparisons = scene.Comparisons.SetItem(index, changed) } : scene);
        }

        yield return new Switch("A second start nearby", _scene.Twin is not null, on =>
            workspace.Update(scene => on ? scene with { Twin = TwinOffset } : scene.WithoutTwin()));
        if (_scene.Twin is { } offset)
        {
            yield return Dial.Of("offset", offset, new(1e-10, 1), set => workspace.Update(scene => scene with { Twin = set ?? TwinOffset }));
        }

        if (plan.IsEndless || !plan.Panels.Exists(panel => panel.AxisCount > 0))
        {
            yield return new Fact("", "A cloud of particles needs an end time, and a phase plane or a portrait.");
            yield break;
        }

        yield return new Switch("A cloud of particles", _scene.Cloud is not null, on =>
        {
            workspace.Update(scene => scene with { Cloud = on ? new() : null });
            workspace.Playback.Replay();
        });
        if (_scene.Cloud is { } cloud)
        {
            yield return Dial.Of("spread", cloud.Spread, new(1e-4, 10), set =>
                workspace.Update(scene => scene with { Cloud = cloud with { Spread = set ?? new Cloud().Spread } }));
        }
    }

    private IEnumerable<Setting> Analysing()
    {
        var planes = plan.Panels.Index().Where(panel => panel.Item.AxisCount > 0).ToList();
        bool hasPlane = planes.Exists(panel => Analysis.IsPlaneOfStates(plan, panel.Item));
        foreach (var layer in Enum.GetValues<Layer>().Where(layer => layer != Layer.Eigenvalues && planes.Count > 0 && (hasPlane || layer == Layer.Equilibria)))
        {
            yield return new Switch(layer.ToString(), planes.Exists(panel => panel.Item.Layers.Contains(layer)), on => workspace.Replan(now => now.Scene with
            {
                Panels = now.Panels.ConvertAll(panel => panel.AxisCount == 0 || panel.Layers.Contains(layer) == on ? panel : panel with { Layers = panel.Layers.Toggle(layer) }),
            }));
        }

        if (_model.Description.Infected.Count > 0)
        {
            yield return new Switch("R₀", _scene.R0, on => workspace.Update(scene => scene with { R0 = on }));
        }

        yield return new Switch("Lyapunov exponents", _scene.Lyapunov, on => workspace.Update(scene => scene with { Lyapunov = on }));
        if (planes.Count > 0)
        {
            var found = new AnalysisMarks(workspace.Analysis, plan, planes[0].Index).Found().Take(MostEquilibria).Select(each =>
                $"{AnalysisMarks.KindOf(each.Point)} {(each.Point.Dimension == 0 ? "at" : "through")} "
                + $"({string.Join(", ", each.Point.State.Select(value => Numerals.Short(value)))})\n   {AnalysisMarks.EigenvaluesOf(each.Point)}");
            var notes = (workspace.Analysis.Planes.ElementAtOrDefault(planes[0].Index)?.Curves.Last?.Response.Notes ?? [])
                .Union(workspace.Analysis.Equilibria.Last?.Response.Notes ?? []);
            yield return new Fact("", string.Join('\n', found.Concat(notes)));
        }
    }

    private IEnumerable<Setting> Panels() =>
    [
        .. plan.Panels.Select((panel, index) =>
            new Picker(PanelMenu.NameOf(panel.Kind), string.Join(", ", panel.Variables.Select(_model.Symbol)), () => PanelMenu.For(workspace, index))),
        new Picker("", "Add a panel", () => [.. PanelMenu.KindsFor(_model).Select(kind => new Choice(PanelMenu.NameOf(kind), () =>
            workspace.Replan(now => now.Scene with { Panels = now.Panels.Add(_model.NewPanel(kind, _model.States.Take(6))) })))]),
    ];

    private IEnumerable<Setting> Solving()
    {
        var solver = _scene.Solver ?? new();
        yield return Entry.Number("From", _scene.From, time => workspace.Update(scene => scene with { From = time }))
            with { Placeholder = Entry.Format(_model.Description.StartTime) };
        yield return Entry.Number("To", _scene.To, time => workspace.Update(scene => scene with { To = time }), _ => true)
            with { Placeholder = Entry.Format(_model.Description.EndTime), Hint = "inf for no end" };
        yield return new Picker("Method", NameOf(solver.Method), () => [.. MethodChoices(solver, Use)]);
        yield return solver.Method is SolverMethod.Euler or SolverMethod.Rk4
            ? StepSlider("h", solver, Use)
            : Entry.Number("Tolerance", solver.Rtol, tolerance => Use(solver with { Rtol = tolerance }), tolerance => tolerance is > 0 and < 1)
                with { Placeholder = "default" };
        var summary = workspace.Runs.Main.Trajectory.Summary;
        yield return new Fact("", summary is null ? "" : $"{summary.StepCount:N0} steps, ending with {NameOf(summary.Method)}"
            + (summary.HasStiffTime ? $"; stiff from t = {Numerals.Short(summary.StiffTime)}" : "")
            + (summary.EventCount > 0 ? $"; {summary.EventCount:N0} events" : ""));

        void Use(Solver changed) => workspace.Update(scene => scene with { Solver = changed });
    }

    private Dial StepSlider(string name, Solver solver, Action<Solver> use) => Dial.Of(
        name, solver.Step ?? plan.Interval, new(plan.Window / 20_000, plan.Window / 15), step => use(solver with { Step = step ?? plan.Interval }))
        with { Hint = "step" };

    private IEnumerable<Choice> MethodChoices(Solver? solver, Action<Solver> use) =>
        Methods.Select(method => new Choice(NameOf(method), () => use(plan.Using(method, solver)), method == (solver?.Method ?? SolverMethod.Auto)));

    private static string NameOf(SolverMethod? method) => RunPlan.Describe(new(method));

    private Action Do(Func<ModelScene, ModelScene> change) => () => workspace.Update(change);
}
