using Siru.Modeling;
using Siru.Modeling.Expressions;
using Siru.Numerics.Compilation;
using Siru.Numerics.Lowering;

namespace Siru.Numerics;

/// <summary>Compiled expressions of a model's time, states and inputs. A delayed state counts as the present one.</summary>
public sealed class Formula
{
    internal const int TimeSlot = 0;

    public Formula(Model model, IReadOnlyList<Expr> expressions)
    {
        State = new Block(TimeSlot + 1, model.States.Count);
        Values = new Block(State.End, model.Parameters.Count + model.States.Count);
        Results = new Block(Values.End, expressions.Count);

        var graph = new ExprGraph();
        var roots = graph.Rewrite(
            WithoutDelays(graph, expressions),
            (node, _) => model.InputOf(node) is >= 0 and var i ? graph.Symbol(Values[i]) : null);
        var b = new KernelBuilder(Lanes.Single);
        b[Results] = new Translator(b[TimeSlot], i => b[State[i]], b.Constant(1)).Translate(roots);
        Kernel = b.Compile();
    }

    /// <summary>How many values it gives.</summary>
    public int Count => Results.Count;

    internal Block State { get; }

    internal Block Values { get; }

    internal Block Results { get; }

    internal Kernel Kernel { get; }

    /// <summary>Fixes the inputs. The result is for one thread at a time.</summary>
    public BoundFormula Bind(Inputs inputs, double start) => new(this, inputs.Resolve(start));

    internal static Expr[] WithoutDelays(ExprGraph graph, IReadOnlyList<Expr> roots) => graph.Rewrite(
        roots,
        (node, _) => node.Op == Op.Delayed ? graph.State(node.Index) : node.Op == Op.DelayedSlope ? graph.Constant(0) : null);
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
        _frame.Run(_formula.Kernel);
        _frame[_formula.Results].CopyTo(results);
    }
}
