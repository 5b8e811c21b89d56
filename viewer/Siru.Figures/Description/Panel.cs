namespace Siru.Figures.Description;

/// <summary>One picture of a figure. Its callbacks say what the pointer does there; exports ignore them.</summary>
internal abstract record Panel
{
    public string Title { get; init; } = "";

    /// <summary>Its share of the column's height.</summary>
    public double Weight { get; init; } = 1;

    /// <summary>Why it is empty.</summary>
    public string Message { get; init; } = "";

    /// <summary>Takes the view that the user has panned, zoomed or turned to. Without it the view is fixed.</summary>
    public Action<View>? Navigate { get; init; }

    /// <summary>What a right click offers.</summary>
    public Func<IReadOnlyList<Choice>>? Menu { get; init; }
}

/// <summary>Marks on two axes.</summary>
internal sealed record Plot(Axis X, Axis Y, IReadOnlyList<Mark> Marks) : Panel
{
    /// <summary>Whether X is time, so that the pointer reads off values here and in the figure's other panels.</summary>
    public bool IsTimeSeries { get; init; }

    /// <summary>False where another panel's legend serves. The pointer still reads off the labelled marks.</summary>
    public bool HasLegend { get; init; } = true;

    /// <summary>Whether a unit is as long on one axis as on the other, so that a circle is round.</summary>
    public bool HasEqualScales { get; init; }

    /// <summary>Whether it is stacked with the time curves, rather than given a column of its own.</summary>
    public bool IsMinor { get; init; }

    /// <summary>Whether it takes the first and widest column, with the other panels stacked beside it.</summary>
    public bool IsMain { get; init; }

    /// <summary>A few quiet words in a corner, about what is still to come.</summary>
    public string Status { get; init; } = "";

    public Action<double, double>? Clicked { get; init; }

    /// <summary>Takes each place of a drag, which then pans only if it is asked to.</summary>
    public Action<double, double>? Dragged { get; init; }

    /// <summary>What the pointer reads at a point: after the labelled curves of a time series, or else for its place.</summary>
    public Func<double, double, IEnumerable<(string Name, string Value, Ink Ink)>>? Read { get; init; }
}

/// <summary>Lines and points in three dimensions, with Z upward.</summary>
internal sealed record Portrait(Axis X, Axis Y, Axis Z, IReadOnlyList<Mark> Marks) : Panel
{
    public Camera Camera { get; init; } = new();
}

/// <summary>The part of a panel that the user looks at. Whatever is null is chosen to fit the marks.</summary>
internal sealed record View(Interval? X = null, Interval? Y = null, Camera? Camera = null);

/// <summary>Where a portrait is seen from, in degrees around the vertical and above the floor.</summary>
internal sealed record Camera(double Azimuth = 28, double Elevation = 18, double Zoom = 1);

/// <summary>An entry of a menu: an action, a submenu, or with no text a separator.</summary>
internal sealed record Choice(string Text, Action? Choose = null, bool? IsChosen = null)
{
    public static Choice Separator { get; } = new("");

    public IReadOnlyList<Choice> Children { get; init; } = [];
}
