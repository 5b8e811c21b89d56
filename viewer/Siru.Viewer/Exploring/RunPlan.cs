using System.Collections.Immutable;
using Siru.V1;
using Siru.Viewer.Figures;
using Siru.Viewer.Painting;
using Siru.Viewer.Scenes;

namespace Siru.Viewer.Exploring;

/// <summary>A scene with what it leaves open filled in from its model, and the runs that it takes.</summary>
internal sealed class RunPlan
{
    /// <summary>The most samples that a run keeps. Only a spacing that the user asks for can come near it.</summary>
    public const int MostSamples = 2_000_000;

    private const int MostOutputs = 32;

    /// <summary>Tight enough that twins part because of their starts, and not because of the solver's errors.</summary>
    private const double TwinTolerance = 1e-11;

    public RunPlan(ModelScene scene, ModelInfo model)
    {
        (Scene, Model) = (scene, model);
        var description = model.Description;
        (Start, End) = (scene.From ?? description.StartTime, scene.To ?? description.EndTime);
        double usual = Math.Abs(description.EndTime - description.StartTime);
        usual = usual is > 0 and < double.PositiveInfinity ? usual : 2000 * description.SampleInterval;
        Window = IsEndless || Start == End ? usual : Math.Abs(End - Start);

        // Dense enough to look smooth, whatever spacing suits the model's tables.
        double smooth = Math.Min(description.SampleInterval, Ticks.RoundStep(Math.Min(usual / 6000, Window / 3000)));
        Interval = scene.Every ?? Math.Max(smooth, Ticks.RoundStep(Window / 200_000));

        Panels = scene.Panels.IsEmpty ? model.DefaultPanels : scene.Panels;
        if (scene.Twin is not null && !Panels.Exists(panel => panel.Kind == PanelKind.Distance))
        {
            Panels = Panels.Add(model.NewPanel(PanelKind.Distance, []));
        }

        var shown = Panels.SelectMany(panel => panel.Kind is PanelKind.Flows or PanelKind.Distance ? model.States : panel.Variables);
        Outputs = [.. description.DefaultOutputs.Take(MostOutputs).Union(shown)];
        Inks = Ink.Assign([.. model.States.Take(Ink.SeriesCount).Union(Panels.SelectMany(panel => panel.Variables)).Union(Outputs)]);
    }

    public ModelScene Scene { get; }

    public ModelInfo Model { get; }

    public ImmutableList<PanelSpec> Panels { get; }

    public double Start { get; }

    public double End { get; }

    public bool IsEndless => double.IsInfinity(End);

    public int Direction => End < Start ? -1 : 1;

    /// <summary>The length of time in view: the whole run, or the model's own span of an endless one.</summary>
    public double Window { get; }

    public double Interval { get; }

    public IReadOnlyList<string> Outputs { get; }

    public IReadOnlyDictionary<string, Ink> Inks { get; }

    /// <summary>A parameter's value or a state's start. The scene is asked first, since the description may lag behind it.</summary>
    public double ValueOf(string name) => Scene.Values.TryGetValue(name, out double value) ? value : Model.ValueOf(name);

    public string? PresetOf(Comparison run) => run.Preset ?? (run.Pinned ? null : Scene.Preset);

    public SimulateRequest Main() => Compared(new());

    public SimulateRequest Compared(Comparison other)
    {
        var solver = other.Solver ?? (other.Pinned ? null : Scene.Solver) ?? new();
        if (Scene.Twin is not null && solver is { Rtol: null, Atol: null, Step: null, Method: not (SolverMethod.Euler or SolverMethod.Rk4) })
        {
            solver = solver with { Rtol = TwinTolerance, Atol = TwinTolerance };
        }

        return new()
        {
            Model = (other.Model ?? Scene.Model).ToReference(),
            Preset = PresetOf(other) ?? "",
            Values = { other.Pinned ? other.Values : Scene.Values.SetItems(other.Values) },
            StartTime = Start,
            EndTime = End,
            SampleInterval = Interval,
            Outputs = { Outputs },
            Solver = solver.ToSettings(),
        };
    }

    public SimulateRequest Twin(double offset) => From(ModelScene.NoValues.Add(Model.States[0], ValueOf(Model.States[0]) + offset));

    /// <summary>An orbit from some states, for a window's length forward (1) or backward (-1).</summary>
    public SimulateRequest Orbit(ImmutableSortedDictionary<string, double> start, int direction)
    {
        var request = From(start);
        request.EndTime = Start + direction * Window;
        request.SampleInterval = Math.Max(Interval, Window / 10_000);
        return request;
    }

    /// <summary>The main run from other states. A parameter that follows from the states, such as their sum, is held.</summary>
    public SimulateRequest From(ImmutableSortedDictionary<string, double> start) => Compared(new()
    {
        Values = start.SetItems(Model.Description.Parameters
            .Select(parameter => KeyValuePair.Create(parameter.Name, ValueOf(parameter.Name)))
            .Where(held => double.IsFinite(held.Value) && !start.ContainsKey(held.Key))),
    });

    /// <summary>The names of the main run, the compared ones and the twin, by what sets them apart.</summary>
    public List<string> Labels()
    {
        bool bySolver = Scene.Comparisons.Exists(other => other.Solver is not null && other.Solver != Scene.Solver);
        var varied = Scene.Comparisons.SelectMany(other => other.Values.Where(value => Model.CanSet(value.Key) && value.Value != ValueOf(value.Key)))
            .Select(value => value.Key).Distinct()
            .OrderBy(name => !Scene.Values.ContainsKey(name)).ThenBy(Model.States.Contains).Take(2).ToList();
        bool byPreset = Scene.Comparisons.Exists(other => PresetOf(other) != Scene.Preset);
        List<string> labels = [Scene.Label ?? Name(new(), Scene.Twin is null ? "now" : "start"), .. Scene.Comparisons.Select(other => other.Label ?? Name(other, "pinned"))];
        if (Scene.Twin is { } offset)
        {
            labels.Add($"{Model.Symbol(Model.States[0])}(0) + {Numerals.Short(offset)}");
        }

        return [.. labels.Select((label, index) => labels.Take(index).Count(label.Equals) is > 0 and var earlier ? $"{label} ({earlier + 1})" : label)];

        string Name(Comparison run, string otherwise)
        {
            var parts = byPreset
                ? [Model.PresetNamed(PresetOf(run))?.Name ?? "defaults"]
                : varied.ConvertAll(name =>
                    $"{Model.Symbol(name)}{(Model.States.Contains(name) ? "(0)" : "")} = {Numerals.Short(run.Values.GetValueOrDefault(name, ValueOf(name)))}");
            if (bySolver)
            {
                parts.Add(Describe(run.Solver ?? (run.Pinned ? null : Scene.Solver)));
            }

            return parts.Count > 0 ? string.Join(", ", parts) : run.Model is { } model && model != Scene.Model ? model.Name ?? "before the edit" : otherwise;
        }
    }

    public static string Describe(Solver? solver) => solver?.Method switch
    {
        SolverMethod.Euler => "Euler",
        SolverMethod.Rk4 => "RK4",
        SolverMethod.Tsit5 => "Tsit5",
        SolverMethod.Dop853 => "DOP853",
        SolverMethod.Rodas5P => "Rodas5P",
        _ => "Automatic",
    } + (solver?.Step is { } step ? $", h = {Numerals.Short(step)}" : solver?.Rtol is { } tolerance ? $", rtol {Numerals.Short(tolerance)}" : "");
}
