using Siru.Modeling;
using Siru.Modeling.Expressions;
using Siru.Numerics.Compilation;
using Siru.Numerics.Lowering;
using Siru.Numerics.Runs;

namespace Siru.Numerics.Stochastic.Paths;

/// <summary>
/// What all the runs of one request by chance share. Its kernel takes one random step, or does nothing and says why. It is
/// rounded as written, so a lane and a single run give the same bits.
/// </summary>
internal abstract class PathPlan
{
    private readonly Expr[] _peaks;

    protected PathPlan(Model written, RunPlan run, ulong seed)
    {
        (Written, Run, Seed) = (written, run, seed);
        RunPlan.Require(
            !run.UsesPast, nameof(RunSettings.Outputs), "A run by chance keeps no past, so it cannot give a delayed quantity.");
        Slots = new PathSlots(Model.Slots.Count, written.States.Count);
        _peaks = run.Peaks.Length == 0 ? [] : Model.Limits.Taken(run.Peaks);
        PeakKey = string.Join('\n', run.PeakNames);
        StepsBetweenChecks = Math.Clamp(400_000 / Model.Size, 16, 2048);
        var names = string.Join('\n', run.OutputNames);
        Outputs = new(
            isCareful => Model.Kernels.Get("shown", (names, isCareful), Lanes.Single, b => b[Model.Slots.Outputs] =
                Model.Limits.Translate(
                    b, new(b[Lowering.Slots.Probe], i => b[Slots.Shown[i]], b.Constant(1)), run.Outputs, isCareful)),
            Lowering.Slots.IsNearLimit);
    }

    /// <summary>The model as the user gave it.</summary>
    public Model Written { get; }

    public RunPlan Run { get; }

    public LoweredModel Model => Run.Model;

    public PathSlots Slots { get; }

    public ulong Seed { get; }

    /// <summary>The kernel for the outputs at the probe's time and the shown state.</summary>
    public FallbackKernel Outputs { get; }

    /// <summary>What every run warns of.</summary>
    public List<RunWarning> Warnings { get; } = [];

    /// <summary>How many steps the kernel may take before limits and cancellation are looked at.</summary>
    public int StepsBetweenChecks { get; }

    public abstract bool SuitsLanes { get; }

    public virtual NoiseMethod? NoiseMethod => null;

    public Kernel SingleKernel => field ??= KernelFor(Lanes.Single);

    /// <summary>Tells the kernels of different peaks apart.</summary>
    protected string PeakKey { get; }

    /// <summary>The first rate, noise or event that looks back, as the subject of a sentence.</summary>
    public static string? DelayIn(Model model)
    {
        return model.States.Where(state => LooksBack(state.Rate)).Select(state => $"The rate of {state.Name}")
            .Concat(model.NoiseTerms.Where(term => LooksBack(term.Coefficient))
                .Select(term => $"The noise of {model.States[term.State].Name}"))
            .Concat(model.Events.Where(when => LooksBack(when.Condition) || when.Assignments.Any(a => LooksBack(a.Value)))
                .Select(when => $"The event '{when.Label}'"))
            .FirstOrDefault();

        static bool LooksBack(Expr value) => value.DependsOn(Dependence.Past);
    }

    /// <summary>The slots that the kernel reads, and those that it writes: all that passes between a path and its lane.</summary>
    public (int[] Read, int[] Written) Traffic()
    {
        var b = new KernelBuilder(Lanes.Single);
        WriteStep(b);
        return (SlotsOf(Opcode.Load), SlotsOf(Opcode.Store));

        int[] SlotsOf(Opcode code) => [.. b.Code.Where(value => value.Code == code).Select(value => (int)value.Immediate)];
    }

    public abstract RandomPath NewPath(List<FiredEvent>? log);

    public abstract Kernel KernelFor(Lanes lanes);

    public virtual void NoteSampleInterval(double interval)
    {
    }

    protected abstract void WriteStep(KernelBuilder b);

    /// <summary>Writes what every step begins with: it keeps the peaks of the present, and says why it must pause.</summary>
    /// <returns>A mask of the lanes that go on.</returns>
    protected Value WritePause(KernelBuilder b, Translator present, Value isValid, Value isWithinLimit)
    {
        var (best, bestTime) = (Model.Slots.Peaks.Row(0, _peaks.Length), Model.Slots.Peaks.Row(1, _peaks.Length));
        foreach (var (i, value) in present.Translate(_peaks).Index())
        {
            var isBetter = value > b[best[i]];
            b[best[i]] = isBetter.Select(value, b[best[i]]);
            b[bestTime[i]] = isBetter.Select(b[Lowering.Slots.Time], b[bestTime[i]]);
        }

        var pause = (!isWithinLimit) & b.Constant((int)Pause.AtLimit);
        pause = (b[Slots.Draw] >= b[Slots.Checkpoint]).Select((int)Pause.AtCheckpoint, pause);
        pause = (!isValid).Select((int)Pause.Invalid, pause);
        foreach (var watched in Model.Frozen.Watched)
        {
            // A function that is 0/0 here keeps the mode that the integrator has found for it.
            var value = present.Translate(watched.Function);
            var mode = watched.IsFloor ? value.Floor() : (value > 0).Select(1, (value < 0) & b.Constant(-1));
            pause = (value.Is(value) & !mode.Is(b[watched.Mode])).Select((int)Pause.Switched, pause);
        }

        b[Lowering.Slots.Attention] = pause;
        b[Slots.Draw] += pause.Is(0) & b.Constant(1);
        return pause.Is(0);
    }
}
