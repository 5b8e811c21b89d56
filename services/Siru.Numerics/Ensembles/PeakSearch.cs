using Siru.Modeling.Expressions;
using Siru.Numerics.Compilation;
using Siru.Numerics.Lowering;
using Siru.Numerics.Runs;
using Siru.Numerics.Stepping;

namespace Siru.Numerics.Ensembles;

/// <summary>
/// Keeps each lane's greatest value of some outputs. A peak inside a step is found on the interpolant, where the output's
/// slope turns, so it is as exact as the solution and depends on no grid.
/// </summary>
internal sealed class PeakSearch
{
    /// <summary>An output can turn more than once in a step, which follows the states alone.</summary>
    public const int CloseParts = 4;

    private const int Halvings = 32;

    private readonly Frame _frame;
    private readonly RunPlan _plan;
    private readonly Slots _slots;
    private readonly Lazy<Expr[]> _peaks;
    private readonly Kernel _open;
    private readonly Kernel _halve;
    private readonly Kernel _close;
    private readonly Kernel _present;

    public PeakSearch(Frame frame, RunPlan plan)
    {
        (_frame, _plan, _slots) = (frame, plan, plan.Model.Slots);

        // A lane that comes to a 0/0 is run again alone.
        _peaks = new(() => frame.Lanes.Count == 1 ? plan.Model.Limits.Taken(plan.Peaks) : plan.Peaks);
        _open = Compile("open peak", Open);
        _halve = Compile("halve peak", Halve);
        _close = Compile("close peak", (b, i) => Consider(b, i, b[High[i]], ValueAt(i, b[High[i]], side: -1)));
        _present = Compile(
            "present peak", (b, i) => Consider(b, i, b[Slots.Time], plan.Model.AtPresent(b).Translate(_peaks.Value[i])));
    }

    private Block Best => _slots.Peaks.Row(0, _plan.Peaks.Length);

    private Block BestTime => _slots.Peaks.Row(1, _plan.Peaks.Length);

    private Block Low => _slots.Peaks.Row(2, _plan.Peaks.Length);

    private Block High => _slots.Peaks.Row(3, _plan.Peaks.Length);

    public void Begin()
    {
        _frame[Best].Fill(double.NegativeInfinity);
        _frame[BestTime].Fill(double.NaN);
        ConsiderPresent();
    }

    public void ConsiderPresent() => _frame.Run(_present);

    /// <summary>Searches the last step, as far as the present, in equal parts.</summary>
    public void SearchStep(int parts)
    {
        var from = _frame.Across(Slots.SearchFrom);
        var to = _frame.Across(Slots.SearchTo);
        _frame.Across(Slots.StepStart).CopyTo(to);
        for (var left = parts - 1; left >= 0; left--)
        {
            to.CopyTo(from);
            _frame.Across(Slots.Time).CopyTo(to);
            for (var lane = 0; left > 0 && lane < to.Length; lane++)
            {
                to[lane] -= (to[lane] - _frame[Slots.StepStart, lane]) * left / parts;
            }

            _frame.Run(_open);
            if (!_frame[Low].SequenceEqual(_frame[High]))
            {
                _frame.Run(_halve, Halvings);
                _frame.Run(_close);
            }
        }
    }

    public void Write(int lane, Span<double> result)
    {
        for (var i = 0; i < _plan.Peaks.Length; i++)
        {
            var time = _frame[BestTime[i], lane];
            (result[2 * i], result[(2 * i) + 1]) = (double.IsNaN(time) ? time : _frame[Best[i], lane], time);
        }
    }

    private Kernel Compile(string name, Action<KernelBuilder, int> write) =>
        _plan.Model.Kernels.Get(name, (_plan.InterpolantRows, string.Join('\n', _plan.PeakNames)), _frame.Lanes, b =>
        {
            for (var i = 0; i < _plan.Peaks.Length; i++)
            {
                write(b, i);
            }
        });

    // Considers both ends, and brackets the span if the slope turns in it. Otherwise the bracket is the end alone.
    private void Open(KernelBuilder b, int i)
    {
        var (from, to) = (b[Slots.SearchFrom], b[Slots.SearchTo]);
        Consider(b, i, from, ValueAt(i, from, side: 1));
        Consider(b, i, to, ValueAt(i, to, side: -1));
        b[Low[i]] = (RisesAt(i, from) & !RisesAt(i, to)).Select(from, to);
        b[High[i]] = to;
    }

    private void Halve(KernelBuilder b, int i)
    {
        var middle = (b[Low[i]] + b[High[i]]) * 0.5;
        var rises = RisesAt(i, middle);
        (b[Low[i]], b[High[i]]) = (rises.Select(middle, b[Low[i]]), rises.Select(b[High[i]], middle));
    }

    private void Consider(KernelBuilder b, int i, Value time, Value value)
    {
        var better = value > b[Best[i]];
        (b[Best[i]], b[BestTime[i]]) = (better.Select(value, b[Best[i]]), better.Select(time, b[BestTime[i]]));
    }

    private Value ValueAt(int i, Value time, double side) =>
        Interpolant.Translator(_slots, _plan.InterpolantRows, time, time.Builder.Constant(side)).Translate(_peaks.Value[i]);

    private Value RisesAt(int i, Value time) =>
        Interpolant.SlopeOf(_peaks.Value[i], _slots, _plan.InterpolantRows, time) * time.Builder[Slots.Direction] > 0;
}
