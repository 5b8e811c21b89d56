using Siru.Numerics.Compilation;
using Siru.Numerics.Lowering;
using Siru.Numerics.Runs;

namespace Siru.Numerics.Ensembles;

/// <summary>Runs an ensemble's members one at a time, with everything that a single run can do.</summary>
internal sealed class MemberRunner
{
    private readonly MemberPlan _plan;
    private readonly Integrator _integrator;
    private readonly FallbackKernel _outputs;
    private readonly PeakSearch? _peaks;
    private readonly SectionSearch? _section;
    private readonly double[] _given;

    public MemberRunner(MemberPlan plan)
    {
        (_plan, _given) = (plan, [.. plan.Given]);
        _integrator = new Integrator(plan.Run);
        _outputs = plan.Run.SingleOutputKernel();
        if (plan.Run.Peaks.Length > 0)
        {
            _peaks = new PeakSearch(_integrator.Frame, plan.Run);
            _integrator.Stepped = plan.Run.IsMap ? _peaks.ConsiderPresent : SearchPeaks;
        }
        else if (plan.Section is not null)
        {
            _section = new SectionSearch(_integrator.Frame, plan);
            _integrator.Stepped = SearchSection;
        }
    }

    private Ending? Ending => _section is { Full: not 0 } ? Ending.Completed : _integrator.Ending;

    public MemberOutcome Run(ReadOnlySpan<double> varied, Span<double> result, CancellationToken cancellation)
    {
        result.Fill(double.NaN);
        if (varied.Contains(double.NaN))
        {
            return new MemberOutcome(Outcome.NotANumber, "A varied value is not a number.");
        }

        for (var i = 0; i < varied.Length; i++)
        {
            _given[_plan.Varied[i]] = varied[i];
        }

        _integrator.Begin(_given);
        _section?.Begin();
        var sampled = 0;
        if (!_integrator.IsBroken)
        {
            _peaks?.Begin();
            for (var attempts = 0L; (sampled = Sample(sampled, result)) >= 0 && Ending is null; attempts++)
            {
                cancellation.ThrowIfCancellationRequested();
                if (attempts < _plan.Run.Options.MaxStepsWithoutOutput)
                {
                    _integrator.Advance();
                }
                else
                {
                    _integrator.GiveUp();
                }
            }
        }

        var ending = Ending!;
        _section?.Write(0, result[_plan.PeaksAt..]);
        if (ending.Outcome is Outcome.Completed or Outcome.Stopped)
        {
            _peaks?.ConsiderPresent();
            _peaks?.Write(0, result[_plan.PeaksAt..]);
        }

        return new MemberOutcome(ending.Outcome, ending.Message) { Warnings = _integrator.Warnings };
    }

    // Writes the samples that are due, and gives the next one's index, or -1 if the past has run out.
    private int Sample(int next, Span<double> result)
    {
        var (times, width, now) = (_plan.Times, _plan.Run.Outputs.Length, _integrator.Time);
        for (; next < times.Length; next++)
        {
            var isPast = _integrator.HasReached(times[next]);
            if (!isPast && _integrator.Ending?.Outcome != Outcome.Stopped)
            {
                break;
            }

            _integrator.Probe(_outputs, isPast && !Instants.Coincide(times[next], now) ? times[next] : now);
            if (!_integrator.CheckHistory())
            {
                return -1;
            }

            _integrator.Frame[_plan.Run.Model.Slots.Outputs][..width].CopyTo(result[(next * width)..]);
        }

        return next;
    }

    private void SearchSection()
    {
        if (_integrator.Time > _plan.Section!.From)
        {
            _integrator.Interpolate();
            _section!.SearchStep(1);
        }
    }

    private void SearchPeaks()
    {
        _integrator.Interpolate();
        _peaks!.SearchStep(PeakSearch.CloseParts);
    }
}
