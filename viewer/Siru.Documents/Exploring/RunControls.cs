using Siru.Documents.Controls;
using Siru.Documents.Models;
using Siru.Documents.Scenes;
using Siru.Figures.Description;
using Siru.V1;
using Interval = Siru.Figures.Description.Interval;

namespace Siru.Documents.Exploring;

/// <summary>The side controls that say which runs there are and how they are solved.</summary>
internal sealed class RunControls(ModelWorkspace workspace, RunPlan plan)
{
    private static readonly SolverMethod[] Methods = [.. Enum.GetValues<SolverMethod>().Except([SolverMethod.Unspecified])];

    private readonly ModelScene _scene = plan.Scene;

    public IEnumerable<Setting> Comparisons()
    {
        bool isAlone = _scene.Comparisons.IsEmpty && _scene.Orbits.IsEmpty;
        yield return new Buttons(
            new("Pin this run", () => workspace.Replan(now => now.WithPin())), new("Clear", isAlone ? null : Clear));

        var latest = _scene.Comparisons.LastOrDefault()?.Solver ?? _scene.Solver;
        if (!plan.Model.IsMap)
        {
            yield return new Picker(
                "", "Add another method", () => [.. MethodChoices(latest, Add).Select(each => each with { IsChosen = null })]);
        }

        foreach (var (index, other) in _scene.Comparisons.Index())
        {
            var remove = new Choice("Remove", () => Change(_scene.Comparisons.RemoveAt(index)));
            string label = workspace.Runs.Labels.ElementAtOrDefault(index + 1) ?? "";
            yield return new Picker(
                $"Run {index + 2}", label,
                () => plan.Model.IsMap ? [remove] : [.. MethodChoices(other.Solver, Use), Choice.Separator, remove]);
            if (other.Solver is { Step: not null } solver)
            {
                yield return StepSlider(solver, Use) with { Hint = $"step of run {index + 2}" };
            }

            void Use(Solver changed) => Change(_scene.Comparisons.SetItem(index, other with { Solver = changed }));
        }

        void Clear() => workspace.Update(scene => scene with { Comparisons = [], Orbits = [], Label = null });

        void Add(Solver solver) => Change(_scene.Comparisons.Add(new() { Solver = solver }));

        void Change(IEnumerable<Comparison> comparisons) =>
            workspace.Update(scene => scene with { Comparisons = [.. comparisons] });
    }

    public IEnumerable<Setting> Butterfly()
    {
        yield return new Switch(
            "A second start nearby", _scene.Twin is not null, on => workspace.Update(scene => scene.WithTwin(on)));
        if (_scene.Twin is { } offset)
        {
            yield return Dial.Of("offset", offset, new(1e-10, 1), typed =>
                workspace.Update(scene => scene with { Twin = typed ?? SceneEdits.TwinOffset }));
        }

        if (plan.Model.IsMap)
        {
            yield break;
        }

        if (plan.IsEndless || !plan.Panels.Exists(plan.CanHoldCloud))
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
            yield return Dial.Of("spread", cloud.Spread, new(1e-4, 10), typed =>
                workspace.Update(scene => scene with { Cloud = cloud with { Spread = typed ?? new Cloud().Spread } }));
        }
    }

    public IEnumerable<Setting> Solving()
    {
        var (solver, usual) = (_scene.Solver ?? new(), plan.Model.Description);
        var start = Entry.Number("From", _scene.From, time => workspace.Update(scene => scene with { From = time }));
        var end = Entry.Number("To", _scene.To, time => workspace.Update(scene => scene with { To = time }), allows: _ => true);
        var tolerance =
            Entry.Number("Tolerance", solver.Rtol, rtol => Use(solver with { Rtol = rtol }), rtol => rtol is > 0 and < 1);
        yield return start with { Placeholder = Entry.Format(usual.StartTime) };
        yield return end with { Placeholder = Entry.Format(usual.EndTime), Hint = "inf for no end" };
        if (plan.Model.IsMap)
        {
            yield break;
        }

        yield return new Picker("Method", RunLabels.NameOf(solver.Method), () => [.. MethodChoices(solver, Use)]);
        yield return solver.HasFixedStep ? StepSlider(solver, Use) : tolerance with { Placeholder = "default" };
        yield return new Fact("", workspace.Runs.Main.Trajectory.Summary is { } summary ? Describe(summary) : "");

        void Use(Solver changed) => workspace.Update(scene => scene with { Solver = changed });
    }

    private static string Describe(SimulationSummary summary) =>
        $"{summary.StepCount:N0} steps of {RunLabels.NameOf(summary.Method)}"
        + (summary.HasStiffTime ? $"; stiff from t = {Numerals.Short(summary.StiffTime)}" : "")
        + (summary.EventCount > 0 ? $"; {summary.EventCount:N0} events" : "");

    private Dial StepSlider(Solver solver, Action<Solver> use)
    {
        var range = new Interval(plan.Window / 20_000, plan.Window / 15);
        var dial = Dial.Of("h", solver.Step ?? plan.Interval, range, step => use(solver with { Step = step ?? plan.Interval }));
        return dial with { Hint = "step" };
    }

    private IEnumerable<Choice> MethodChoices(Solver? solver, Action<Solver> use) =>
        from method in Methods
        let isChosen = method == (solver?.Method ?? SolverMethod.Auto)
        select new Choice(RunLabels.NameOf(method), () => use(plan.Using(method, solver)), isChosen);
}
