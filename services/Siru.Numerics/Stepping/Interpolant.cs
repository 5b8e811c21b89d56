using Siru.Modeling.Expressions;
using Siru.Numerics.Compilation;
using Siru.Numerics.Lowering;

namespace Siru.Numerics.Stepping;

/// <summary>
/// Reads the last step's polynomial in a kernel. Every method writes it in the form
/// c0 + θ (c1 + (1 - θ)(c2 + θ (c3 + (1 - θ)(c4 + ...)))), which is exact at both ends of the step.
/// </summary>
internal sealed class Interpolant(Slots slots, int rows, Value theta)
{
    private readonly KernelBuilder _b = theta.Builder;

    /// <summary>
    /// How many coefficients a run keeps. The default methods share one count, so that a run can change between them.
    /// </summary>
    public static int RowsFor(Method method) => method == Method.Dop853 ? Slots.MaxInterpolantRows : 5;

    public static Interpolant At(Slots slots, int rows, Value time) =>
        new(slots, rows, (time - time.Builder[Slots.StepStart]) / time.Builder[Slots.StepLength]);

    /// <summary>
    /// Translates at a time in the last step. At the present time the state is the present one, after any event.
    /// </summary>
    public static Translator Translator(Slots slots, int rows, Value time, Value side, bool quick = false)
    {
        var (b, interpolant) = (time.Builder, At(slots, rows, time));
        return new Translator(time, i => time.Is(b[Slots.Time]).Select(b[slots.State[i]], interpolant.Value(i)), side, quick);
    }

    /// <summary>How fast an output changes at such a time. The interpolant's slopes enter as further states.</summary>
    public static Value SlopeOf(Expr output, Slots slots, int rows, Value time)
    {
        var (graph, n, curve) = (new ExprGraph(), slots.State.Count, At(slots, rows, time));
        var slope = Regime.RatesOf(graph, [output], [.. Enumerable.Range(n, n).Select(graph.State)])[0];
        return new Translator(time, i => i < n ? curve.Value(i) : curve.Slope(i - n), time.Builder.Constant(1)).Translate(slope);
    }

    /// <summary>Every state at such a time, as a loop.</summary>
    public static Value[] StateAt(Slots slots, int rows, Value time) =>
        [.. At(slots, rows, time).Values()
            .Zip(time.Builder[slots.State], (inside, now) => time.Is(time.Builder[Slots.Time]).Select(now, inside))];

    /// <summary>One state of a single trajectory at a time in its last step, for uses too rare to compile.</summary>
    public static double ValueIn(Frame frame, Slots slots, int rows, int state, double time)
    {
        var (share, value) = ((time - frame[Slots.StepStart]) / frame[Slots.StepLength], 0.0);
        for (var row = rows - 1; row >= 0; row--)
        {
            value = (value * (row % 2 == 0 ? share : 1 - share)) + frame[slots.Coefficient(row)[state]];
        }

        return value;
    }

    /// <summary>Makes the interpolant the straight line from the present to the next state.</summary>
    public static void SetStraight(Frame frame, Slots slots)
    {
        (frame[Slots.StepStart], frame[Slots.StepLength]) = (frame[Slots.Time], frame[Slots.NextTime] - frame[Slots.Time]);
        frame[slots.Interpolant].Clear();
        for (var i = 0; i < slots.State.Count; i++)
        {
            frame[slots.Coefficient(0)[i]] = frame[slots.State[i]];
            frame[slots.Coefficient(1)[i]] = frame[slots.NextState[i]] - frame[slots.State[i]];
        }
    }

    public Value Value(int index) => Polynomial(index).Value;

    /// <summary>Every state.</summary>
    public Value[] Values() => [.. Enumerable.Range(0, _b.IsLooped ? 1 : slots.State.Count).Select(Value)];

    public Value Slope(int index) => Polynomial(index).Slope / _b[Slots.StepLength];

    private (Value Value, Value Slope) Polynomial(int index)
    {
        var (value, slope) = (_b[slots.Coefficient(rows - 1)[index]], _b.Constant(0));
        for (var row = rows - 2; row >= 0; row--)
        {
            var factor = row % 2 == 0 ? theta : 1 - theta;
            slope = slope.MultiplyAdd(factor, row % 2 == 0 ? value : -value);
            value = value.MultiplyAdd(factor, _b[slots.Coefficient(row)[index]]);
        }

        return (value, slope);
    }
}
