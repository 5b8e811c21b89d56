using Siru.Numerics.Compilation;
using Siru.Numerics.Lowering;

namespace Siru.Numerics.Delays;

/// <summary>
/// The coming times at which a derivative jumps. A jump in derivative k comes back one lag later in derivative k + 1, and
/// a step across it would lose its order until k passes the method's own.
/// </summary>
internal sealed class Discontinuities(LoweredModel model, int methodOrder)
{
    /// <summary>The order of a place where nothing jumps.</summary>
    public const int Smooth = int.MaxValue;

    // Many lags breed very many sums. Past this only the coarse jumps are followed, and error control has the rest.
    private const int Crowded = 2000;

    private readonly PriorityQueue<int, double> _coming = new();
    private readonly List<double> _lags = [];

    /// <summary>The shortest lag above zero; infinite if there is none.</summary>
    public double ShortestLag { get; private set; }

    /// <summary>The longest lag; infinite if one varies.</summary>
    public double Reach { get; private set; }

    private double Next => _coming.TryPeek(out _, out var time) ? time : double.PositiveInfinity;

    /// <summary>How far apart two sums of the same lags can come out.</summary>
    public static double Blur(double time, double reach) =>
        32 * Instants.Epsilon * (Math.Abs(time) + (double.IsFinite(reach) ? reach : 0));

    /// <summary>The earlier of the next jump and another stop. A sum of lags that is that stop but for rounding yields.</summary>
    public double NextStop(double other) => Next + Blur(Next, Reach) < other ? Next : other;

    /// <summary>Reads one lane's lags. Gives the channel of a lag that is negative or undefined, or -1.</summary>
    public int Reset(Frame frame, int lane)
    {
        _coming.Clear();
        _lags.Clear();
        (ShortestLag, Reach) = (double.PositiveInfinity, 0);
        for (var channel = 0; channel < model.LagSlots.Length; channel++)
        {
            var slot = model.LagSlots[channel];
            var lag = slot < 0 ? double.PositiveInfinity : frame[slot, lane];
            if (!(lag >= 0))
            {
                return channel;
            }

            Reach = Math.Max(Reach, lag);
            if (lag > 0 && slot >= 0 && !_lags.Contains(lag))
            {
                _lags.Add(lag);
                ShortestLag = Math.Min(ShortestLag, lag);
            }
        }

        return -1;
    }

    /// <summary>Passes a time at which this derivative jumps for some other cause: 0 for the state itself.</summary>
    public void Pass(double time, int order)
    {
        var blur = Blur(time, Reach);
        while (Next <= time + blur)
        {
            order = Math.Min(order, _coming.Dequeue());
        }

        if (order >= (_coming.Count < Crowded ? methodOrder : 2) || !model.RatesUsePast)
        {
            return;
        }

        foreach (var lag in _lags)
        {
            if (lag > 4 * blur)
            {
                _coming.Enqueue(order + 1, time + lag);
            }
        }
    }
}
