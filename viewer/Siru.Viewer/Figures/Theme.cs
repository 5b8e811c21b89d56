namespace Siru.Viewer.Figures;

/// <summary>The colours of a figure. The series follow Okabe and Ito's hues, which colour-blind eyes can tell apart.</summary>
/// <remarks>After the series proper comes the colour of <see cref="Ink.Trace"/>.</remarks>
internal sealed record Theme(Rgba Background, Rgba Surface, Rgba Grid, Rgba Muted, Rgba Text, IReadOnlyList<Rgba> Series)
{
    public static Theme Dark { get; } = Make(
        [0x0E1219, 0x151B25, 0x28303E, 0x9AA6B8, 0xEDF1F7],
        [0x56B4E9, 0xFFA630, 0x2FD3A2, 0xEE8FCB, 0xF0E442, 0x9D8DFF, 0xFF6F55, 0xB4EEF5, 0xC9B18A, 0xFFD95E]);

    public static Theme Light { get; } = Make(
        [0xFFFFFF, 0xF6F8FB, 0xDCE2EA, 0x596577, 0x161C26],
        [0x0072B2, 0xDB7F00, 0x00936B, 0xC0559A, 0x8C7A00, 0x5B47C9, 0xCF3F16, 0x2BA3C4, 0x7A5A3A, 0x4A35C4]);

    public Rgba this[Ink ink] => (ink.Slot >= 0 ? Series[ink.Slot] : ink.Slot == Ink.Text.Slot ? Text : Muted).Faded(ink.Opacity);

    private static Theme Make(int[] basics, int[] series) => new(
        Rgba.From(basics[0]), Rgba.From(basics[1]), Rgba.From(basics[2]), Rgba.From(basics[3]), Rgba.From(basics[4]),
        [.. series.Select(Rgba.From)]);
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
