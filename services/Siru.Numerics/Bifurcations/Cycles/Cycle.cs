using System.Numerics;
using Siru.Numerics.Analysis;

namespace Siru.Numerics.Bifurcations;

/// <summary>A periodic orbit, with the direction of its branch.</summary>
internal sealed class Cycle(CycleCurve curve, Node node)
{
    public CycleCurve Curve => curve;

    public Node Node => node;

    public double Period => node.Point[^2];

    public double Parameter => node.Point[^1];

    public DiagramPoint Description => field ??= Describe();

    public double[]? HalfMismatch => field ??= Mismatch(2);

    /// <summary>How far it is from being a point, or a cycle of half its period run through twice.</summary>
    public double Depth => HalfMismatch is { } mismatch ? node.Length(mismatch) : double.PositiveInfinity;

    private CycleSpace Space => curve.Space;

    private OrbitLayout Layout => curve.Layout;

    private int Size => curve.Space.Size;

    /// <summary>A guess at the cycle of no size at a Hopf point, heading the way in which it grows.</summary>
    public static Cycle AtHopf(CycleSpace space, SpecialNode hopf)
    {
        var (n, mesh, point, period) = (space.Size, Mesh.Even(Mesh.MinIntervals), hopf.Node.Point, hopf.Point.Period);
        var wave = new HopfNormalForm(space.Problem, point, Math.Tau / period).Eigenvector;
        var curve = new CycleCurve(space, new OrbitLayout(mesh, new bool[n], new double[n], 0));
        var unknowns = Enumerable.Range(0, mesh.NodeCount * n);
        var growth = unknowns.Select(k => (wave[k % n] * Complex.FromPolarCoordinates(1, Math.Tau * mesh.TimeOf(k / n))).Real);
        return new(curve, curve.Guess([.. unknowns.Select(k => point[k % n]), period, point[n]], [.. growth, 0, 0]));
    }

    public Cycle With(Node other) => new(curve, other);

    /// <summary>The same orbit on a mesh and in coordinates that suit it; null if it is too sharp for any.</summary>
    public Cycle? Adapted()
    {
        var (point, tangent, ranges) = (node.Point.ToArray(), node.Tangent.ToArray(), curve.Ranges(node.Point));
        var (isLogarithm, scales) = (Layout.IsLogarithm.ToArray(), curve.Scales(point));
        for (var i = 0; i < Size; i++)
        {
            if (!isLogarithm[i] && Space.PrefersLogarithm(i, ranges[i].Least, ranges[i].Greatest))
            {
                isLogarithm[i] = true;
                for (var k = i; k < point.Length - 2; k += Size)
                {
                    (point[k], tangent[k]) = (Math.Log(point[k]), tangent[k] / point[k]);
                }
            }

            scales[i] = isLogarithm[i] ? 2 : Math.Max(ranges[i].Greatest - ranges[i].Least, 0.01 * scales[i]);
        }

        return Layout.Mesh.AdaptedTo(point, scales, Space.HasKinks ? 6 : 1) is { } mesh
            ? With(node with { Point = point, Tangent = tangent })
                .Resampled(Layout with { Mesh = mesh, IsLogarithm = isLogarithm }, 1)
            : null;
    }

    /// <summary>
    /// The same cycle, but without its multipliers if a finer mesh gives others. Collocation follows a stiff canard well, but not
    /// the huge growth and decay beside it, of which the multipliers are the balance.
    /// </summary>
    public Cycle Confirmed()
    {
        if (node.Spectrum is not { } coarse || curve.HasExactMultipliers)
        {
            return this;
        }

        var finer = Resampled(Layout with { Mesh = Layout.Mesh.Refined() }, 1);
        return finer.Curve.Correct(finer.Node.Point, finer.Node)?.Spectrum is { } fine
            && coarse.Zip(fine, Floquet.Agree).All(yes => yes)
            ? this
            : With(node with { Spectrum = null });
    }

    /// <summary>The same orbit run through twice.</summary>
    public Cycle Doubled() => Repeated(Layout.Mesh.Doubled(), 2);

    /// <summary>The first half of an orbit that all but repeats itself.</summary>
    public Cycle Halved() => Repeated(Mesh.Even(Math.Min(Mesh.MaxIntervals, 2 * Layout.Mesh.Intervals)), 0.5);

    /// <summary>The cycle at this parameter that Newton's method reaches from here, on a mesh of its own; or null.</summary>
    public Cycle? Settled()
    {
        var cycle = this;
        for (var pass = 0; pass < 3 && cycle is not null; pass++)
        {
            cycle = pass > 0 ? cycle.Adapted() : cycle;
            cycle = cycle?.Curve.Hold(cycle.Node.Point) is { } found ? cycle.With(found) : null;
        }

        return cycle;
    }

    /// <summary>
    /// Newton's method may end on a cycle that is run through many times. This is it run through once; null for an equilibrium.
    /// </summary>
    public Cycle? WithLeastPeriod()
    {
        var (swing, scales, later) = (Swing(), curve.Scales(node.Point), new double[Size]);
        if (Layout.Forcings == 0 && swing < 2e-4)
        {
            return null;
        }

        // Each turn takes two intervals at the very least.
        for (var parts = Math.Max(Layout.Mesh.Intervals / 2, Layout.Forcings); parts > 1; parts--)
        {
            if (IsBack(parts) && Mismatch(parts) is { } mismatch && node.Length(mismatch) < 2e-5 + (1e-3 * swing))
            {
                return Repeated(Layout.Mesh.FirstOf(parts), 1.0 / parts).Settled();
            }
        }

        return this;

        // One point rules out most numbers cheaply.
        bool IsBack(int parts)
        {
            Sample(node.Point, 1.0 / parts, later);
            return Enumerable.Range(0, Size)
                .All(i => Math.Abs(later[i] - (Layout.Winding[i] / parts) - node.Point[i]) < 0.05 * scales[i]);
        }
    }

    /// <summary>
    /// Half of how the orbit differs from itself a share of a period later, among the unknowns; null if it cannot repeat so.
    /// </summary>
    public double[]? Mismatch(int parts)
    {
        if (Layout.Forcings % parts != 0 || Layout.Winding.Index().Any(
            turn => turn.Item != 0 && Math.Round(turn.Item / Space.Domain.Turns[turn.Index]) % parts != 0))
        {
            return null;
        }

        var mismatch = new double[node.Point.Length];
        for (var k = 0; k < Layout.Mesh.NodeCount - 1; k += Mesh.Degree)
        {
            var later = mismatch.AsSpan(k * Size, Size);
            Sample(node.Point, Layout.Mesh.TimeOf(k) + (1.0 / parts), later);
            for (var i = 0; i < Size; i++)
            {
                later[i] = (later[i] - (Layout.Winding[i] / parts) - node.Point[(k * Size) + i]) / 2;
            }
        }

        return mismatch;
    }

    /// <summary>The largest swing of a state, in its scale.</summary>
    public double Swing() =>
        curve.Ranges(node.Point).Zip(curve.Scales(node.Point), (r, scale) => (r.Greatest - r.Least) / scale).Max();

    /// <summary>All the model's states at a share of the period.</summary>
    public double[] StateAt(double time)
    {
        var held = new double[Size + 1];
        Layout.Mesh.Interpolate(node.Point, time, held.AsSpan(0, Size));
        held[^1] = Parameter;
        return Space.Field.Whole(curve.FieldPoint(held, 0));
    }

    private Cycle Repeated(Mesh mesh, double times) => Resampled(
        new(mesh, Layout.IsLogarithm, [.. Layout.Winding.Select(gain => gain * times)], (int)Math.Round(Layout.Forcings * times)),
        times);

    private Cycle Resampled(OrbitLayout layout, double periods)
    {
        var (point, tangent) = (new double[(layout.Mesh.NodeCount * Size) + 2], new double[(layout.Mesh.NodeCount * Size) + 2]);
        for (var k = 0; k < layout.Mesh.NodeCount; k++)
        {
            var time = periods * layout.Mesh.TimeOf(k);
            Sample(node.Point, time, point.AsSpan(k * Size, Size));
            Layout.Mesh.Interpolate(node.Tangent, time > 1 ? time - 1 : time, tangent.AsSpan(k * Size, Size));
        }

        (point[^2], point[^1], tangent[^2], tangent[^1]) =
            (periods * Period, Parameter, periods * node.Tangent[^2], node.Tangent[^1]);
        var other = new CycleCurve(Space, layout);
        return new(other, other.Guess(point, tangent) with { Spectrum = periods == 1 ? node.Spectrum : null });
    }

    private void Sample(double[] point, double time, Span<double> state)
    {
        Layout.Mesh.Interpolate(point, time > 1 ? time - 1 : time, state);
        Vectors.AddMultiple(state, time > 1 ? 1 : 0, Layout.Winding);
    }

    private DiagramPoint Describe()
    {
        var rows = new double[Layout.Mesh.NodeCount][];
        for (var k = 0; k < rows.Length; k++)
        {
            rows[k] = Space.Field.Whole(curve.FieldPoint(node.Point, k));
        }

        // A logarithm's trough is right at any depth.
        var first = curve.FieldPoint(node.Point, 0);
        double[] start = [.. Space.Domain.Tidy(first).Select((value, i) => i < Size && Layout.IsLogarithm[i] ? first[i] : value)];
        return new DiagramPoint(Space.Field.Values(start), Space.Field.Whole(start), Floquet.StabilityOf(node.Spectrum))
        {
            Period = Period,
            Min = [.. rows[0].Select((_, i) => Tidy(i, -Extreme(rows, i, -1)))],
            Max = [.. rows[0].Select((_, i) => Tidy(i, Extreme(rows, i, 1)))],
            Multipliers = node.Spectrum ?? [],
        };
    }

    // What is far below the collocation's error is zero.
    private double Tidy(int state, double value) => Array.IndexOf(Space.Field.Model.Kept, state) is >= 0 and var i
        && !Layout.IsLogarithm[i] && Math.Abs(value) < 1e-9 * Space.Domain.Scale(i, 0) ? 0 : value;

    // The greatest of a state times a sign: at a node, or at the top of the parabola through that and its neighbours.
    private double Extreme(double[][] rows, int state, int sign)
    {
        var (top, mesh) = (0, Layout.Mesh);
        for (var k = 1; k < rows.Length; k++)
        {
            top = sign * rows[k][state] > sign * rows[top][state] ? k : top;
        }

        var (before, after) = (top > 0 ? top - 1 : rows.Length - 2, top < rows.Length - 1 ? top + 1 : 1);
        var (back, on) = (mesh.TimeOf(before + 1) - mesh.TimeOf(before), mesh.TimeOf(after) - mesh.TimeOf(after - 1));
        var rising = sign * (rows[before + 1][state] - rows[before][state]) / back;
        var falling = sign * (rows[after][state] - rows[after - 1][state]) / on;
        if (!(rising >= 0 && falling <= 0 && rising > falling))
        {
            return sign * rows[top][state];
        }

        var time = mesh.TimeOf(top) + (((back + on) / 2 * rising / (rising - falling)) - (back / 2));
        return Math.Max(sign * rows[top][state], sign * StateAt(time - Math.Floor(time))[state]);
    }
}
