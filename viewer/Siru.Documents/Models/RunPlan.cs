using System.Collections.Immutable;
using Siru.Documents.Scenes;
using Siru.Figures.Description;
using Siru.Figures.Painting;
using Siru.V1;

namespace Siru.Documents.Models;

/// <summary>A scene with what it leaves open filled in from its model, and the runs that it takes.</summary>
internal sealed class RunPlan
{
    /// <summary>The most samples that a run keeps. Only a spacing that the user asks for can come near it.</summary>
    public const int MostSamples = 2_000_000;

    /// <summary>The name of time, on an axis or in an orbit's start.</summary>
    public const string Time = "t";

    /// <summary>The most values that a run keeps, over all its columns.</summary>
    public const int MostValues = 64_000_000;

    private const int MostOutputs = 32;

    /// <summary>A run with families gets about so many values, to keep up with a slider, but never too few rows.</summary>
    private const double UsualValues = 1_000_000, FewestSamples = 500;

    /// <summary>A family that no panel shows is still exported, if it is no larger than this.</summary>
    private const int MostUnseen = 36;

    /// <summary>Tight enough that twins part because of their starts, and not because of the solver's errors.</summary>
    private const double TwinTolerance = 1e-11;

    public RunPlan(ModelScene scene, ModelInfo model, ImmutableList<PanelSpec> panels)
    {
        (Scene, Model, Panels) = (scene, model, panels);
        var description = model.Description;
        (Start, End) = (scene.From ?? description.StartTime, scene.To ?? description.EndTime);
        double usual = Math.Abs(description.EndTime - description.StartTime);
        usual = usual is > 0 and < double.PositiveInfinity ? usual : 2000 * description.SampleInterval;
        Window = IsEndless || Start == End ? usual : Math.Abs(End - Start);

        var defaults = description.DefaultOutputs.Select(model.Collective).Distinct().Take(MostOutputs)
            .Where(name => model.FamilyNamed(name) is not { Count: > MostUnseen });
        var variables = defaults.Union(Panels.SelectMany(panel => panel.Outputs(model.Compartments))).ToList();
        Families = [.. variables.Select(model.FamilyNamed).OfType<Family>()];
        Outputs = [.. variables.SelectMany(name => model.FamilyNamed(name)?.Shown ?? [name]).Distinct()];
        Inks = Ink.Assign(
            [.. model.Compartments.Take(Ink.SeriesCount).Union(Panels.SelectMany(panel => panel.Variables)).Union(variables)]);

        // Dense enough to look smooth, whatever spacing suits the model's tables.
        double smooth = Math.Min(description.SampleInterval, Ticks.RoundStep(Math.Min(usual / 6000, Window / 3000)));
        double samples = Families.Count == 0 ? 200_000 : Math.Clamp(UsualValues / Outputs.Count, FewestSamples, 200_000);
        Interval = scene.Every
            ?? (model.IsMap ? Math.Ceiling(Window / samples) : Math.Max(smooth, Ticks.RoundStep(Window / samples)));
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

    /// <summary>The families among the outputs.</summary>
    public IReadOnlyList<Family> Families { get; }

    public IReadOnlyDictionary<string, Ink> Inks { get; }

    /// <summary>The elements that the runs leave out of large families, which the reader must be told.</summary>
    public IEnumerable<string> Omissions =>
        from family in Families
        where family.IsThinned
        group Model.Symbol(family.Name) by (Shown: family.Shown.Count, family.Count) into alike
        select $"{string.Join(", ", alike)}: {alike.Key.Shown:N0} of {alike.Key.Count:N0} elements, evenly spaced; "
            + "totals and means are estimates.";

    /// <summary>Says so if the many columns leave fewer samples than the model's own table would have.</summary>
    public string? Coarseness =>
        Scene.Every is null
        && (Model.IsMap ? Interval > 1
            : Families.Count > 0 && Interval > Math.Max(Model.Description.SampleInterval, Window / 1000))
            ? $"Sampled every {Numerals.Short(Interval)} in time."
            : null;

    /// <summary>
    /// A parameter's value or a state's start. The scene is asked first, since the description may lag behind it.
    /// </summary>
    public double ValueOf(string name) => Scene.Values.TryGetValue(name, out double value) ? value : Model.ValueOf(name);

    public string? PresetOf(Comparison run) => run.Preset ?? (run.Pinned ? null : Scene.Preset);

    public Solver SolverOf(Comparison run) => run.Solver ?? (run.Pinned ? null : Scene.Solver) ?? new();

    /// <summary>Whether a panel's axes are two different states, so that a click in it is a start.</summary>
    public bool IsPlaneOfStates(PanelSpec panel) =>
        panel is { IsStateSpace: true, Variables: [var x, var y] } && x != y && panel.Variables.All(Model.IsState);

    public bool HasField(PanelSpec panel) => !Model.IsMap && IsPlaneOfStates(panel);

    public bool IsWholeState(PanelSpec panel) => Model.States.Count == 2 && HasField(panel);

    /// <summary>A family's total is added up from a run, and particles have none. Nor do a map's glide between steps.</summary>
    public bool CanHoldCloud(PanelSpec panel) =>
        panel.IsStateSpace && !Model.IsMap && panel.Variables.All(name => Model.FamilyNamed(name) is null);

    /// <summary>A layer in the words that suit the model.</summary>
    public string NameOf(Layer layer) => (layer, Model.IsMap) switch
    {
        (Layer.Equilibria, true) => "Fixed points",
        (Layer.Eigenvalues, true) => "Multipliers",
        (Layer.Cycles, _) => "Limit cycles",
        _ => layer.ToString(),
    };

    public bool Shows(Layer layer) => Panels.Exists(panel => panel.Layers.Contains(layer));

    public SimulateRequest Compared(Comparison other)
    {
        var solver = SolverOf(other);
        if (Scene.Twin is not null && !Model.IsMap && solver is { Rtol: null, Atol: null, HasFixedStep: false })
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

    public SimulateRequest Twin(double offset) =>
        From(ModelScene.NoValues.Add(Model.States[0], ValueOf(Model.States[0]) + offset));

    /// <summary>An orbit, forward (1) or backward (-1), for a window's length or to the edge of the view.</summary>
    public SimulateRequest Orbit(ImmutableSortedDictionary<string, double> start, int direction)
    {
        double from = start.GetValueOrDefault(Time, Start);
        double toEdge = Panels.Max(panel => panel.Times is var (low, high) ? direction > 0 ? high - from : from - low : 0);

        // In doublings, so that a pan does not solve every orbit again at each step.
        double length = Window * Math.Pow(2, Math.Ceiling(Math.Log2(Math.Max(1, toEdge / Window))));
        var request = From(start.Remove(Time));
        (request.StartTime, request.EndTime) = (from, from + direction * length);
        request.SampleInterval = Model.IsMap ? Interval : Math.Max(Interval, length / 10_000);
        return request;
    }

    /// <summary>The equilibria with the rates frozen at a time, or with none those that are at rest at all times.</summary>
    public FindEquilibriaRequest Equilibria(double? time = null)
    {
        var request = new FindEquilibriaRequest
        {
            Model = Scene.Model.ToReference(),
            Preset = Scene.Preset ?? "",
            Values = { Scene.Values },
        };
        if (time is { } frozen)
        {
            request.Time = frozen;
        }

        return request;
    }

    public SampleFieldRequest Field(GridAxis x, GridAxis y, double time) => new()
    {
        Model = Scene.Model.ToReference(),
        Preset = Scene.Preset ?? "",
        Values = { Scene.Values },
        X = x,
        Y = y,
        Time = time,
    };

    /// <summary>The main run from other states. A parameter that follows from the states, such as their sum, is held.</summary>
    public SimulateRequest From(ImmutableSortedDictionary<string, double> start) => Compared(new()
    {
        Values = start.SetItems(Model.Description.Parameters.Where(parameter => Model.IsListed(parameter.Name))
            .Select(parameter => KeyValuePair.Create(parameter.Name, ValueOf(parameter.Name)))
            .Where(held => double.IsFinite(held.Value) && !start.ContainsKey(held.Key))),
    });
}
