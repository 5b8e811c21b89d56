using Siru.Modeling.Expressions;
using Siru.Numerics.Compilation;
using Siru.Numerics.Lowering;
using Siru.Numerics.Stepping;

namespace Siru.Numerics.Switching;

/// <summary>A watched function's value, its rate of change by the equations, and that rate's rounding noise.</summary>
internal readonly record struct SwitchMotion(double Value, double Slope, double SlopeNoise);

/// <summary>Asks the equations how the watched functions move, in the last step and with the state perturbed at will.</summary>
internal sealed class SwitchSlopes(Frame frame, LoweredModel model, int rows)
{
    private readonly Dictionary<Regime, Prepared> _known = [];
    private Prepared? _last;

    public SwitchMotion At(Regime regime, int j, double time, double side)
    {
        (frame[Slots.Probe], frame[Slots.Side]) = (time, side);
        Find(regime).Kernel.Run(frame);
        var values = frame[model.Slopes.Row(j, 3)];
        return new SwitchMotion(values[0], values[1] * frame[Slots.Direction], values[2]);
    }

    /// <summary>The states in a function or its slope. One that only events change has no error, and is left out.</summary>
    public int[] StatesOf(Regime regime, int j)
    {
        var (_, _, roots, states) = Find(regime);
        return states[j] ??= Collect(regime, [roots[j], roots[states.Length + j]]);
    }

    private static int[] Collect(Regime regime, Expr[] roots) =>
    [
        .. Expr.PostOrder(roots).Where(node => node.Op == Op.State).Select(node => node.Index)
            .Where(state => !regime.Rates[state].Is(0)),
    ];

    private Prepared Find(Regime regime) =>
        _last?.Regime == regime ? _last : _last = _known.GetValueOrDefault(regime) ?? (_known[regime] = Prepare(regime));

    private Prepared Prepare(Regime regime)
    {
        var g = new ExprGraph();
        Expr[] functions = [.. regime.Watched.Select(watched => watched.Function)];
        Expr[] roots = [.. g.Rewrite(functions), .. Regime.RatesOf(g, functions, regime.Rates)];
        var kernel = new FallbackKernel(
            careful => regime.Kernels.Get("switch slopes", (rows, careful), Lanes.Single, b => Write(b, roots, careful)),
            Slots.IsNearLimit);
        return new Prepared(regime, kernel, roots, new int[functions.Length][]);
    }

    private void Write(KernelBuilder b, Expr[] roots, bool isCareful)
    {
        var (g, count) = (new ExprGraph(), roots.Length / 2);
        var factor = g.Add(g.Constant(1), g.Symbol(Slots.PastPerturbation));
        var perturbed = g.Rewrite([.. isCareful ? model.Limits.Taken(roots) : roots, model.Limits.IsNear(roots)], (node, args) =>
            node.Op == Op.State ? g.Add(g.State(node.Index), g.Symbol(model.Slots.Perturbation[node.Index]))
            : node.Op == Op.Delayed ? g.Multiply(g.Delayed(node.Index, args[0]), factor)
            : null);
        var values = Interpolant.Translator(model.Slots, rows, b[Slots.Probe], b[Slots.Side])
            .Translate([.. perturbed, .. RoundingNoise.Of(g, perturbed[count..^1])]);
        b[Slots.IsNearLimit] = values[2 * count];
        for (var j = 0; j < count; j++)
        {
            b[model.Slopes.Row(j, 3)] = [values[j], values[count + j], values[(2 * count) + 1 + j]];
        }
    }

    private sealed record Prepared(Regime Regime, FallbackKernel Kernel, Expr[] Roots, int[]?[] States);
}
