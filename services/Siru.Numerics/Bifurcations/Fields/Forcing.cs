using Siru.Numerics.Analysis;

namespace Siru.Numerics.Bifurcations;

/// <summary>The period of a forced model, which is fixed, or is the varied parameter's multiple, or its reciprocal's.</summary>
internal sealed record Forcing(double Factor, int Power)
{
    /// <summary>Null unless the rates repeat in time, in one of those ways, at all the given values.</summary>
    public static Forcing? Of(IReadOnlyList<(double Value, ModelSetting Setting)> probes)
    {
        var periods = probes.Select(probe => Seasons.Of(probe.Setting)?.Period ?? double.NaN).ToList();
        int[] powers = [0, 1, -1];
        return powers.Select(power => new Forcing(periods[0] / Math.Pow(Math.Abs(probes[0].Value), power), power))
            .FirstOrDefault(forcing => probes.Zip(periods).All(
                probe => Math.Abs(forcing.Period(probe.First.Value) - probe.Second) < 1e-9 * probe.Second));
    }

    public double Period(double value) => Factor * Math.Pow(Math.Abs(value), Power);

    public double Slope(double value) => Power == 0 ? 0 : Power * Period(value) / value;
}
