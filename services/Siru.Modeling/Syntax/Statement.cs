namespace Siru.Modeling.Syntax;

/// <summary>A whole model as a front end hands it to the binder.</summary>
internal sealed record ModelSyntax(IReadOnlyList<Statement> Statements, string Description)
{
    /// <summary>The expressions that decide which elements are meant, and so are fixed once the text is read.</summary>
    public IReadOnlyList<Node> Selectors { get; init; } = [];

    /// <summary>Whether the text has indices or subscripts.</summary>
    public bool IsIndexed { get; init; }

    /// <summary>Whether some equation gives a state's next value.</summary>
    public bool IsMap { get; init; }
}

internal abstract record Statement(Place Place)
{
    /// <summary>The statement as it was written, for those that are shown among a model's equations.</summary>
    public string? Display { get; init; }
}

/// <summary>A statement whose error has been reported. Nothing more is said about the names that it may have declared.</summary>
internal sealed record FaultyStatement(Place Place, IReadOnlyList<NameNode> Names) : Statement(Place);

/// <summary>A comment line that a translation carries over.</summary>
internal sealed record CommentStatement(Place Place, string Text) : Statement(Place);

internal sealed record RangeSyntax(Node Low, Node High);

internal sealed record ParameterStatement(NameNode Name, Node Value, RangeSyntax? Range = null, string Label = "")
    : Statement(Name.Place);

internal sealed record InitialStatement(NameNode State, Node Value, RangeSyntax? Range = null, string Label = "")
    : Statement(State.Place);

internal sealed record HistoryStatement(NameNode State, Node Value) : Statement(State.Place);

internal sealed record EquationStatement(NameNode State, Node Rate, string Label = "") : Statement(State.Place)
{
    /// <summary>Whether <see cref="Rate"/> is not the rate itself, but an expression in it that is zero.</summary>
    public bool IsResidual { get; init; }

    /// <summary>In a map, the k of x(t + k), whose value <see cref="Rate"/> then is. Zero for a differential equation.</summary>
    public int StepsAhead { get; init; }
}

/// <summary>A further starting value of a map of higher order: x(1), or x(-1).</summary>
internal sealed record StepValueStatement(NameNode State, int Step, Node Value, RangeSyntax? Range, string Label)
    : Statement(State.Place);

/// <summary>An equation, as its left side less its right, that has yet to be given one of its derivatives to define.</summary>
internal sealed record CoupledStatement(IReadOnlyList<NameNode> Derivatives, Node Residual, string Label)
    : Statement(Derivatives[0].Place);

/// <summary>Indices that take the same values: the whole numbers of a range, or else names.</summary>
internal sealed record IndexStatement(
    IReadOnlyList<NameNode> Indices, RangeSyntax? Range, IReadOnlyList<NameNode> Labels, bool IsPeriodic)
    : Statement(Indices[0].Place);

internal sealed record FlowEndSyntax(NameNode State, double Count);

internal sealed record FlowStatement(
    Place Place, IReadOnlyList<FlowEndSyntax> Sources, IReadOnlyList<FlowEndSyntax> Targets, Node Rate, string RateText)
    : Statement(Place)
{
    public IEnumerable<NameNode> States => Sources.Concat(Targets).Select(end => end.State);
}

/// <summary>A named quantity. One written f(t) = ... takes whatever is in brackets after its name as a time.</summary>
internal sealed record QuantityStatement(NameNode Name, Node Value, string Label = "", bool IsFunctionOfTime = false)
    : Statement(Name.Place);

/// <summary>A quantity that the reader's caller adds. The model's own text cannot refer to it.</summary>
internal sealed record ExtraStatement(string Name, Node Value) : Statement(Value.Place);

internal sealed record FunctionStatement(NameNode Name, IReadOnlyList<NameNode> Arguments, Node Body) : Statement(Name.Place);

internal sealed record AssignmentSyntax(NameNode Target, Node Value);

internal sealed record EventStatement(Node Condition, string Label, IReadOnlyList<AssignmentSyntax> Assignments, bool Stops)
    : Statement(Condition.Place)
{
    /// <summary>The times of an <c>every</c> statement, whose condition is always true.</summary>
    public TimetableSyntax? Timetable { get; init; }
}

internal sealed record TimetableSyntax(Node Period, Node? From, Node? To);

internal sealed record InfectedStatement(Place Place, IReadOnlyList<NameNode> States) : Statement(Place);

internal sealed record NoiseStatement(NameNode Name) : Statement(Name.Place);

/// <summary>States whose equations hold the rates of flows, and which count those flows' jumps in a run by chance.</summary>
internal sealed record CountStatement(Place Place, IReadOnlyList<NameNode> States) : Statement(Place);

internal sealed record OutputStatement(Place Place, IReadOnlyList<NameNode> Columns) : Statement(Place);

internal sealed record TitleStatement(Place Place, string Title) : Statement(Place);

internal sealed record TimeStatement(Place Place, Node Start, Node End, Node? Every) : Statement(Place);

internal sealed record DateStatement(Place Place, DateOnly Date) : Statement(Place);

internal sealed record PresetStatement(
    Place Place, string Name, IReadOnlyList<AssignmentSyntax> Values, TimeStatement? Time = null, DateStatement? Date = null)
    : Statement(Place);

internal sealed record AxisSyntax(NameNode Variable, RangeSyntax? Range = null, bool Logarithmic = false);

/// <summary>
/// A panel. Only time curves have a <paramref name="TimeAxis"/>, and the last of their variables carries their axis.
/// </summary>
internal sealed record PanelStatement(
    Place Place, PanelKind Kind, IReadOnlyList<AxisSyntax> Variables, AxisSyntax? TimeAxis = null, string Title = "")
    : Statement(Place);
