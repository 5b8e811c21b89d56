using System.Numerics;
using Siru.Modeling.Expressions;
using Siru.Numerics.Compilation;
using Siru.Numerics.Lowering;
using Siru.Numerics.Runs;
using Siru.Numerics.Stepping;

namespace Siru.Numerics.Ensembles;

/// <summary>
/// Finds where a function of the orbit passes through zero within each lane's last step: a section's own, or for maxima an
/// output's slope. Roots are sought on the interpolant by the Illinois method, so they are as exact as the solution.
/// </summary>
internal sealed class SectionCrossings
{
    // A function can turn more than once in a step, which follows the states alone.
    private const int Parts = 4;
    private const int MostIterations = 100;

    private readonly Frame _frame;
    private readonly RunPlan _run;
    private readonly SectionKind _kind;
    private readonly Block _values;
    private readonly Kernel _scan;
    private readonly Kernel _evaluate;
    private readonly Bracket[] _brackets;
    private readonly int[] _part;

    public SectionCrossings(Frame frame, RunPlan run, SectionKind kind)
    {
        (_frame, _run, _kind) = (frame, run, kind);
        _values = run.Model.Slots.Peaks with { Count = Parts + 1 };
        var key = (run.InterpolantRows, run.Section, kind);
        _scan = run.Model.Kernels.Get("scan section", key, frame.Lanes, WriteScan);
        _evaluate = run.Model.Kernels.Get(
            "section", key, frame.Lanes, b => b[Slots.SearchTo] = FunctionAt(b[Slots.SearchFrom], 1));
        (_brackets, _part) = (new Bracket[frame.Lanes.Count], new int[frame.Lanes.Count]);
    }

    // For maxima: the output and its slope at the end of the step before, and its lowest value since the last maximum.
    private int LastValue => _values.End;

    private int LastSlope => _values.End + 1;

    private int Lowest => _values.End + 2;

    private bool Rises => _kind is SectionKind.Rising or SectionKind.Crossing;

    private bool Falls => _kind != SectionKind.Rising;

    public void Begin()
    {
        _frame[new Block(LastValue, 2)].Fill(double.NaN);
        _frame.Across(Lowest).Fill(double.PositiveInfinity);
    }

    /// <summary>Gives those of the lanes whose last step ends after a time and has something to locate.</summary>
    public ulong Scan(ulong lanes, double after)
    {
        _frame.Across(Slots.SearchFrom).Fill(after);
        _frame.Run(_scan);
        lanes &= _frame.Above(Slots.SearchTo, 0);
        if (lanes != 0)
        {
            _part.AsSpan().Clear();
        }

        return lanes;
    }

    /// <summary>After a scan, a maximum that a switch or an event made at the start of a lane's step, or NaN.</summary>
    public double CornerIn(int lane) => _frame[Slots.SearchFrom, lane];

    /// <summary>Whether a maximum is more than the solver's trembling about an equilibrium.</summary>
    public bool TryCountMaximum(int lane, double value)
    {
        var absolute = _run.Section!.Op == Op.State ? _frame[_run.Model.Slots.AbsoluteTolerance[_run.Section.Index], lane] : 0;
        var standsOut = value - _frame[Lowest, lane]
            > SectionPlan.LeastProminence * (absolute + (_frame[Slots.RelativeTolerance, lane] * Math.Abs(value)));
        _frame[Lowest, lane] = standsOut ? value : _frame[Lowest, lane];
        return standsOut;
    }

    /// <summary>Locates each lane's next change of sign, and gives the lanes that had one.</summary>
    /// <param name="lanes">Those to look at.</param>
    /// <param name="times">Takes the times.</param>
    /// <param name="found">Those in which it is a crossing, and not a leap such as mod makes.</param>
    public ulong LocateNext(ulong lanes, double[] times, out ulong found)
    {
        for (var rest = lanes; rest != 0; rest &= rest - 1)
        {
            var lane = BitOperations.TrailingZeroCount(rest);
            lanes &= OpenNext(lane) ? ulong.MaxValue : ~(1UL << lane);
        }

        _frame.Across(Slots.Time).CopyTo(_frame.Across(Slots.SearchFrom));
        found = 0;
        for (var (open, iteration) = (lanes, 0); open != 0; iteration++)
        {
            for (var rest = open; rest != 0; rest &= rest - 1)
            {
                var lane = BitOperations.TrailingZeroCount(rest);
                _frame[Slots.SearchFrom, lane] = times[lane] =
                    _brackets[lane].Guess(halves: iteration > 10 && iteration % 2 == 1);
            }

            _frame.Run(_evaluate);
            for (var rest = open; rest != 0; rest &= rest - 1)
            {
                var lane = BitOperations.TrailingZeroCount(rest);
                var value = _frame[Slots.SearchTo, lane];
                if (_brackets[lane].Narrow(times[lane], value) || iteration == MostIterations)
                {
                    open &= ~(1UL << lane);
                    found |= _kind == SectionKind.Maxima || Math.Abs(value) <= 1e-3 * _brackets[lane].Rise ? 1UL << lane : 0;
                }
            }
        }

        return lanes;
    }

    private bool OpenNext(int lane)
    {
        var (start, end) = (_frame[Slots.StepStart, lane], _frame[Slots.Time, lane]);
        while (_part[lane] < Parts)
        {
            var part = _part[lane]++;
            var (before, after) = (_frame[_values[part], lane], _frame[_values[part + 1], lane]);
            if ((Rises && before < 0 && after >= 0) || (Falls && before > 0 && after <= 0))
            {
                _brackets[lane] = new Bracket(TimeOf(part), before, TimeOf(part + 1), after);
                return true;
            }
        }

        return false;

        double TimeOf(int node) => node == Parts ? end : start + ((end - start) * ((double)node / Parts));
    }

    private void WriteScan(KernelBuilder b)
    {
        var (start, end) = (b[Slots.StepStart], b[Slots.Time]);
        var counts = (end > start) & (end > b[Slots.SearchFrom]);
        Value[] values =
        [
            FunctionAt(start, 1),
            .. Enumerable.Range(1, Parts - 1).Select(node => FunctionAt(start + ((end - start) * ((double)node / Parts)), 1)),
            FunctionAt(end, -1),
        ];
        var changes = values.Zip(values[1..], (before, after) => !Falls ? (before < 0) & (after >= 0)
            : !Rises ? (before > 0) & (after <= 0)
            : ((before < 0) & (after >= 0)) | ((before > 0) & (after <= 0))).Aggregate((any, next) => any | next);
        if (_kind == SectionKind.Maxima)
        {
            var (first, last, rose, falls) = (ValueAt(start, 1), b[LastValue], b[LastSlope] > 0, values[0] <= 0);
            var least = first.Abs() * 1e-9;
            var (leapt, dropped) = (first - last > least, last - first > least);
            var corner = (dropped & rose).Select(last, (!dropped & (leapt | rose) & falls).Select(first, b.Constant(double.NaN)));
            (b[Slots.SearchFrom], changes) = (corner, changes | corner.Is(corner));
            b[Lowest] = counts.Select(b[Lowest].AtMost(first).AtMost(ValueAt(end, -1)), b[Lowest]);
            (b[LastValue], b[LastSlope]) = (counts.Select(ValueAt(end, -1), last), counts.Select(values[^1], b[LastSlope]));
        }

        (b[_values], b[Slots.SearchTo]) = (values, counts & changes & b.Constant(1));
    }

    private Value FunctionAt(Value time, double side) => _kind == SectionKind.Maxima
        ? Interpolant.SlopeOf(_run.Section!, _run.Model.Slots, _run.InterpolantRows, time)
        : ValueAt(time, side);

    private Value ValueAt(Value time, double side) =>
        Interpolant.Translator(_run.Model.Slots, _run.InterpolantRows, time, time.Builder.Constant(side))
            .Translate(_run.Section!);

    /// <summary>Two times with a change of sign between them. The second is the latest guess.</summary>
    private struct Bracket(double other, double atOther, double latest, double atLatest)
    {
        private readonly double _resolution = (1e-12 * (latest - other)) + (4e-16 * Math.Abs(latest));

        /// <summary>By how much the function differed between the first two times.</summary>
        public double Rise { get; } = Math.Abs(atLatest - atOther);

        public readonly double Guess(bool halves) =>
            latest + ((other - latest)
                * (halves || !double.IsFinite(atLatest - atOther) ? 0.5 : atLatest / (atLatest - atOther)));

        /// <summary>Takes in a guess, and says whether it is the root.</summary>
        public bool Narrow(double time, double value)
        {
            var hasMoved = time != latest;
            (other, atOther) = value < 0 == atLatest < 0 ? (other, atOther / 2) : (latest, atLatest);
            (latest, atLatest) = (time, value);
            return !hasMoved || !(Math.Abs(value) > 1e-13 * Rise) || Math.Abs(latest - other) <= _resolution;
        }
    }
}
