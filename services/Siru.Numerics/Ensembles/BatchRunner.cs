namespace Siru.Numerics.Ensembles;

/// <summary>
/// One thread's part of an ensemble. Lanes take the plain members. One that turns out stiff, delicate or broken leaves its
/// lane and is run again alone, by the solver that can deal with it or say why not.
/// </summary>
internal sealed class BatchRunner(MemberPlan plan)
{
    private readonly LaneRunner? _lanes = plan.Lanes.Count > 1 && !plan.Run.IsMap ? new LaneRunner(plan) : null;
    private readonly MapLaneRunner? _mapLanes = plan.Lanes.Count > 1 && plan.Run.IsMap ? new MapLaneRunner(plan) : null;
    private MemberRunner? _alone;

    public void Run(
        ReadOnlySpan<double> varied, Span<double> results, Span<MemberOutcome> outcomes, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var completed = _lanes?.Run(outcomes.Length, varied, results, cancellation)
            ?? _mapLanes?.Run(outcomes.Length, varied, results, cancellation) ?? 0;
        for (var member = 0; member < outcomes.Length; member++)
        {
            var values = varied.Slice(member * plan.Varied.Length, plan.Varied.Length);
            outcomes[member] = (completed & (1UL << member)) != 0 && !values.Contains(double.NaN)
                ? _lanes?.OutcomeOf(member) ?? new MemberOutcome(Outcome.Completed, "")
                : (_alone ??= new MemberRunner(plan)).Run(values, results.Slice(member * plan.Width, plan.Width), cancellation);
        }
    }
}
