using Siru.Modeling.Expressions;

namespace Siru.Modeling;

/// <summary>
/// A checked model: what every front end makes and all that the solver sees. Functions and named quantities are already
/// expanded, and a delayed quantity is written in delayed states.
/// </summary>
public sealed record Model
{
    public required IReadOnlyList<StateVariable> States { get; init; }

    /// <summary>Whether time goes in whole steps, and each state's <see cref="StateVariable.Rate"/> is its next value.</summary>
    public bool IsMap { get; init; }

    public IReadOnlyList<Parameter> Parameters { get; init; } = [];

    /// <summary>
    /// The named quantities that are plain numbers, as the parameters that they become when the model is read for a run that
    /// sets them.
    /// </summary>
    public IReadOnlyList<Parameter> Constants { get; init; } = [];

    /// <summary>The named quantities, any of which can be an output.</summary>
    public IReadOnlyList<Quantity> Quantities { get; init; } = [];

    /// <summary>The indexed names. Their elements stand among the states, parameters and quantities like any other.</summary>
    public IReadOnlyList<Family> Families { get; init; } = [];

    public IReadOnlyList<ModelEvent> Events { get; init; } = [];

    /// <summary>The flows of a compartment model. They are already summed into the states' rates.</summary>
    public IReadOnlyList<Flow> Flows { get; init; } = [];

    /// <summary>The states whose equations hold the rates of flows.</summary>
    public IReadOnlyList<Counter> Counters { get; init; } = [];

    /// <summary>The names of the white noises. Every other expression of the model is written without them.</summary>
    public IReadOnlyList<string> Noises { get; init; } = [];

    /// <summary>What the noises add to the states' rates, which are then the drift of Itô equations.</summary>
    public IReadOnlyList<NoiseTerm> NoiseTerms { get; init; } = [];

    /// <summary>The indices of the infected states.</summary>
    public IReadOnlyList<int> Infected { get; init; } = [];

    public IReadOnlyList<Preset> Presets { get; init; } = [];

    /// <summary>The pictures that the model asks for. With none, a viewer chooses its own.</summary>
    public IReadOnlyList<Panel> Panels { get; init; } = [];

    /// <summary>The columns after t when a run names none: the states, unless the model says otherwise.</summary>
    public IReadOnlyList<string> DefaultOutputs
    {
        get => field ?? [.. States.Select(state => state.Name)];
        init;
    }

    /// <summary>The equations, flows, definitions and events as they were written, one a line, for display.</summary>
    public IReadOnlyList<string> Equations { get; init; } = [];

    public string Title { get; init; } = "";

    /// <summary>The comment at the top of the file.</summary>
    public string Description { get; init; } = "";

    /// <summary>The calendar date of t = 0, for a model whose time is in days.</summary>
    public DateOnly? DayZero { get; init; }

    public double StartTime { get; init; }

    public double EndTime { get; init; } = 10;

    /// <summary>The spacing of samples that the model asks for, if any.</summary>
    public double? SampleInterval { get; init; }

    /// <summary>The index of the state of that name, in any of its spellings, or null.</summary>
    public int? FindState(string name) => NameLookup.Find(States, state => state.Name, name) ?? Element(name, FamilyKind.State);

    /// <summary>The place among the parameters, then the states, of one that is written k, x or x(0), or null.</summary>
    public int? FindInput(string name) => name.EndsWith("(0)", StringComparison.Ordinal)
        ? FindInput(name[..^3])
        : NameLookup.Find(Parameters, parameter => parameter.Name, name) ?? Element(name, FamilyKind.Parameter)
            ?? Parameters.Count + FindState(name);

    public int? FindQuantity(string name) =>
        NameLookup.Find(Quantities, quantity => quantity.Name, name) ?? Element(name, FamilyKind.Quantity);

    /// <summary>The family of that name, which has no brackets, or null.</summary>
    public Family? FindFamily(string name) =>
        NameLookup.Find(Families, family => family.Name, name) is { } found ? Families[found] : null;

    /// <summary>The names of a family's elements, in order. Any other name stands for itself.</summary>
    public IReadOnlyList<string> ElementsOf(string name) => FindFamily(name) is not { } family
        ? [name]
        : [.. Enumerable.Range(family.First, family.Count).Select(place => family.Kind switch
        {
            FamilyKind.State => States[place].Name,
            FamilyKind.Parameter => Parameters[place].Name,
            _ => Quantities[place].Name,
        })];

    /// <summary>The preset of that name, whatever its case, spaces and hyphens, or null.</summary>
    public Preset? FindPreset(string name) =>
        Presets.FirstOrDefault(preset => preset.Name == name)
        ?? Presets.FirstOrDefault(preset => Names.Loose(preset.Name) == Names.Loose(name));

    private int? Element(string name, FamilyKind kind) =>
        NameLookup.Split(name) is var (stem, subscripts) && FindFamily(stem) is { } family && family.Kind == kind
            ? family.First + NameLookup.Offset(family, subscripts)
            : null;
}

/// <summary>A variable with a differential equation or a map.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Rate">Its derivative; in a map, its next value.</param>
/// <param name="Initial">Its default value at the start, from parameters, other initial values and time (the start).</param>
/// <param name="History">Its value before the start, from time, parameters and initial values; null for the initial
/// value.</param>
public sealed record StateVariable(string Name, Expr Rate, Expr Initial, Expr? History = null)
{
    public string Label { get; init; } = "";

    /// <summary>The range of the initial value's slider, if the model gives one.</summary>
    public Interval? Range { get; init; }

    /// <summary>What <see cref="Initial"/> comes to when nothing is set.</summary>
    public double DefaultValue { get; init; }

    /// <summary>False where a model read for analysis gives none, and <see cref="Initial"/> is a stand-in.</summary>
    public bool HasInitial { get; init; } = true;
}

/// <summary>A number that a run may set.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Default">Its value when not set. It may use other parameters and initial values, but in no cycle.</param>
public sealed record Parameter(string Name, Expr Default)
{
    public string Label { get; init; } = "";

    /// <summary>The slider's range, written in the model or else chosen round the default. A run may go outside it.</summary>
    public Interval Range { get; init; } = new(0, 1);

    /// <summary>Whether <see cref="Range"/> is written in the model.</summary>
    public bool HasOwnRange { get; init; }

    /// <summary>What <see cref="Default"/> comes to when nothing is set.</summary>
    public double DefaultValue { get; init; }
}

/// <summary>A range of numbers, with <paramref name="Low"/> below <paramref name="High"/>.</summary>
public sealed record Interval(double Low, double High);

public sealed record Quantity(string Name, Expr Value)
{
    public string Label { get; init; } = "";

    /// <summary>Whether it is written with noise, which <see cref="Value"/> leaves out.</summary>
    public bool HoldsNoise { get; init; }
}

/// <summary>Something that happens when a condition turns true.</summary>
/// <param name="Label">The condition as it was written, for messages.</param>
/// <param name="Condition">A truth value.</param>
/// <param name="Assignments">Made all at once, from the values just before the event.</param>
/// <param name="Stops">Whether the run ends there.</param>
public sealed record ModelEvent(string Label, Expr Condition, IReadOnlyList<Assignment> Assignments, bool Stops)
{
    /// <summary>For an event that happens at set times, those times. Its condition is then always true.</summary>
    public Timetable? Timetable { get; init; }
}

/// <summary>Evenly spaced times, from parameters and initial values.</summary>
/// <param name="Period">The spacing.</param>
/// <param name="From">The first time; null for the start of the run.</param>
/// <param name="To">The latest time that may be among them; null for no end.</param>
public sealed record Timetable(Expr Period, Expr? From, Expr? To);

public sealed record Assignment(int State, Expr Value);

/// <summary>A flow or a reaction. An empty side is the world outside the model.</summary>
public sealed record Flow(IReadOnlyList<FlowEnd> Sources, IReadOnlyList<FlowEnd> Targets, Expr Rate, string Label)
{
    /// <summary>The first state that it takes from, if any.</summary>
    public int? From => Sources is [var first, ..] ? first.State : null;

    /// <summary>The first state that it adds to, if any.</summary>
    public int? To => Targets is [var first, ..] ? first.State : null;

    /// <summary>The states on both sides.</summary>
    public IEnumerable<int> States => Sources.Concat(Targets).Select(end => end.State);
}

/// <summary>A state on one side of a flow, and how many of it one firing takes or makes.</summary>
public sealed record FlowEnd(int State, double Count = 1);

/// <summary>A state whose equation holds the rates of flows, as CR' = nu I does beside I -> R: nu I.</summary>
/// <param name="State">Its index.</param>
/// <param name="Flows">Each such flow's index, and what one of its jumps adds.</param>
/// <param name="Rest">The remainder of the equation.</param>
/// <param name="IsDeclared">Whether <c>count</c> names it. If not, it follows its equation also in a run by chance.</param>
public sealed record Counter(int State, IReadOnlyList<(int Flow, double Weight)> Flows, Expr Rest, bool IsDeclared);

/// <summary>The factor with which a noise enters a state's rate.</summary>
public sealed record NoiseTerm(int State, int Noise, Expr Coefficient);

/// <summary>Named values for parameters and initial states.</summary>
public sealed record Preset(string Name, IReadOnlyDictionary<string, double> Values)
{
    public double? StartTime { get; init; }

    public double? EndTime { get; init; }

    /// <summary>The calendar date of t = 0, in place of the model's.</summary>
    public DateOnly? DayZero { get; init; }
}
