using Siru.Epidemics.Growth;
using Siru.Epidemics.Models;
using Siru.Numerics.Optimization;

namespace Siru.Epidemics.Search;

/// <summary>The paper's grid over t1, t2, N, ν, η and f. A point of it is an index along each axis.</summary>
internal sealed class Grid
{
    private readonly SearchSpace _space;
    private readonly int[] _slots;
    private readonly double[][] _axes;
    private readonly Dictionary<(int, int), ExponentialGrowth?> _growth = [];

    public Grid(SearchSpace space)
    {
        _space = space;
        int[] days = [.. Enumerable.Range(0, space.Model.Interventions).Select(Slot.Day)];
        _slots = [Slot.AsymptomaticDays, Slot.SymptomaticDays, Slot.F, Slot.LatencyDays, .. days];
        _axes = [space.T1.Levels(1), space.T2.Levels(1), .. _slots.Select(slot => space[slot].Levels(Step(slot)))];
    }

    public double Size => _axes.Aggregate(1.0, (size, axis) => size * axis.Length);

    /// <summary>Every point if there are no more than a number of them, and else that many, evenly spread.</summary>
    public int[][] Sample(int count, Random random)
    {
        if (Size <= count)
        {
            IEnumerable<int[]> all = [[]];
            return [.. _axes.Aggregate(
                all, (points, axis) => points.SelectMany(point => axis.Select((_, i) => (int[])[.. point, i])))];
        }

        return [.. LatinHypercube.Sample(count, _axes.Length, random)
            .Select(point => point.Zip(_axes, (fraction, axis) => (int)(fraction * axis.Length)).ToArray())];
    }

    /// <summary>The points a few steps from one, along one axis or two.</summary>
    public IEnumerable<int[]> Around(int[] point)
    {
        int[] Moved(int[] from, int axis, int steps) =>
            [.. from.Select((index, i) => i == axis ? Math.Clamp(index + steps, 0, _axes[axis].Length - 1) : index)];

        int[] strides = [-4, -2, -1, 1, 2, 4];
        var along = _axes.SelectMany((_, axis) => strides.Select(steps => (Axis: axis, Point: Moved(point, axis, steps))))
            .ToArray();
        var across = along.SelectMany(first => Enumerable.Range(0, first.Axis)
            .SelectMany(axis => new[] { Moved(first.Point, axis, -1), Moved(first.Point, axis, 1) }));
        return along.Select(move => move.Point).Concat(across);
    }

    /// <summary>A point with its growth fit and a first guess of its rates, or null if its days show no growth.</summary>
    public Candidate? CandidateAt(int[] point)
    {
        var (t1, t2) = ((int)_axes[0][point[0]], (int)_axes[1][point[1]]);
        if (!_growth.TryGetValue((t1, t2), out var fitted))
        {
            _growth[(t1, t2)] = fitted = _space.Logistic?.Tangent(t1) ?? ExponentialGrowth.Fit(_space.History, t1, t2);
        }

        if (fitted is not { Chi3: > 0 } growth)
        {
            return null;
        }

        var values = new double[Slot.Count(_space.Model.Interventions)];
        (values[Slot.Chi2], values[Slot.Chi3]) = (growth.Chi2, growth.Chi3);
        values[Slot.StartRatio] = _space[Slot.StartRatio].Clamp(0.5);
        for (var i = 0; i < _slots.Length; i++)
        {
            values[_slots[i]] = _axes[i + 2][point[i + 2]];
        }

        for (var k = 0; k < _space.Model.Interventions; k++)
        {
            // What the data cannot show stays at its guess, so an intervention after them must guess "no effect".
            var shows = values[Slot.Day(k)] < _space.History.LastDay;
            var guess = _space.Model.HasPeriods ? 0.1 / _space.Population : k == 0 && shows ? 0.4 * growth.Chi2 : 0;
            values[Slot.Rate(k)] = _space[Slot.Rate(k)].Clamp(guess);
        }

        return _space.Ordered(new Candidate(t1, t2, growth.Offset, values));
    }

    private static double Step(int slot) => slot switch
    {
        Slot.F => 0.1,
        Slot.LatencyDays => 0.25,
        _ => 1,
    };
}
