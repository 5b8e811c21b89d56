using Siru.Documents.Scenes;
using Siru.Figures.Description;
using Siru.V1;

namespace Siru.Documents.Models;

/// <summary>Names the runs of a scene by what sets them apart: their presets, or else some values, and their solvers.</summary>
internal sealed class RunLabels
{
    private const int MostValues = 2;

    private readonly RunPlan _plan;
    private readonly bool _byPreset;
    private readonly bool _bySolver;
    private readonly List<string> _varied;

    private RunLabels(RunPlan plan)
    {
        var (scene, model) = (plan.Scene, plan.Model);
        _plan = plan;
        _byPreset = scene.Comparisons.Exists(run => plan.PresetOf(run) != scene.Preset);
        _bySolver = scene.Comparisons.Exists(run => plan.SolverOf(run) != (scene.Solver ?? new()));

        // What the user has set comes before what merely follows from it.
        var varied =
            from run in scene.Comparisons
            from value in run.Values
            where !_byPreset && model.CanSet(value.Key) && value.Value != plan.ValueOf(value.Key)
            orderby !scene.Values.ContainsKey(value.Key), model.IsState(value.Key)
            select value.Key;
        _varied = [.. varied.Distinct().Take(MostValues)];
    }

    /// <summary>The names of the main run, the compared ones and the twin. No two are the same.</summary>
    public static List<string> For(RunPlan plan)
    {
        var (scene, namer) = (plan.Scene, new RunLabels(plan));
        List<string> labels = [scene.Label ?? namer.Name(new(), scene.Twin is null ? "now" : "start")];
        foreach (var run in scene.Comparisons)
        {
            string label = run.Label ?? namer.Name(run, "pinned");
            labels.Add(labels.Contains(label) ? $"{label} (run {labels.Count + 1})" : label);
        }

        if (scene.Twin is { } offset)
        {
            labels.Add($"{plan.Model.InputSymbol(plan.Model.States[0])} + {Numerals.Short(offset)}");
        }

        return labels;
    }

    public static string NameOf(SolverMethod? method) => method switch
    {
        SolverMethod.Euler => "Euler",
        SolverMethod.Rk4 => "RK4",
        SolverMethod.Tsit5 => "Tsit5",
        SolverMethod.Dop853 => "DOP853",
        SolverMethod.Rodas5P => "Rodas5P",
        _ => "Automatic",
    };

    private static string Describe(Solver solver) => NameOf(solver.Method) + solver switch
    {
        { Step: { } step } => $", h = {Numerals.Short(step)}",
        { Rtol: { } tolerance } => $", rtol {Numerals.Short(tolerance)}",
        _ => "",
    };

    private string Name(Comparison run, string otherwise)
    {
        var parts = _varied.ConvertAll(name =>
            $"{_plan.Model.InputSymbol(name)} = {Numerals.Short(run.Values.GetValueOrDefault(name, _plan.ValueOf(name)))}");
        if (_byPreset)
        {
            parts.Add(_plan.Model.PresetNamed(_plan.PresetOf(run))?.Name ?? _plan.PresetOf(run) ?? "defaults");
        }

        if (_bySolver)
        {
            parts.Add(Describe(_plan.SolverOf(run)));
        }

        if (run.Model is { } model && model != _plan.Scene.Model)
        {
            parts.Add(run.Pinned ? "before the edit" : model.Name ?? "another model");
        }

        return parts.Count > 0 ? string.Join(", ", parts) : otherwise;
    }
}
