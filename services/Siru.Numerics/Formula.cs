using Siru.Modeling;
using Siru.Modeling.Expressions;
using Siru.Numerics.Compilation;
using Siru.Numerics.Lowering;

namespace Siru.Numerics;

/// <summary>
/// Compiled expressions of a model's time, states and inputs. A delayed state counts as the present one, and a removable 0/0
/// takes its limit.
/// </summary>
public sealed class Formula
{
    internal const int TimeSlot = 0;
    private const int NearLimitSlot = 1;

    public Formula(Model model, IReadOnlyList<Expr> expressions)
        : this(model, expressions, derive: roots => roots)
    {
    }

    /// <summary>
    /// The formula of what is derived from some expressions. The slope of a 0/0 can be a sum of poles, so limits come first.
    /// </summary>
    internal Formula(Model model, IReadOnlyList<Expr> sources, Func<Expr[], Expr[]> derive)
    {
        var written = WithoutDelays(new ExprGraph(), sources);
        var expressions = derive(written);
        State = new Block(NearLimitSlot + 1, model.States.Count);
        Values = new Block(State.End, model.Parameters.Count + model.States.Count);
        Results = new Block(Values.End, expressions.Length);

        Kernel = new FallbackKernel(
            takesLimits =>
            {
                var singularities = new RemovableSingularities(new ExprGraph());
                var roots = takesLimits ? derive(singularities.WithLimits(written)) : expressions;
                return Compile(model, roots, singularities.IsNear(written));
            },
            NearLimitSlot);
    }

    /// <summary>How many values it gives.</summary>
    public int Count => Results.Count;

    internal Block State { get; }

    internal Block Values { get; }

    internal Block Results { get; }

    internal FallbackKernel Kernel { get; }

    /// <summary>Fixes the inputs. The result is for one thread at a time.</summary>
    public BoundFormula Bind(Inputs inputs, double start) => new(this, inputs.Resolve(start));

    internal static Expr[] WithoutDelays(ExprGraph graph, IReadOnlyList<Expr> roots) => graph.Rewrite(
        roots,
        (node, _) => node.Op == Op.Delayed ? graph.State(node.Index) : node.Op == Op.DelayedSlope ? graph.Constant(0) : null);

    private Kernel Compile(Model model, Expr[] expressions, Expr isNearLimit)
    {
        var graph = new ExprGraph();
        var roots = graph.Rewrite(
            [.. expressions, isNearLimit], (node, _) => model.InputOf(node) is >= 0 and var i ? graph.Symbol(Values[i]) : null);
        var b = new KernelBuilder(Lanes.Single, isLarge: model.States.Count >= Loop.LeastStates);
        var values = new Translator(b[TimeSlot], i => b[State[i]], b.Constant(1)).Translate(roots);
        (b[Results], b[NearLimitSlot]) = (values[..^1], values[^1]);
        return b.Compile();
    }
}

/// <summary>A <see cref="Formula"/> with its inputs fixed.</summary>
public sealed class BoundFormula
{
    private readonly Formula _formula;
    private readonly Frame _frame;

    internal BoundFormula(Formula formula, double[] values)
    {
        (_formula, _frame) = (formula, new Frame(Lanes.Single, formula.Results.End));
        values.CopyTo(_frame[formula.Values]);
    }

    public void Evaluate(double time, ReadOnlySpan<double> state, Span<double> results)
    {
        _frame[Formula.TimeSlot] = time;
        state.CopyTo(_frame[_formula.State]);
        _formula.Kernel.Run(_frame);
        _frame[_formula.Results].CopyTo(results);
    }
}
