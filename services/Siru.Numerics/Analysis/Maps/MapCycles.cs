using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Siru.Modeling;
using static System.FormattableString;

namespace Siru.Numerics.Analysis;

/// <summary>A periodic orbit of a map, from its least point on, with the multipliers of one whole period.</summary>
public sealed record MapCycle(IReadOnlyList<double[]> Points, Complex[] Multipliers, Stability Stability);

/// <summary>Finds a map's cycles by Newton's method on its iterates, from its own orbit and scattered starts.</summary>
public sealed class MapCycles
{
    public const int MaxStates = 16;
    public const int MaxPeriod = 16;

    /// <summary>The cycle that the model's own orbit settles on is listed up to this period, whatever was asked for.</summary>
    public const int MaxOwnPeriod = 128;

    private const int MostOfOnePeriod = 60;
    private const int SettlingSteps = 20_000;

    // In widths of the region. At a period doubling Newton's method finds the shorter cycle to a few digits only.
    private const double Apart = 1e-5;

    // In multiplications, roughly: a second or two.
    private const double MaxWork = 1e9;

    private readonly ModelSetting _setting;
    private readonly Region _region;
    private readonly BoundFormula _map;
    private readonly BoundFormula _jacobian;
    private readonly CancellationToken _cancellation;
    private readonly int _size;
    private double _work;

    private MapCycles(ModelSetting setting, IReadOnlyList<Interval> region, CancellationToken cancellation)
    {
        (_setting, _region, _size, _cancellation) = (setting, new Region(region), region.Count, cancellation);
        _map = setting.Compiled.Field.Bind(setting.Inputs, setting.Start);
        _jacobian = setting.Compiled.Jacobian.Bind(setting.Inputs, setting.Start);
    }

    /// <summary>The cycles of periods from 2 up that have a point in a region, shortest first, and notes.</summary>
    public static (List<MapCycle> Cycles, List<string> Notes) Find(
        ModelSetting setting, IReadOnlyList<Interval> region, int longest, CancellationToken cancellation = default) =>
        setting.Calculus.DependsOnTime ? ([], ["Cycles are not sought in a map that depends on t."])
        : region.Count > MaxStates ? ([], [$"Cycles are sought in maps of at most {MaxStates} states."])
        : new MapCycles(setting, region, cancellation).Search(longest);

    private (List<MapCycle>, List<string>) Search(int longest)
    {
        var (cycles, notes, random) = (new List<MapCycle>(), new List<string>(), new Random(1));
        var (own, crowded) = (Orbit(_setting.InitialState, SettlingSteps), new List<int>());
        for (var period = 2; period <= longest && _work < MaxWork; period++)
        {
            var (found, lastFruitful) = (new List<MapCycle>(), 0);
            for (var start = 0; start < (100 * period) + (3 * lastFruitful) && _work < MaxWork; start++)
            {
                if (Settle(Seed(own, start, random), period) is { } cycle
                    && !found.Exists(known => Passes(known, cycle.Points[0])))
                {
                    found.Add(cycle);
                    lastFruitful = start;
                }

                // With a multiplier of 1 they come in families, of which one member says as much as sixty.
                if (found.Count == MostOfOnePeriod || found.Count(IsInFamily) > 3)
                {
                    found = [.. found.Where(other => !IsInFamily(other)), .. found.Where(IsInFamily).Take(1)];
                    crowded.Add(period);
                    break;
                }
            }

            cycles.AddRange(found.OrderBy(cycle => cycle.Points[0][0]));
        }

        var ownPeriod = Enumerable.Range(1, own.Count == SettlingSteps ? MaxOwnPeriod : 0)
            .FirstOrDefault(period => _region.Distance(own[^1], own[^(period + 1)]) < 1e-9);
        if (ownPeriod > 1 && Settle(own[^1], ownPeriod) is { Stability: Stability.Stable } attractor
            && !cycles.Exists(known => Passes(known, attractor.Points[0])))
        {
            cycles.Add(attractor);
        }

        notes.AddRange(
            crowded.Count > 0 ? [$"There are more cycles of period {string.Join(", ", crowded)} than are listed."] : []);
        notes.AddRange(_work >= MaxWork ? [Invariant($"The search for cycles up to period {longest} reached its limit.")] : []);
        return (cycles, notes);

        static bool IsInFamily(MapCycle cycle) => cycle.Multipliers.Any(value => (value - 1).Magnitude < 1e-9);
    }

    // A chaotic orbit passes close to every cycle in its attractor. Others lie near it, or anywhere.
    private double[] Seed(List<double[]> own, int index, Random random)
    {
        var near = own[random.Next(index % 2 == 0 ? own.Count : Math.Min(own.Count, 50))];
        var spread = (index % 4) switch { 0 => 0, 1 => 0.02, 2 => 0.2, _ => 1 };
        return [.. _region.Sides.Select((side, i) =>
            near[i] + (spread * (side.Low + (random.NextDouble() * _region.Widths[i]) - near[i])))];
    }

    private List<double[]> Orbit(double[] start, int length)
    {
        var points = new List<double[]> { start };
        while (points.Count < length)
        {
            var next = new double[_size];
            _map.Evaluate(_setting.Start, points[^1], next);
            if (!Array.TrueForAll(next, value => Math.Abs(value) < 1e100))
            {
                break;
            }

            points.Add(next);
        }

        return points;
    }

    private MapCycle? Settle(double[] point, int period)
    {
        _cancellation.ThrowIfCancellationRequested();
        for (var iteration = 0; iteration < 60 && _region.Contains(point, margin: 1); iteration++)
        {
            _work += (period + 10) * ((_size * _size * _size) + 100);
            var orbit = Orbit(point, period + 1);
            if (orbit.Count <= period || SlopeAlong(orbit[..period]) is var slope && !slope.ForAll(double.IsFinite))
            {
                return null;
            }

            var miss = CreateVector.Dense(_region.Offset(orbit[^1], point));
            var shifted = slope.MapIndexed(
                (i, j, entry) => (entry * _region.Widths[j] / _region.Widths[i]) - (i == j ? 1 : 0), Zeros.Include);
            var step = shifted.Solve(miss);
            step = step.L2Norm() < 1e6 ? step : shifted.PseudoInverse() * miss;
            if (miss.L2Norm() == 0 || (step.L2Norm() < 1e-14 && miss.L2Norm() < 1e-9)
                || (iteration > 50 && miss.L2Norm() < 1e-15))
            {
                return Describe(orbit[..period], slope);
            }

            point = _region.Move(point, [.. step], Math.Min(1, 0.1 / step.L2Norm()));
        }

        return null;
    }

    private Matrix<double> SlopeAlong(List<double[]> points)
    {
        var (product, entries) = (Matrix<double>.Build.DenseIdentity(_size), new double[_size * _size]);
        foreach (var point in points)
        {
            _jacobian.Evaluate(_setting.Start, point, entries);
            product = Matrix<double>.Build.Dense(_size, _size, entries).TransposeThisAndMultiply(product);
        }

        return product;
    }

    private MapCycle? Describe(List<double[]> points, Matrix<double> slope)
    {
        if (!points.Exists(point => _region.Contains(point))
            || points.Index().Any(later => later.Index > 0 && points.Count % later.Index == 0
                && _region.Distance(later.Item, points[0]) < Apart))
        {
            return null;
        }

        var least = points.Index().MinBy(point => point.Item[0]).Index;
        var multipliers = Multipliers.Sorted(Linearization.Eigenvalues(slope));
        return new MapCycle(
            [.. points[least..], .. points[..least]],
            multipliers,
            Linearization.StabilityOf([.. multipliers.Select(Multipliers.AsRate)]));
    }

    private bool Passes(MapCycle cycle, double[] point) => cycle.Points.Any(own => _region.Distance(own, point) < Apart / 100);
}
