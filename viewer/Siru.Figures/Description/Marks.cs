namespace Siru.Figures.Description;

/// <summary>Something drawn in a panel, over the marks before it. A value that is not finite leaves a gap.</summary>
internal abstract record Mark
{
    public Ink Ink { get; init; } = Ink.Text;

    /// <summary>Its entry in the legend. Marks with one label share one entry.</summary>
    public string Label { get; init; } = "";

    /// <summary>False where its label is only for the values under the pointer.</summary>
    public bool IsInLegend { get; init; } = true;

    /// <summary>Whether an axis with no range of its own must make room for it.</summary>
    public bool Fits { get; init; } = true;

    /// <summary>Whether a note or a handle is what its panel is about, and so is drawn larger.</summary>
    public bool IsProminent { get; init; }

    /// <summary>The values that it takes along axis 0, 1 or 2.</summary>
    public virtual IEnumerable<ReadOnlyMemory<double>> Along(int axis) => [];
}

/// <summary>A mark with a place for each sample. Z is for portraits.</summary>
internal abstract record Series(ReadOnlyMemory<double> X, ReadOnlyMemory<double> Y) : Mark
{
    public ReadOnlyMemory<double> Z { get; init; }

    public override IEnumerable<ReadOnlyMemory<double>> Along(int axis) => [axis == 0 ? X : axis == 1 ? Y : Z];
}

internal sealed record Line(ReadOnlyMemory<double> X, ReadOnlyMemory<double> Y) : Series(X, Y)
{
    public float Width { get; init; } = 3;

    public Dash Dash { get; init; }

    /// <summary>
    /// The fractional index up to which it is drawn. The axes fit all of it, so they hold still while it grows.
    /// </summary>
    public double Reach { get; init; } = double.PositiveInfinity;

    /// <summary>Whether a bright dot stands at its reach.</summary>
    public bool HasHead { get; init; }

    /// <summary>The number of samples over which it fades behind its reach; 0 for no fading.</summary>
    public int Tail { get; init; }

    /// <summary>1 for arrowheads that point along it, -1 against it, 0 for none.</summary>
    public int Direction { get; init; }

    /// <summary>The time of each sample where X is not time, so that the moment under the pointer can be shown on it.</summary>
    public ReadOnlyMemory<double> Times { get; init; }

    /// <summary>The fractional index at which drawing ends; negative if there is nothing to draw.</summary>
    public double End => Math.Min(Reach, X.Length - 1);
}

internal enum Dash
{
    Solid,
    Dashed,
    Dotted,
    DashDot,
}

internal sealed record Points(ReadOnlyMemory<double> X, ReadOnlyMemory<double> Y) : Series(X, Y)
{
    public float Radius { get; init; } = 3.5f;

    public Symbol Symbol { get; init; }
}

internal enum Symbol
{
    Disc,
    Ring,
    HalfDisc,
    RightHalfDisc,
    Target,
}

/// <summary>Bars from zero, <see cref="Width"/> wide in X's units.</summary>
internal sealed record Bars(ReadOnlyMemory<double> X, ReadOnlyMemory<double> Y) : Series(X, Y)
{
    public double Width { get; init; } = 0.8;

    /// <summary>Whether each has its value written at its end, where there is room.</summary>
    public bool HasValues { get; init; }

    public override IEnumerable<ReadOnlyMemory<double>> Along(int axis) => axis == 1 ? [Y, new double[1]] : base.Along(axis);
}

/// <summary>The area between two curves. Give it a faded ink.</summary>
internal sealed record Band(ReadOnlyMemory<double> X, ReadOnlyMemory<double> Low, ReadOnlyMemory<double> High) : Mark
{
    public override IEnumerable<ReadOnlyMemory<double>> Along(int axis) => axis == 0 ? [X] : [Low, High];
}

/// <summary>Values as colours over a rectangle of the plot, which gets a colour bar.</summary>
internal sealed record Raster(Picture Picture, Interval X, Interval Y, ColourScale Colours) : Mark
{
    /// <summary>The part of X that is drawn; null for all of it.</summary>
    public Interval? Revealed { get; init; }

    public override IEnumerable<ReadOnlyMemory<double>> Along(int axis) =>
        [axis == 0 ? new[] { X.Low, X.High } : [Y.Low, Y.High]];
}

/// <summary>The legend's entry for curves in the inks of <see cref="Ink.OnRamp"/>. Its label follows the ramp.</summary>
internal sealed record RampKey(string First) : Mark;

/// <summary>A line across a plot at a value of X, or of Y, with a few words beside it.</summary>
internal sealed record Marker(double Value, string Text = "") : Mark
{
    public bool IsHorizontal { get; init; }

    public Dash Dash { get; init; } = Dash.Dashed;

    /// <summary>Lets the user drag it, and takes each new value.</summary>
    public Action<double>? Moved { get; init; }

    public override IEnumerable<ReadOnlyMemory<double>> Along(int axis) =>
        axis == (IsHorizontal ? 1 : 0) ? [new[] { Value }] : [];
}

/// <summary>A few words beside a point, placed where they cover no others.</summary>
internal sealed record Note(double X, double Y, string Text) : Mark
{
    public double Z { get; init; }

    /// <summary>Whether it stands on its place, to name what is around it, rather than beside.</summary>
    public bool NamesRegion { get; init; }
}

/// <summary>A point that the user can drag, and remove with a right click.</summary>
internal sealed record Handle(double X, double Y, Action<double, double> Moved, Action? Removed = null) : Mark;
