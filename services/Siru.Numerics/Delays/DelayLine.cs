using Siru.Numerics.Compilation;
using Siru.Numerics.Lowering;
using Siru.Numerics.Methods;
using Siru.Numerics.Stepping;

namespace Siru.Numerics.Delays;

/// <summary>What one trajectory with delays carries along: its past, and the jumps that are still to come back.</summary>
internal sealed class DelayLine(Frame frame, int lane, LoweredModel model, Tableau tableau, long maxValues)
{
    /// <summary>The lanes of a frame share the limit on history.</summary>
    public History History { get; } = new(model, Interpolant.RowsFor(tableau.Method), maxValues / frame.Lanes.Count);

    public Discontinuities Discontinuities { get; } = new(model, tableau.Order);

    /// <summary>Begins from the lane's initial state. Gives the channel of a lag that is negative or undefined, or -1.</summary>
    public int Begin()
    {
        var badChannel = Discontinuities.Reset(frame, lane);
        History.Reset(frame[Slots.Start, lane], Discontinuities.Reach);
        History.Hold(frame, lane);
        return badChannel;
    }

    /// <summary>Starts afresh from the present, where the derivative of this order jumps.</summary>
    public void Restart(int order)
    {
        History.Hold(frame, lane);
        Discontinuities.Pass(frame[Slots.Time, lane], order);
    }
}
