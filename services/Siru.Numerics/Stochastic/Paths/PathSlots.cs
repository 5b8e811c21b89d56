using Siru.Numerics.Compilation;
using Siru.Numerics.Lowering;
using Siru.Numerics.Stochastic.Sampling;

namespace Siru.Numerics.Stochastic.Paths;

/// <summary>Why a path's kernel took no step, as it writes to <see cref="Slots.Attention"/>. A later reason goes first.</summary>
internal enum Pause
{
    None,

    /// <summary>It has come to <see cref="PathSlots.Limit"/>.</summary>
    AtLimit,

    /// <summary>It has made the draws that it was allowed.</summary>
    AtCheckpoint,

    /// <summary>A rate or a state is not what it must be.</summary>
    Invalid,

    /// <summary>A switch has left its mode.</summary>
    Switched,
}

/// <summary>The slots that a run by chance has beyond its model's.</summary>
/// <param name="first">The first that is free.</param>
/// <param name="states">How many states the model has as it is written.</param>
internal sealed class PathSlots(int first, int states)
{
    /// <summary>The generator's key, as bits: the seed, and the number of the run.</summary>
    public int Seed => first;

    public int Run => first + 1;

    /// <summary>The generator's counter: how many steps the kernel has taken.</summary>
    public int Draw => first + 2;

    public int Checkpoint => first + 3;

    /// <summary>The time at which the kernel must pause.</summary>
    public int Limit => first + 4;

    /// <summary>The time of the jump that the limit has kept from firing.</summary>
    public int Pending => first + 5;

    /// <summary>The state at the start of the last step.</summary>
    public Block Before => new(first + 6, states);

    /// <summary>The state from which outputs are computed.</summary>
    public Block Shown => new(Before.End, states);

    /// <summary>For each state, the greatest share by which a rate changes when it changes by one.</summary>
    public Block Sensitivity => new(Shown.End, states);

    public int Count => Sensitivity.End;

    /// <summary>The present step's random bits, from one of any number of streams.</summary>
    public (Value First, Value Second) Words(KernelBuilder b, int stream) =>
        Threefry.Words(b[Seed], b[Run], b[Draw], b.Bits(stream));
}
