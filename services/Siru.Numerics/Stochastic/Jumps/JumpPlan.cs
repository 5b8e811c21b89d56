using Siru.Modeling;
using Siru.Modeling.Expressions;
using Siru.Numerics.Compilation;
using Siru.Numerics.Runs;
using Siru.Numerics.Stochastic.Paths;
using Siru.Numerics.Stochastic.Sampling;
using static System.FormattableString;

namespace Siru.Numerics.Stochastic.Jumps;

/// <summary>Runs in which flows fire. The kernel is Gillespie's direct method, for rates that only jumps change.</summary>
internal sealed class JumpPlan : PathPlan
{
    private const double LoosestLeap = 0.1;
    private const int MostFlowsInLanes = 400;

    private WholeStart? _lastStart;

    public JumpPlan(CompiledModel model, RunSettings settings, IReadOnlyList<string> peaks, Chance chance)
        : base(model.Model, new RunPlan(model.Jumps.Compiled, settings, peaks), chance.Seed)
    {
        RunPlan.Require(
            Run.IsAdaptive,
            nameof(SolverOptions.Method),
            "A fixed step cannot find the times of jumps exactly. Leave the method out, or choose an adaptive one.");
        RunPlan.Require(
            chance.LeapTolerance is > 0 and <= LoosestLeap,
            nameof(chance.LeapTolerance),
            Invariant($"The tolerance of a leap must be above 0 and at most {LoosestLeap}."));
        (Jumps, Chance) = (model.Jumps, chance);
        PeaksMove = Run.Peaks.Any(peak => peak.DependsOn(Dependence.Time))
            || Jumps.StatesIn(Run.Peaks).Zip(Jumps.IsMoving).Contains((true, true));
        UsesKernel = Jumps.IsSteady && !PeaksMove;
        WarnOfOtherReadings();
    }

    public JumpModel Jumps { get; }

    public Chance Chance { get; }

    /// <summary>Whether an output whose peak is sought changes between jumps.</summary>
    public bool PeaksMove { get; }

    public bool UsesKernel { get; }

    public override bool SuitsLanes => UsesKernel && Jumps.Changes.Length <= MostFlowsInLanes;

    public override RandomPath NewPath(List<FiredEvent>? log) => new JumpPath(this, log);

    public override Kernel KernelFor(Lanes lanes) => Jumps.Kernels.Get("direct", PeakKey, lanes, WriteStep);

    /// <summary>Runs of one member follow each other, so the last answer is kept.</summary>
    public WholeStart StartFrom(double[] given) => _lastStart is { } last && last.Asked.AsSpan().SequenceEqual(given)
        ? last
        : _lastStart = WholeStart.Of(Written, given, Run.Start);

    // A jump beyond the limit leaves the time and the counter alone, so it is drawn just the same after the sample.
    protected override void WriteStep(KernelBuilder b)
    {
        var (present, time, state) = (Model.AtPresent(b), b[Lowering.Slots.Time], Model.Slots.State);
        var sums = present.Translate(Jumps.Propensities);
        var least = sums.Aggregate((a, c) => a.AtMost(c));
        for (var j = 1; j < sums.Length; j++)
        {
            sums[j] += sums[j - 1];
        }

        var (total, words) = (sums[^1].Abs(), Slots.Words(b, stream: 0));
        var next = time - (VectorMath.LogOfNormal(Threefry.Uniform(words.First)) / total);
        var fires = WritePause(b, present, (least >= 0) & (total < double.PositiveInfinity), next <= b[Slots.Limit]);
        (b[Slots.Pending], b[Lowering.Slots.Time]) = (next, fires.Select(next, time));

        var target = fires.Select(Threefry.Uniform(words.Second) * total, b.Constant(double.PositiveInfinity));
        var changed = new SortedDictionary<int, Value>();
        for (var j = 0; j < sums.Length; j++)
        {
            var isChosen = j == 0 ? target < sums[0] : (target < sums[j]) & (target >= sums[j - 1]);
            foreach (var (i, amount) in Jumps.Changes[j])
            {
                changed[i] = (changed.GetValueOrDefault(i) ?? b[state[i]]) + (isChosen & b.Constant(amount));
            }
        }

        foreach (var (i, value) in changed)
        {
            b[state[i]] = value;
        }
    }

    private void WarnOfOtherReadings()
    {
        if (Written.Counters.FirstOrDefault(counter => !counter.IsDeclared) is { } smooth)
        {
            var name = Written.States[smooth.State].Name;
            Warnings.Add(new RunWarning(
                "smooth counter",
                $"{name} follows its equation, and so grows smoothly at the rate of {Jumps.NameOf(smooth.Flows[0].Flow)}. "
                + $"To have it count that flow's jumps, add the line: count {name.Split('[')[0]}"));
        }

        foreach (var (j, flow) in Written.Flows.Index())
        {
            if (flow.Sources.FirstOrDefault(end => end.Count > 1 && HoldsPower(flow.Rate, end.State)) is { } pair)
            {
                var x = Written.States[pair.State].Name;
                Warnings.Add(new RunWarning(
                    "power of a count",
                    $"{Jumps.NameOf(j)} fires at its rate as written, '{flow.Label}', while there are enough of {x}. If that is "
                    + $"to count the ways in which different individuals meet, write {x} ({x} - 1) for {x}^2, and so on."));
                return;
            }
        }

        static bool HoldsPower(Expr rate, int state)
        {
            var uses = Expr.PostOrder([rate]).SelectMany(node => node.Args.Where(IsState).Select(_ => node.Op)).ToList();
            return !uses.Contains(Op.Subtract) && (uses.Contains(Op.Power) || uses.Count(op => op == Op.Multiply) > 1);

            bool IsState(Expr node) => node.Op == Op.State && node.Index == state;
        }
    }
}
