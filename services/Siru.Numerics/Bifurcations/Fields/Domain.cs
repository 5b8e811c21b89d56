using Siru.Modeling;
using Siru.Modeling.Expressions;
using Siru.Numerics.Analysis;
using static System.FormattableString;

namespace Siru.Numerics.Bifurcations;

/// <summary>Where a diagram's points may lie, and how far apart two of them are.</summary>
internal sealed class Domain
{
    // A point this many scales beyond an edge is on it.
    private const double Blur = 1e-9;

    private readonly ParametricField _field;
    private readonly double[] _floors;
    private readonly double[] _sizes;

    /// <param name="field">The rates.</param>
    /// <param name="sides">Where to look, for each state of the whole model.</param>
    /// <param name="edges">Where branches end, likewise. Most are infinite.</param>
    /// <param name="names">The whole model's states, then the varied inputs.</param>
    public Domain(ParametricField field, Interval[] sides, Interval[] edges, string[] names)
    {
        (_field, Edges, Names) = (field, edges, names);
        Interval[] kept = [.. field.Model.Kept.Select(state => sides[state])];
        var mayRepeat = Expr.PostOrder(field.Model.Compiled.Model.States.Select(state => state.Rate))
            .Exists(node => node.Op is Op.Sin or Op.Cos or Op.Tan or Op.Mod && node.DependsOn(Dependence.State));
        Turns = [.. field.Model.Kept.Select(
            (state, i) => mayRepeat && !double.IsFinite(edges[state].High) ? TurnOf(i, new Region(kept)) : 0)];
        Region =
            new Region([.. kept.Select((side, i) => Turns[i] > 0 ? new Interval(-0.499 * Turns[i], 0.502 * Turns[i]) : side)]);
        _sizes = [.. Region.Widths.Select(width => width / 2)];
        _floors = [.. _sizes.Select(size => size / 20)];
    }

    /// <summary>Where to look, in the reduced model's states.</summary>
    public Region Region { get; private set; }

    public Interval[] Edges { get; }

    public string[] Names { get; }

    /// <summary>For a state that is an angle, the whole turn after which the rates repeat; otherwise 0.</summary>
    public double[] Turns { get; }

    /// <summary>Whether a range is better divided by ratios than by differences.</summary>
    public static bool SpansDecades(Interval range) =>
        range.Low * range.High > 0 && Math.Abs(Math.Log10(range.High / range.Low)) > 1.5;

    /// <summary>The value so far through a range, by ratios where it spans decades.</summary>
    public static double Within(Interval range, double share) => SpansDecades(range)
        ? range.Low * Math.Pow(range.High / range.Low, share)
        : range.Low + (share * (range.High - range.Low));

    /// <summary>Values across a range, off the round numbers at which textbook models bifurcate.</summary>
    public static IEnumerable<double> Across(Interval range, int count) =>
        Enumerable.Range(0, count).Select(k => Within(range, 0.00731 + (0.98413 * k / (count - 1))));

    public string NameOf(int state) => Names[_field.Model.Kept[state]];

    /// <summary>How large a state is known to get.</summary>
    public double SizeOf(int state) => _sizes[state];

    /// <summary>The same, or the width of the region if that is more.</summary>
    public double ExtentOf(int state) => Math.Max(_sizes[state], Region.Widths[state]);

    /// <summary>
    /// Replaces the scales that are far from the states' sizes, and those sides of the region too that the user did not give.
    /// </summary>
    /// <param name="sizes">0 where unknown.</param>
    /// <param name="reached">What the states are known to reach, which no scale shrinks below.</param>
    /// <returns>Whether the region has changed.</returns>
    public bool Rescale(double[] sizes, double[] reached)
    {
        var sides = Region.Sides.ToArray();
        for (var i = 0; i < sides.Length; i++)
        {
            var (size, edge) = (Math.Max(sizes[i], reached[i]), Math.Max(-sides[i].Low, sides[i].High));
            if (sizes[i] > 1e-100 && Turns[i] == 0 && (sizes[i] > 30 * edge || size < edge / 1000))
            {
                size = size > edge ? sizes[i] : size;
                (_sizes[i], _floors[i]) = (size, size / 20);
                sides[i] = double.IsFinite(Edges[_field.Model.Kept[i]].High)
                    ? sides[i]
                    : new Interval(sides[i].Low == 0 ? 0 : -3 * size, 3 * size);
            }
        }

        var hasChanged = !sides.SequenceEqual(Region.Sides);
        Region = new Region(sides);
        return hasChanged;
    }

    /// <summary>Takes note of a point that a branch has reached far beyond the states' known sizes.</summary>
    public void Include(double[] point)
    {
        for (var i = 0; i < _sizes.Length; i++)
        {
            _sizes[i] = Turns[i] == 0 && Math.Abs(point[i]) > 10 * ExtentOf(i) ? Math.Abs(point[i]) : _sizes[i];
        }
    }

    /// <summary>Takes the states' scales from points that the diagram passes through.</summary>
    public void Calibrate(IReadOnlyList<double[]> points)
    {
        for (var i = 0; i < _field.Size; i++)
        {
            var sizes =
                points.Select(point => Math.Abs(point[i])).Where(size => size > 1e-14 * Region.Widths[i]).Order().ToList();
            if (sizes.Count > 0 && Turns[i] == 0)
            {
                _sizes[i] = sizes[^1];
                _floors[i] = Math.Clamp(sizes[0], 0.01 * sizes[sizes.Count / 2], 0.2 * sizes[sizes.Count / 2]);
            }
        }
    }

    /// <summary>
    /// The change in a coordinate of a point that counts as a step of one. It goes with the coordinate's own size, so that a fold
    /// at 1 is seen on a branch that reaches 1e7.
    /// </summary>
    public double Scale(int coordinate, double value)
    {
        if (coordinate < _field.Size)
        {
            return Turns[coordinate] > 0 ? Turns[coordinate] / 4 : Math.Abs(value) + _floors[coordinate];
        }

        var range = _field.Ranges[coordinate - _field.Size];
        var width = range.High - range.Low;
        var least = range.Low * range.High > 0 ? Math.Min(Math.Abs(range.Low), Math.Abs(range.High)) : width / 100;
        return Math.Min(width / 2, 2 * (Math.Abs(value) + least));
    }

    /// <summary>The difference of two values of a coordinate, without whole turns.</summary>
    public double Gap(int coordinate, double from, double to) =>
        coordinate < _field.Size && Turns[coordinate] > 0 ? Math.IEEERemainder(to - from, Turns[coordinate]) : to - from;

    public double Distance(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var sum = 0.0;
        for (var i = 0; i < _field.Size + 2; i++)
        {
            var gap = Gap(i, a[i], b[i]) / Scale(i, a[i]);
            sum += gap * gap;
        }

        return Math.Sqrt(sum);
    }

    /// <summary>Whether two points would all but touch in a picture.</summary>
    public bool AreNeighbours(double[] a, double[] b) => Enumerable.Range(0, _field.Size + 2)
        .All(i => Math.Abs(Gap(i, a[i], b[i])) < (i < _field.Size ? 0.03 * _sizes[i] : 1e-3 * Scale(i, a[i])));

    /// <summary>A state just off an equilibrium, in no special direction.</summary>
    public double[] Beside(double[] equilibrium) =>
        [.. equilibrium[.._field.Size].Select((value, i) => value + (0.02 * (1.2 + Math.Sin(1 + (2.3 * i))) * Scale(i, value)))];

    public bool Contains(double[] point) => !EdgesBeyond(point).Any();

    /// <summary>The edges that a point is beyond, each with a function that is positive inside it and zero on it.</summary>
    public IEnumerable<(Func<double[], double> Margin, BranchEnd End)> EdgesBeyond(double[] point)
    {
        for (var k = 0; k < _field.VariedCount; k++)
        {
            var (i, range) = (_field.Size + k, _field.Ranges[k]);
            if (Math.Max(range.Low - point[i], point[i] - range.High) > Blur * Scale(i, point[i]))
            {
                yield return (point[i] < range.Low ? u => u[i] - range.Low : u => range.High - u[i], BranchEnd.LeavesRange);
            }
        }

        var whole = _field.Whole(point);
        for (var state = 0; state < whole.Length; state++)
        {
            if (Beyond(state, whole[state]) is { } end)
            {
                var (i, edge, isBelow) = (state, Edges[state], whole[state] < Edges[state].Low);
                yield return (u => isBelow ? _field.Whole(u)[i] - edge.Low : edge.High - _field.Whole(u)[i], end);
            }
        }
    }

    /// <summary>Why a branch must end at this value of one of the whole model's states, if it must.</summary>
    public BranchEnd? Beyond(int state, double value)
    {
        var edge = Edges[state];
        var excess = Math.Max(edge.Low - value, value - edge.High);
        if (!(excess > 0))
        {
            return null;
        }

        var place = Array.IndexOf(_field.Model.Kept, state);
        return excess <= Blur * (place >= 0 ? _floors[place] : _floors.Max()) ? null
            : new(value < 0 && edge.Low == 0 ? $"would make {Names[state]} negative" : $"leaves the region of {Names[state]}");
    }

    /// <summary>The same point without the rounding noise about zero and about the ends of the ranges.</summary>
    public double[] Tidy(double[] point)
    {
        var tidy = point[..(_field.Size + 2)];
        for (var i = 0; i < tidy.Length; i++)
        {
            ReadOnlySpan<double> plain = i < _field.Size
                ? [0]
                : [0, _field.Ranges[i - _field.Size].Low, _field.Ranges[i - _field.Size].High];
            foreach (var value in plain)
            {
                tidy[i] = Math.Abs(tidy[i] - value) < 1e-11 * Scale(i, value) ? value : tidy[i];
            }
        }

        return tidy;
    }

    /// <summary>The varied inputs' values in words, such as "r = 0.5".</summary>
    public string Place(ReadOnlySpan<double> point) =>
        string.Join(", ", _field.Values(point).Select((value, k) => Invariant($"{Names[Edges.Length + k]} = {value:g6}")));

    private double TurnOf(int state, Region region)
    {
        var random = new Random(1);
        ReadOnlySpan<double> usual = [2 * Math.PI, 1, 360];
        foreach (var turn in usual)
        {
            if (Enumerable.Range(0, 6).All(_ => Repeats(turn)))
            {
                return turn;
            }
        }

        return 0;

        // A rate that has levelled off far out repeats too, so the test is made near zero, and a part turn must matter.
        bool Repeats(double turn)
        {
            double[] point =
                [.. region.Sides.Concat(_field.Ranges).Select(side => side.Low + (random.NextDouble() * (side.High - side.Low)))];
            var phase = turn * (random.NextDouble() - 1);
            double[] here = Rates(phase), next = Rates(phase + turn), between = Rates(phase + (0.37 * turn));
            var changes = here.Select((rate, i) => (Whole: Math.Abs(next[i] - rate), Part: Math.Abs(between[i] - rate))).ToList();
            return changes.Exists(change => change.Part > 0)
                && changes.TrueForAll(change => double.IsFinite(change.Part) && change.Whole <= 1e-8 * change.Part);

            double[] Rates(double angle)
            {
                point[state] = angle;
                return [.. _field.At(point)[.._field.Size]];
            }
        }
    }
}
