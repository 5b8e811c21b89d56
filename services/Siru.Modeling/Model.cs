using Siru.Modeling.Expressions;

namespace Siru.Modeling;

/// <summary>
/// A checked model: what every front end makes and all that the solver sees. Functions and named quantities are already
/// expanded, and a delayed quantity is written in delayed states.
/// </summary>
public sealed record Model
{
    public required IReadOnlyList<StateVariable> States { get; init; }

    public IReadOnlyList<Parameter> Parameters { get; init; } = [];

    /// <summary>The named quantities, any of which can be an output.</summary>
    public IReadOnlyList<Quantity> Quantities { get; init; } = [];

    public IReadOnlyList<ModelEvent> Events { get; init; } = [];

    /// <summary>The flows of a compartment model. They are already summed into the states' rates.</summary>
    public IReadOnlyList<Flow> Flows { get; init; } = [];

    /// <summary>The indices of the infected states.</summary>
    public IReadOnlyList<int> Infected { get; init; } = [];

    public IReadOnlyList<Preset> Presets { get; init; } = [];

    public string Title { get; init; } = "";

    public double StartTime { get; init; }

    public double EndTime { get; init; } = 10;

    /// <summary>The spacing of samples that the model asks for, if any.</summary>
    public double? SampleInterval { get; init; }
}

/// <summary>A variable with a differential equation.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Rate">Its derivative.</param>
/// <param name="Initial">Its default value at the start, from parameters, other initial values and time (the start).</param>
/// <param name="History">Its value before the start, from time, parameters and initial values; null for the initial value.</param>
public sealed record StateVariable(string Name, Expr Rate, Expr Initial, Expr? History = null);

/// <summary>A number that a run may set.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Default">Its value when not set. It may use other parameters and initial values, but in no cycle.</param>
public sealed record Parameter(string Name, Expr Default);

public sealed record Quantity(string Name, Expr Value);

/// <summary>Something that happens when a condition turns true.</summary>
/// <param name="Label">The condition as it was written, for messages.</param>
/// <param name="Condition">A truth value.</param>
/// <param name="Assignments">Made all at once, from the values just before the event.</param>
/// <param name="Stops">Whether the run ends there.</param>
public sealed record ModelEvent(string Label, Expr Condition, IReadOnlyList<Assignment> Assignments, bool Stops);

public sealed record Assignment(int State, Expr Value);

/// <summary>A flow between two states; null is the world outside the model.</summary>
public sealed record Flow(int? From, int? To, Expr Rate, string Label);

/// <summary>Named values for parameters and initial states.</summary>
public sealed record Preset(string Name, IReadOnlyDictionary<string, double> Values);
