namespace Siru.Numerics.Bifurcations;

/// <summary>Where a run towards a cycle starts.</summary>
/// <param name="Parameter">The varied input's value.</param>
/// <param name="State">Empty for the model's own.</param>
/// <param name="Forcings">How many periods of the forcing the cycle is known to take, or 0.</param>
internal sealed record RunStart(double Parameter, double[] State, int Forcings = 0);

/// <summary>Random states, the same each time, from which runs reach the attractors that coexist with the usual one.</summary>
/// <param name="space">The problem.</param>
/// <param name="centres">Typical states, such as equilibria and the ends of the model's own runs.</param>
internal sealed class ScatteredStarts(CycleSpace space, IReadOnlyList<double[]> centres)
{
    private readonly Random _random = new(1);

    /// <summary>So many states within the domain, or fewer if that is hard to hit.</summary>
    public List<double[]> At(double parameter, int count) =>
        [.. Enumerable.Range(0, 20 * count).Select(_ => Draw()).Where(state => space.Domain.Contains([.. state, parameter, 0]))
            .Take(count)];

    private double[] Draw()
    {
        var (centre, spread) = (centres[_random.Next(centres.Count)], Math.Pow(10, (1.2 * _random.NextDouble()) - 0.5));
        return [.. Enumerable.Range(0, space.Size).Select(i =>
        {
            var (draw, size) = ((2 * _random.NextDouble()) - 1, space.Domain.SizeOf(i));
            if (!space.IsPositive[i])
            {
                return draw * (space.Domain.Turns[i] > 0 ? space.Domain.Turns[i] / 2 : spread * size);
            }

            // A population is mostly near its usual level, but may be ten times that, or in a trough a million times deeper.
            var usual = centre[i] > 1e-9 * size && centre[i] <= 10 * size ? centre[i] : size;
            return usual * Math.Pow(10, draw * draw * draw * (draw < 0 ? 6 : 1));
        })];
    }
}
