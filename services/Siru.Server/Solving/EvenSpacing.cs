using System.Globalization;
using Siru.Server.Requests;
using Siru.V1;

namespace Siru.Server.Solving;

/// <summary>
/// The values of a grid's axis, at equal differences or ratios. Between decimal ends they are the nearest doubles: 0.3, not
/// 0.30000000000000004.
/// </summary>
internal sealed class EvenSpacing
{
    private readonly GridAxis _axis;

    // A power of ten that makes whole numbers of both ends, small enough for exact arithmetic; zero if there is none.
    private readonly double _scale;

    public EvenSpacing(GridAxis? axis, string field)
    {
        _axis = axis ?? throw new BadRequestException(field, "Give a name, two ends and a count.");
        BadRequestException.ThrowIf(
            axis.Values.Count > 0, $"{field}.values", "Only a sweep takes a list of values. Give two ends and a count.");
        BadRequestException.ThrowIf(axis.Count < 1, $"{field}.count", $"The count for '{axis.Name}' must be at least 1.");
        BadRequestException.ThrowIf(
            !double.IsFinite(axis.High - axis.Low), field, $"Both ends for '{axis.Name}' must be finite.");
        BadRequestException.ThrowIf(
            axis.Logarithmic && Math.Sign(axis.Low) * Math.Sign(axis.High) <= 0,
            field,
            $"To step '{axis.Name}' by ratio, both ends must be above zero, or both below.");
        var largest = Math.Max(1, Math.Max(Math.Abs(axis.Low), Math.Abs(axis.High))) * axis.Count;
        for (var scale = 1.0; _scale == 0 && scale * largest < 1e15; scale *= 10)
        {
            _scale = Math.Round(axis.Low * scale) / scale == axis.Low && Math.Round(axis.High * scale) / scale == axis.High
                ? scale
                : 0;
        }
    }

    public int Count => _axis.Count;

    public double this[int index]
    {
        get
        {
            var (low, high, last) = (_axis.Low, _axis.High, Count - 1);
            return index == 0 ? low
                : index == last ? high
                : _axis.Logarithmic ? ByRatio(index)
                : _scale == 0 ? low + ((high - low) * ((double)index / last))
                : ((Math.Round(low * _scale) * (last - index)) + (Math.Round(high * _scale) * index)) / (_scale * last);
        }
    }

    private double ByRatio(int index)
    {
        var (low, high, last) = (Math.Log10(Math.Abs(_axis.Low)), Math.Log10(Math.Abs(_axis.High)), Count - 1);
        var value = Math.CopySign(Math.Pow(10, ((low * (last - index)) + (high * index)) / last), _axis.Low);

        // Logarithms lose the last digits, so that 1, 2, 4, 8 would have 3.9999999999999996 in it.
        Span<char> text = stackalloc char[32];
        value.TryFormat(text, out var length, "G10", CultureInfo.InvariantCulture);
        var round = double.Parse(text[..length], CultureInfo.InvariantCulture);
        return Math.Abs(round - value) <= 1e-14 * Math.Abs(value) ? round : value;
    }
}
