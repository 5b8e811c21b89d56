using Siru.Modeling.Expressions;
using Siru.Numerics.Compilation;
using Siru.Numerics.Runs;

namespace Siru.Numerics.Ensembles;

/// <summary>An ensemble's plan, checked against its run.</summary>
internal sealed class MemberPlan
{
    public MemberPlan(RunPlan run, Inputs inputs, EnsemblePlan plan, Lanes lanes)
    {
        (Run, Given, Times) = (run, [.. inputs.Given], [.. plan.Times]);
        Varied = [.. plan.Varied.Select(name => inputs.Require(name, nameof(plan.Varied)))];
        RunPlan.Require(Varied.Distinct().Count() == Varied.Length, nameof(plan.Varied), "A name is varied twice.");
        RunPlan.Require(double.IsFinite(run.End), nameof(run.End), "An ensemble needs a finite end time.");
        double[] sequence = [run.Start, .. Times, run.End];
        RunPlan.Require(
            Enumerable.Range(1, sequence.Length - 1).All(i => (sequence[i] - sequence[i - 1]) * run.Direction >= 0),
            nameof(plan.Times),
            "The times must be in order, and between the start and the end.");
        Array.ForEach(Times, time => run.RequireWhole(time, nameof(plan.Times), "each time"));
        RunPlan.Require(
            !run.IsMap || run.End - run.Start <= run.Options.MaxStepsWithoutOutput,
            nameof(run.End),
            FormattableString.Invariant($"Each member has a limit of {run.Options.MaxStepsWithoutOutput:N0} steps."));
        (PeaksAt, Section) = (Times.Length * run.Outputs.Length, plan.Section);

        // A large model's single run has vectors of its own, across its states.
        var model = run.Model;
        var suitsLanes = run.Direction > 0 && run.Options.Method != Method.Rodas5P && model.Slots.Loop is null
            && (run.IsMap ? model.Conditions.Length == 0 : !LaneSwitching.IsNeededBy(model) || LaneSwitching.Suits(run))
            && !(run.UsesPast && model.LagSlots.Contains(-1))
            && !run.Peaks.Any(peak =>
                run.IsMap ? !model.Limits.IsNear([peak]).Is(0) : peak.DependsOn(Dependence.Time | Dependence.Past));
        Lanes = suitsLanes ? lanes : Lanes.Single;
    }

    public RunPlan Run { get; }

    public Lanes Lanes { get; }

    /// <summary>The inputs that all members share.</summary>
    public double[] Given { get; }

    /// <summary>The inputs that each member sets.</summary>
    public int[] Varied { get; }

    public double[] Times { get; }

    public SectionPlan? Section { get; }

    /// <summary>Where the peaks, or a section's points, begin in a member's result.</summary>
    public int PeaksAt { get; }

    public int Width => PeaksAt + (Section is null ? 2 * Run.Peaks.Length : 1 + (Section.MostPoints * Run.Outputs.Length));

    /// <summary>A frame for the lanes, with the inputs that all members share.</summary>
    public Frame NewLaneFrame()
    {
        var frame = Run.NewFrame(Lanes);
        for (var i = 0; i < Given.Length; i++)
        {
            frame.Across(Run.Model.Slots.Given[i]).Fill(Given[i]);
        }

        return frame;
    }

    /// <summary>Gives each lane its member's values. Spare lanes repeat the last member.</summary>
    public void SetVaried(Frame frame, int members, ReadOnlySpan<double> varied)
    {
        for (var i = 0; i < Varied.Length; i++)
        {
            var values = frame.Across(Run.Model.Slots.Given[Varied[i]]);
            for (var lane = 0; lane < values.Length; lane++)
            {
                values[lane] = varied[(Math.Min(lane, members - 1) * Varied.Length) + i];
            }
        }
    }
}
