namespace Siru.Figures.Description;

/// <summary>Colours for the numbers from 0 to 1, in steps that look even, also to colour-blind eyes.</summary>
internal sealed class ColourMap
{
    public const int Steps = 256;

    private readonly Rgba[] _colours;

    private ColourMap(params int[] stops) => _colours = [.. Enumerable.Range(0, Steps).Select(step =>
    {
        float place = step * (stops.Length - 1f) / (Steps - 1);
        int below = Math.Min((int)place, stops.Length - 2);
        return Rgba.From(stops[below]).Toward(Rgba.From(stops[below + 1]), place - below);
    })];

    /// <summary>From dark to light, through nine colours of van der Walt and Smith's viridis.</summary>
    public static ColourMap Sequential { get; } =
        new(0x440154, 0x472D7B, 0x3B528B, 0x2C728E, 0x21918C, 0x28AE80, 0x5EC962, 0xADDC30, 0xFDE725);

    /// <summary>For signed values, with zero in the middle: Brewer's blue to red.</summary>
    public static ColourMap Diverging { get; } =
        new(0x2166AC, 0x4393C3, 0x92C5DE, 0xD1E5F0, 0xF7F7F7, 0xFDDBC7, 0xF4A582, 0xD6604D, 0xB2182B);

    /// <summary>A share beyond the ends has the end's colour, and one that is no number has none.</summary>
    public Rgba At(double share) => double.IsNaN(share) ? default : _colours[(int)(Math.Clamp(share, 0, 1) * (Steps - 1) + 0.5)];
}

/// <summary>The colours of a heat map's values.</summary>
internal sealed record ColourScale(Interval Range, bool IsLog)
{
    /// <summary>How far below its largest value a fitted logarithmic scale reaches.</summary>
    private const double LogDepth = 1e-6;

    /// <summary>What dips below zero by less than this share of its height is taken for the solver's error.</summary>
    private const double Dip = 0.02;

    private bool IsSigned => !IsLog && Range.Low < -Dip * Range.High && Range.High > -Dip * Range.Low;

    /// <summary>The given range, or else one that just holds the values. That of signed values is even about zero.</summary>
    public static ColourScale Fit(Interval? given, bool isLog, IEnumerable<ReadOnlyMemory<double>> values)
    {
        var scale = new ColourScale(new Axis { Range = given, IsLog = isLog }.Fit(values, margin: 0), isLog);
        var (low, high) = scale.Range;
        return given is not null ? scale
            : isLog ? new(new(Math.Max(low, high * LogDepth), high), isLog)
            : scale.IsSigned ? new(new(Math.Min(low, -high), Math.Max(high, -low)), isLog)
            : scale;
    }

    public Rgba Of(double value) =>
        IsSigned ? ColourMap.Diverging.At(0.5 + value / (2 * Math.Max(Range.High, -Range.Low)))
        : ColourMap.Sequential.At(IsLog
            ? Math.Log(Math.Max(value, Range.Low) / Range.Low) / Math.Log(Range.High / Range.Low)
            : (value - Range.Low) / Range.Length);
}

/// <summary>Pixels, row after row from the top. It never changes, so a renderer may keep its copy.</summary>
internal sealed record Picture(int Width, int Height, Rgba[] Pixels);
