using MathNet.Numerics;

namespace Siru.Numerics.Fitting;

/// <summary>How far a model's outputs are from the data, over all the values that are known.</summary>
public sealed class Misfit(IReadOnlyList<Target> targets)
{
    // A count where the model has none is very unlikely, not impossible, so that the search can still tell better from worse.
    private const double LeastMean = 1e-10;

    private readonly (int Place, double Value)[] _known =
    [
        .. targets.SelectMany((target, k) => target.Values.Select((value, i) => (Place: (i * targets.Count) + k, Value: value)))
            .Where(known => !double.IsNaN(known.Value)),
    ];

    private double? _logFactorials;

    /// <summary>How many values are known.</summary>
    public int Count => _known.Length;

    private double LogFactorials => _logFactorials ??= _known.Sum(known => SpecialFunctions.GammaLn(known.Value + 1));

    /// <param name="loss">The measure.</param>
    /// <param name="outputs">The targets' outputs at the first time, then at the second, and so on.</param>
    /// <param name="dispersion">The k of a negative binomial, whose variance is mean + mean²/k.</param>
    public double Of(Loss loss, ReadOnlySpan<double> outputs, double dispersion = double.NaN)
    {
        var (sum, k) = (0.0, dispersion);
        foreach (var (place, value) in _known)
        {
            var (gap, mean) = (outputs[place] - value, Math.Max(outputs[place], LeastMean));
            sum += loss switch
            {
                Loss.Rmse => gap * gap,
                Loss.Mad => Math.Abs(gap),
                Loss.Poisson => mean - (value * Math.Log(mean)),
                _ => (k * Math.Log(1 + (mean / k))) + (value * Math.Log(1 + (k / mean))) - SpecialFunctions.GammaLn(value + k),
            };
        }

        return loss switch
        {
            Loss.Rmse => Math.Sqrt(sum / _known.Length),
            Loss.Mad => sum / _known.Length,
            Loss.Poisson => sum + LogFactorials,
            _ => sum + LogFactorials + (_known.Length * SpecialFunctions.GammaLn(k)),
        };
    }

    /// <summary>
    /// A residual for each known value. The loss rises with the sum of their squares, or for MAD of their sizes; so for counts
    /// they are the deviance residuals.
    /// </summary>
    public void Residuals(Loss loss, ReadOnlySpan<double> outputs, double dispersion, Span<double> residuals)
    {
        for (var i = 0; i < _known.Length; i++)
        {
            var (place, value) = _known[i];
            residuals[i] = outputs[place] - value;
            if (loss is Loss.Poisson or Loss.NegativeBinomial)
            {
                var (mean, k) = (Math.Max(outputs[place], LeastMean), dispersion);
                var deviance = (value > 0 ? value * Math.Log(value / mean) : 0)
                    - (loss == Loss.Poisson ? value - mean : (value + k) * Math.Log((value + k) / (mean + k)));
                residuals[i] = Math.CopySign(Math.Sqrt(2 * Math.Max(deviance, 0)), mean - value);
            }
        }
    }
}
