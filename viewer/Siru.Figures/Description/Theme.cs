namespace Siru.Figures.Description;

/// <summary>The colours of a figure. The series follow Okabe and Ito's hues, which colour-blind eyes can tell apart.</summary>
/// <param name="series">The colours of variables.</param>
/// <param name="runs">The colours of runs, and of the groups of a family.</param>
/// <param name="ramp">The part of the sequential map in which a line stands out from the ground.</param>
internal sealed class Theme(int[] series, int[] runs, Interval ramp)
{
    private readonly Rgba[] _inks =
    [
        .. series.Concat(runs).Select(Rgba.From),
        .. Enumerable.Range(0, ColourMap.Steps)
            .Select(step => ColourMap.Sequential.At(double.Lerp(ramp.Low, ramp.High, step / (ColourMap.Steps - 1.0)))),
    ];

    public static Theme Dark { get; } = new(
        series: [0x56B4E9, 0xFFA630, 0x2FD3A2, 0xEE8FCB, 0xF0E442, 0x9D8DFF, 0xFF6F55, 0xB4EEF5, 0xC9B18A],
        runs: [0xFFD95E, 0x56B4E9, 0xEE8FCB, 0x2FD3A2, 0xFF6F55, 0x9D8DFF, 0xB4EEF5, 0xC9B18A],
        ramp: new(0.27, 1))
    {
        Background = Rgba.From(0x0E1219),
        Surface = Rgba.From(0x151B25),
        Grid = Rgba.From(0x28303E),
        Muted = Rgba.From(0xA3AEC0),
        Text = Rgba.From(0xEDF1F7),
        Ember = Rgba.From(0xC4562E),
    };

    public static Theme Light { get; } = new(
        series: [0x0072B2, 0xDB7F00, 0x00936B, 0xC0559A, 0x8C7A00, 0x5B47C9, 0xCF3F16, 0x2BA3C4, 0x7A5A3A],
        runs: [0x3D28B8, 0xDB7F00, 0x00936B, 0xC0559A, 0x2BA3C4, 0xCF3F16, 0x8C7A00, 0x7A5A3A],
        ramp: new(0, 0.82))
    {
        Background = Rgba.From(0xFFFFFF),
        Surface = Rgba.From(0xF6F8FB),
        Grid = Rgba.From(0xDCE2EA),
        Muted = Rgba.From(0x525E70),
        Text = Rgba.From(0x161C26),
        Ember = Rgba.From(0x5E9FDB),
    };

    public required Rgba Background { get; init; }

    /// <summary>The ground of a plot.</summary>
    public required Rgba Surface { get; init; }

    public required Rgba Grid { get; init; }

    public required Rgba Muted { get; init; }

    public required Rgba Text { get; init; }

    /// <summary>What <see cref="Ink.Trace"/> cools to along its tail.</summary>
    public required Rgba Ember { get; init; }

    public Rgba this[Ink ink] => (ink.Slot >= 0 ? _inks[ink.Slot] : ink.Slot == Ink.Text.Slot ? Text : Muted).Faded(ink.Opacity);

    /// <summary>A line's colour at an age, where 1 is the end of its tail. It is opaque, so that pieces join unseen.</summary>
    public Rgba Aged(Line line, float age)
    {
        // A line that a legend names must keep its hue.
        var fresh = this[line.Ink].Toward(Text, 0.45f * Math.Max(0, 1 - age * 7));
        return line.Ink == Ink.Trace && line.Label.Length == 0
            ? fresh.Toward(Ember, 0.9f * age)
            : fresh.Toward(Surface, 0.34f * age);
    }
}

internal readonly record struct Rgba(byte R, byte G, byte B, byte A = 255)
{
    public static Rgba From(int hex) => new((byte)(hex >> 16), (byte)(hex >> 8), (byte)hex);

    public Rgba Faded(float opacity) => this with { A = (byte)(A * Math.Clamp(opacity, 0, 1)) };

    /// <summary>This colour, moved some of the way to another.</summary>
    public Rgba Toward(Rgba other, float share) =>
        new(Mix(R, other.R, share), Mix(G, other.G, share), Mix(B, other.B, share), A);

    private static byte Mix(byte from, byte to, float share) => (byte)(from + (to - from) * share + 0.5f);
}
