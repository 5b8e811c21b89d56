using System.Numerics;
using Siru.Numerics.Compilation;
using Siru.Numerics.Lowering;

namespace Siru.Numerics.Ensembles;

/// <summary>Writes the lanes' outputs as their times come. Each lane's next one is in <see cref="Slots.Probe"/>.</summary>
internal sealed class LaneSamples(Frame frame, MemberPlan plan)
{
    private readonly Kernel _outputs = plan.Run.OutputKernel(frame.Lanes);
    private readonly int[] _next = new int[frame.Lanes.Count];

    public void Begin()
    {
        _next.AsSpan().Clear();
        frame.Across(Slots.Probe).Fill(TimeOf(0));
    }

    /// <summary>Takes the samples that are due, and gives the lanes that only a single run can sample.</summary>
    /// <param name="lanes">The lanes to look at.</param>
    /// <param name="afterEvents">Those in which a sample within rounding of the present is taken at the present.</param>
    /// <param name="cut">Those whose present is a crossing, which rounding could put on either side of a sample.</param>
    /// <param name="results">The batch's results.</param>
    public ulong Take(ulong lanes, ulong afterEvents, ulong cut, Span<double> results)
    {
        var unsound = 0UL;
        while ((frame.AtMost(Slots.Probe, Slots.Time) & lanes) is not 0 and var pending)
        {
            for (var rest = pending & afterEvents; rest != 0; rest &= rest - 1)
            {
                var lane = BitOperations.TrailingZeroCount(rest);
                var (due, now) = (frame[Slots.Probe, lane], frame[Slots.Time, lane]);
                frame[Slots.Probe, lane] = Instants.Coincide(due, now) ? now : due;
                var isTied = Math.Abs(TimeOf(_next[lane] + 1) - now) <= LaneCrossings.Tie * Math.Abs(now);
                unsound |= isTied ? cut & (1UL << lane) : 0;
            }

            unsound |= Evaluate(pending);
            for (; pending != 0; pending &= pending - 1)
            {
                Write(BitOperations.TrailingZeroCount(pending), results);
            }
        }

        return unsound;
    }

    /// <summary>The same for lanes that an event has stopped, which keep their present outputs to the end.</summary>
    public ulong TakeRest(ulong lanes, Span<double> results)
    {
        for (var rest = lanes; rest != 0; rest &= rest - 1)
        {
            var lane = BitOperations.TrailingZeroCount(rest);
            frame[Slots.Probe, lane] = frame[Slots.Time, lane];
        }

        var unsound = Evaluate(lanes);
        for (; lanes != 0; lanes &= lanes - 1)
        {
            for (var lane = BitOperations.TrailingZeroCount(lanes); _next[lane] < plan.Times.Length;)
            {
                Write(lane, results);
            }
        }

        return unsound;
    }

    private ulong Evaluate(ulong lanes)
    {
        frame.Run(_outputs);
        return frame.Above(Slots.IsNearLimit, 0) & lanes;
    }

    private void Write(int lane, Span<double> results)
    {
        var (width, sample) = (plan.Run.Outputs.Length, _next[lane]++);
        var outputs = frame[plan.Run.Model.Slots.Outputs];
        var row = results.Slice((lane * plan.Width) + (sample * width), width);
        for (var i = 0; i < row.Length; i++)
        {
            row[i] = outputs[(i * _next.Length) + lane];
        }

        frame[Slots.Probe, lane] = TimeOf(sample + 1);
    }

    private double TimeOf(int index) => index < plan.Times.Length ? plan.Times[index] : double.PositiveInfinity;
}
