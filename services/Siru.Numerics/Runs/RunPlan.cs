using Siru.Modeling;
using Siru.Modeling.Expressions;
using Siru.Numerics.Compilation;
using Siru.Numerics.Delays;
using Siru.Numerics.Lowering;
using Siru.Numerics.Methods;
using Siru.Numerics.Stepping;

namespace Siru.Numerics.Runs;

/// <summary>A run's settings, checked against its model and with the defaults filled in.</summary>
internal sealed class RunPlan
{
    private const double DefaultFixedStep = 0.01;
    private const double LatestIterate = 1e12;

    public RunPlan(CompiledModel compiled, RunSettings settings, IReadOnlyList<string>? peaks = null, string? section = null)
    {
        (Model, Options, Start, End) = (compiled.Lowered, settings.Options, settings.Start, settings.End);
        Require(double.IsFinite(Start), nameof(settings.Start), "The start time must be a finite number.");
        Require(!double.IsNaN(End), nameof(settings.End), "The end time must be a number.");
        Options.Check();
        if (IsMap)
        {
            CheckForMap();
        }

        Direction = End < Start ? -1 : 1;
        Tableau = MethodChoice.ExplicitFor(Model, Options);
        InterpolantRows = Interpolant.RowsFor(Tableau.Method);
        Step = Options.Step ?? (IsAdaptive ? double.PositiveInfinity : IsMap ? 1 : DefaultFixedStep);
        FirstStepShare = Math.Pow(Options.RelativeTolerance ?? Tolerances.DefaultRelative, 1.0 / Tableau.Order);
        OutputNames = settings.Outputs ?? compiled.Model.DefaultOutputs;
        Outputs = settings.Outputs is null
            ? Model.DefaultOutputs
            : Find(OutputNames, nameof(settings.Outputs), Model.Slots.Outputs.Count);
        PeakNames = peaks ?? [];
        Peaks = Find(PeakNames, nameof(EnsemblePlan.Peaks), Model.Slots.Peaks.Count / 4);
        Section = section is null ? null : Find([section], nameof(EnsemblePlan.Section), 1)[0];
        UsesPast = Model.RatesUsePast || Array.Exists(Outputs, LooksBack) || Array.Exists(Peaks, LooksBack)
            || (Section is not null && LooksBack(Section));
        Require(!UsesPast || Direction > 0, nameof(settings.End), "A model with delays cannot run backward in time.");
        Require(
            Options.Method != Method.Rodas5P || Model.Frozen.Jacobian is not null,
            nameof(Options.Method),
            "This model's Jacobian is too large for the stiff method; choose another method.");

        static bool LooksBack(Expr output) => output.DependsOn(Dependence.Past);
    }

    public LoweredModel Model { get; }

    public SolverOptions Options { get; }

    public double Start { get; }

    public double End { get; }

    /// <summary>1 forward in time, and -1 backward.</summary>
    public double Direction { get; }

    /// <summary>The explicit method.</summary>
    public Tableau Tableau { get; }

    public bool IsAdaptive => Tableau.IsAdaptive;

    public int InterpolantRows { get; }

    /// <summary>The fixed step, or an adaptive method's longest.</summary>
    public double Step { get; }

    public double FirstStepShare { get; }

    public IReadOnlyList<string> OutputNames { get; }

    public Expr[] Outputs { get; }

    public IReadOnlyList<string> PeakNames { get; }

    public Expr[] Peaks { get; }

    /// <summary>What decides when a <see cref="SectionPlan"/> takes its points.</summary>
    public Expr? Section { get; }

    public bool UsesPast { get; }

    public bool IsMap => Model.Model.IsMap;

    public static void Require(bool condition, string setting, string message)
    {
        if (!condition)
        {
            throw new InvalidRunException(setting, message);
        }
    }

    /// <summary>A map has values at whole times only, and nothing between them.</summary>
    public void RequireWhole(double time, string setting, string what)
    {
        if (IsMap && !(double.IsInteger(time) && Math.Abs(time) <= LatestIterate))
        {
            throw new InvalidRunException(setting, FormattableString.Invariant(
                $"A map goes in whole steps, so {what} must be a whole number up to {LatestIterate:0e0}, not {time}."));
        }
    }

    public SampleGrid GridOf(double sampleInterval)
    {
        Require(
            sampleInterval > Instants.LeastStep * Math.Abs(Start) && double.IsFinite(sampleInterval),
            "SampleInterval",
            "The sample interval must be a finite number above zero, and large enough to tell two times apart.");
        RequireWhole(sampleInterval, "SampleInterval", "the sample interval");
        return new SampleGrid(Start, End, sampleInterval);
    }

    /// <summary>A frame with all that is the same for every member.</summary>
    public Frame NewFrame(Lanes lanes)
    {
        var frame = new Frame(lanes, Model.Slots.Count);
        frame.Across(Slots.Start).Fill(Start);
        frame.Across(Slots.Direction).Fill(Direction);
        frame.Across(Slots.IsAdaptive).Fill(IsAdaptive ? 1 : 0);
        frame.Across(Slots.MaxStep).Fill(Step);
        return frame;
    }

    public DelayLine NewDelayLine(Frame frame, int lane) => new(frame, lane, Model, Tableau, Options.MaxHistoryValues);

    /// <summary>The kernel for the outputs at the probe's time, which lies in the last step.</summary>
    public Kernel OutputKernel(Lanes lanes, bool takesLimits = false)
    {
        var names = Outputs == Model.DefaultOutputs ? null : string.Join('\n', OutputNames);
        var (slots, key) = (Model.Slots, (InterpolantRows, takesLimits, names));
        return IsMap
            ? Model.Kernels.Get("outputs", key, lanes, b => Store(b, Model.AtPresent(b)))
            : Model.Kernels.Get("outputs", key, lanes, Write, Outputs.Length < Loop.LeastStates ? null : slots.Loop);

        // Many outputs are read from the whole state, which one loop interpolates.
        void Write(KernelBuilder b)
        {
            if (!b.IsLooped)
            {
                Store(b, Interpolant.Translator(slots, InterpolantRows, b[Slots.Probe], b.Constant(1), lanes.Count > 1));
                return;
            }

            var state = Interpolant.StateAt(slots, InterpolantRows, b[Slots.Probe]);
            b.Call(Model.Kernels, key, state, (c, y) => Store(c, new Translator(c[Slots.Probe], y, c.Constant(1))));
        }

        void Store(KernelBuilder b, Translator probe) =>
            b[slots.Outputs] = Model.Limits.Translate(b, probe, Outputs, takesLimits);
    }

    /// <summary>The same for a single trajectory, with the limit of any 0/0.</summary>
    public FallbackKernel SingleOutputKernel() => new(takesLimits => OutputKernel(Lanes.Single, takesLimits), Slots.IsNearLimit);

    private void CheckForMap()
    {
        const string Exact = "A map is iterated exactly as it is written, one whole step at a time, so it takes no ";
        Require(Options.Method == Method.Auto, nameof(Options.Method), Exact + "method.");
        Require(Options.Step is null or 1, nameof(Options.Step), Exact + "other step.");
        Require(Options.RelativeTolerance is null, nameof(Options.RelativeTolerance), Exact + "tolerance.");
        Require(Options.AbsoluteTolerance is null, nameof(Options.AbsoluteTolerance), Exact + "tolerance.");
        Require(End >= Start, nameof(End), "A map cannot run backward in time. Write its inverse as a map of its own.");
        RequireWhole(Start, nameof(Start), "the start");
        RequireWhole(double.IsFinite(End) ? End : 0, nameof(End), "the end");
    }

    private Expr[] Find(IReadOnlyList<string> names, string setting, int most)
    {
        var found = new Expr[names.Count];
        for (var i = 0; i < found.Length; i++)
        {
            found[i] = Model.Output(names[i]) ?? throw new InvalidRunException(
                setting,
                $"The model has no state, quantity or parameter '{names[i]}'.{Suggestions.Offer(names[i], Model.OutputNames)}");
        }

        return found.Length <= most
            ? found
            : throw new InvalidRunException(setting, $"The model has only {most} different outputs.");
    }
}
