using Siru.Numerics.Compilation;
using Siru.Numerics.Lowering;
using Siru.Numerics.Runs;
using Siru.Numerics.Stepping;

namespace Siru.Numerics.Ensembles;

/// <summary>
/// The steps of lanes. Each lane has its own time, step and stop, and accepts or rejects by mask. For a fixed-step method,
/// <see cref="Slots.Proposal"/> holds the index of the next point on the grid.
/// </summary>
internal static class LaneKernels
{
    /// <summary>
    /// One attempt in every lane. It sets the attention of those that have reached a sample or a stop, or failed.
    /// </summary>
    public static Kernel Step(RunPlan plan, Lanes lanes) => plan.Model.Frozen.Kernels.Get("lane step", plan.Tableau, lanes, b =>
    {
        var slots = plan.Model.Slots;
        var (time, stop, proposal) = (b[Slots.Time], b[Slots.Stop], b[Slots.Proposal]);
        var step = plan.IsAdaptive ? proposal.AtMost(b[Slots.MaxStep]) : b[Slots.MaxStep];
        var reach = plan.IsAdaptive ? time + step : GridTime(b);
        var clipped = stop - reach <= step * StepControl.Stretch;
        var active = time < stop;
        var end = active.Select(clipped.Select(stop, reach), time);

        var method = new RungeKutta(b, plan.Model, plan.Model.Frozen, plan.Tableau);
        var (state, rate) = method.Step(end, keep: true);
        var error = method.SquaredError(state);
        var accepted = active & (error <= 1);
        b[slots.State] = [.. state.Select((y, i) => accepted.Select(y, b[slots.State[i]]))];
        b[slots.Rate] = [.. rate.Select((k, i) => accepted.Select(k, b[slots.Rate[i]]))];
        b[Slots.Time] = accepted.Select(end, time);

        var failed = !accepted;
        if (plan.IsAdaptive)
        {
            var next = (end - time) * StepControl.Growth(b, error, plan.Tableau.Order);
            b[Slots.Proposal] = (accepted & clipped).Select(next.AtLeast(proposal), next);
            failed = b[Slots.Proposal] < time.Abs().MultiplyAdd(Instants.LeastStep, 1e-100);
        }
        else
        {
            b[Slots.Proposal] = proposal + ((reach - end <= step * StepControl.Stretch) & b.Constant(1));
        }

        var arrived = b[Slots.Time] >= stop.AtMost(b[Slots.Probe]);
        b[Slots.Attention] = active & failed.Select(LaneRunner.Failed, arrived & b.Constant(LaneRunner.Arrived));
    });

    /// <summary>
    /// One whole fixed step with no bookkeeping, to be repeated over a stretch where nothing is due. Its arithmetic is that
    /// of <see cref="Step"/> to the bit, because how long the stretches are depends on a lane's neighbours.
    /// </summary>
    public static Kernel Stride(RunPlan plan, Lanes lanes) => plan.Model.Frozen.Kernels.Get("stride", plan.Tableau, lanes, b =>
    {
        var end = GridTime(b);
        (b[plan.Model.Slots.State], b[plan.Model.Slots.Rate]) =
            new RungeKutta(b, plan.Model, plan.Model.Frozen, plan.Tableau).Step(end, keep: false);
        (b[Slots.Time], b[Slots.Proposal]) = (end, b[Slots.Proposal] + 1);
    });

    private static Value GridTime(KernelBuilder b) => b[Slots.Start] + (b[Slots.Proposal] * b[Slots.MaxStep]);
}
