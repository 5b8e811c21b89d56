using Siru.Numerics.Compilation;
using Siru.Numerics.Ensembles;
using Siru.Numerics.Lowering;
using Siru.Numerics.Runs;

namespace Siru.Numerics.Stochastic.Paths;

/// <summary>
/// One run by chance. Its plain steps are a kernel's, which runs on its own frame or in a lane. All else, such as samples,
/// switches and events, is done here while the kernel pauses, and so in the same way wherever the kernel ran.
/// </summary>
internal abstract class RandomPath
{
    private readonly PathPlan _plan;
    private readonly List<RunWarning> _warnings = [];
    private int _warningsTaken;
    private double _workAtOutput;

    protected RandomPath(PathPlan plan, List<FiredEvent>? log)
    {
        (_plan, Integrator) = (plan, new Integrator(plan.Run, log));
        Frame.Reserve(plan.Slots.Count);
        Peaks = plan.Run.Peaks.Length > 0 ? new PeakSearch(Frame, plan.Run) : null;
    }

    public Frame Frame => Integrator.Frame;

    public double Time => Integrator.Time;

    /// <summary>How the run ended, or null while it goes on.</summary>
    public Ending? Ending => Refusal ?? Integrator.Ending;

    public PeakSearch? Peaks { get; }

    public virtual RunSummary Summary => Integrator.Summarise(Ending ?? Ending.Completed);

    public virtual bool HasLeapt => false;

    public IReadOnlyList<RunWarning> Warnings
    {
        get
        {
            for (; Refusal is null && _warningsTaken < Integrator.Warnings.Count; _warningsTaken++)
            {
                _warnings.Add(Integrator.Warnings[_warningsTaken]);
            }

            return _warnings;
        }
    }

    protected Integrator Integrator { get; }

    /// <summary>Why the run could not even begin.</summary>
    protected Ending? Refusal { get; set; }

    protected Span<double> State => Frame[_plan.Model.Slots.State];

    protected ref double Draws => ref Frame[_plan.Slots.Draw];

    /// <summary>The steps so far, as they count toward the limit on work.</summary>
    protected abstract double Work { get; }

    protected bool IsOverworked => Work - _workAtOutput > _plan.Run.Options.MaxStepsWithoutOutput;

    /// <summary>Begins a run, with nothing left of any run before.</summary>
    public void Begin(double[] given, long run)
    {
        Frame[_plan.Slots.Seed] = BitConverter.UInt64BitsToDouble(_plan.Seed);
        Frame[_plan.Slots.Run] = BitConverter.Int64BitsToDouble(run);
        (Draws, _warningsTaken, _workAtOutput, Refusal) = (0, 0, 0, null);
        _warnings.Clear();
        _warnings.AddRange(_plan.Warnings);
        Start(given, run);
        Peaks?.Begin();
    }

    /// <summary>Whether the outputs at a time are known, which must not be before that of the last sample.</summary>
    public bool CanSample(double time) => Refusal is null && !(Integrator.IsBroken && IsPresent(time)) && Knows(time);

    public void Sample(double time, Span<double> outputs)
    {
        var shown = Frame[_plan.Slots.Shown];
        if (!IsPresent(time))
        {
            Interpolate(time, shown);
        }
        else
        {
            State[..shown.Length].CopyTo(shown);
        }

        Frame[Slots.Probe] = time;
        _plan.Outputs.Run(Frame);
        Frame[_plan.Model.Slots.Outputs][.._plan.Run.Outputs.Length].CopyTo(outputs);
    }

    /// <summary>Counts the limit on work from here.</summary>
    public void RenewAllowance() => _workAtOutput = Work;

    /// <summary>Does a little work toward a time. True if it is the kernel's turn, until it pauses.</summary>
    public abstract bool Advance(double until);

    /// <summary>Takes over from the kernel.</summary>
    public void Resume() => Resume((Pause)(int)Frame[Slots.Attention]);

    /// <summary>Gives the kernel its turn on this path's own frame.</summary>
    public void RunKernel()
    {
        var (frame, kernel) = (Frame, _plan.SingleKernel);
        do
        {
            frame.Run(kernel);
        }
        while (frame[Slots.Attention] == 0);

        Resume();
    }

    /// <summary>The first time that differs from this one only by rounding.</summary>
    protected static double Earliest(double time) => double.IsFinite(time) ? time - (Instants.Blur * Math.Abs(time)) : time;

    /// <summary>Whether the present state is the one for a time that is known.</summary>
    protected bool IsPresent(double time) => time >= Earliest(Time);

    protected bool HasWarned(string topic) => _warnings.Exists(known => known.Topic == topic);

    protected void Warn(RunWarning warning)
    {
        if (!HasWarned(warning.Topic))
        {
            _warnings.Add(warning);
        }
    }

    protected abstract void Start(double[] given, long run);

    protected abstract bool Knows(double time);

    /// <summary>The state at a time inside the last step.</summary>
    protected abstract void Interpolate(double time, Span<double> state);

    protected abstract void Resume(Pause pause);
}
