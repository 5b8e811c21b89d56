namespace Siru.Modeling;

public enum PanelKind
{
    TimeCurves,
    PhasePlane,
    Portrait,

    /// <summary>Families along their index, at one time.</summary>
    Profile,

    /// <summary>A family's values as colours, over time and its index.</summary>
    HeatMap,
}

/// <summary>A picture that a model asks for.</summary>
/// <param name="Kind">What is drawn.</param>
/// <param name="Variables">States or named quantities: the curves, or one for each axis of a plane or a portrait.</param>
/// <param name="Axes">Horizontal, vertical and, for a portrait, the third. Time curves have time, then their values.</param>
public sealed record Panel(PanelKind Kind, IReadOnlyList<string> Variables, IReadOnlyList<PanelAxis> Axes)
{
    public string Title { get; init; } = "";
}

/// <summary>An axis of a panel. With no range, it fits what is drawn.</summary>
public sealed record PanelAxis(Interval? Range = null, bool Logarithmic = false);
