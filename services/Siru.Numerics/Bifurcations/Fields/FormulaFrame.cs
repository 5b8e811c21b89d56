using Siru.Numerics.Compilation;

namespace Siru.Numerics.Bifurcations;

/// <summary>A formula whose inputs change from one evaluation to the next. One thread at a time may use it.</summary>
internal sealed class FormulaFrame
{
    private readonly Formula _formula;
    private readonly Frame _frame;

    public FormulaFrame(Formula formula, ReadOnlySpan<double> inputs)
    {
        (_formula, _frame) = (formula, new Frame(Lanes.Single, formula.Results.End));
        inputs.CopyTo(Inputs);
    }

    public Span<double> Inputs => _frame[_formula.Values];

    /// <summary>The results, which are good until the next call.</summary>
    public Span<double> Evaluate(double time, ReadOnlySpan<double> state)
    {
        _frame[Formula.TimeSlot] = time;
        state.CopyTo(_frame[_formula.State]);
        _formula.Kernel.Run(_frame);
        return _frame[_formula.Results];
    }
}
