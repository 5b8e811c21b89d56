using Siru.Numerics.Compilation;
using Siru.Numerics.Lowering;

namespace Siru.Numerics.Ensembles;

/// <summary>What lanes keep about their switches and events, past the model's own slots. All start at zero.</summary>
internal sealed class SwitchSlots
{
    private int _end;

    public SwitchSlots(LoweredModel model)
    {
        var (switches, events) = (model.Frozen.Watched.Length, model.Conditions.Length);
        _end = model.Slots.Count;
        (Doubt, Busy, Crossing, Rebounding, Bisects) = (Take(), Take(), Take(), Take(), Take());
        (Window, Inside, Outside, Guess) = (Take(), Take(), Take(), Take());
        (LastProposal, IdleCrossings, Stopper) = (Take(), Take(), Take());
        (LastRise, Depth, Pinned, LastCrossing) = (Take(switches), Take(switches), Take(switches), Take(switches));
        (Held, Waiting, LastFiring, LongestGap) = (Take(events), Take(events), Take(events), Take(events));
        All = new Block(model.Slots.Count, _end - model.Slots.Count);
    }

    public Block All { get; }

    /// <summary>The mask of lanes that have met something delicate, and must be run again alone.</summary>
    public int Doubt { get; }

    /// <summary>The mask of lanes that a repeated kernel still works on. It leaves the others as they are.</summary>
    public int Busy { get; }

    /// <summary>The mask of lanes in whose last step a switch leaves its mode.</summary>
    public int Crossing { get; }

    /// <summary>The mask of lanes in which an event has turned a crossed switch back.</summary>
    public int Rebounding { get; }

    public int Bisects { get; }

    public int Window { get; }

    /// <summary>The latest time at which no switch is known to have left.</summary>
    public int Inside { get; }

    /// <summary>The earliest time at which one is.</summary>
    public int Outside { get; }

    public int Guess { get; }

    /// <summary>The proposal from before the last step.</summary>
    public int LastProposal { get; }

    /// <summary>How many instants in a row have taken next to no time.</summary>
    public int IdleCrossings { get; }

    /// <summary>The event that has stopped the run, counted from one.</summary>
    public int Stopper { get; }

    /// <summary>How each switch's margin changed at the end of the last window.</summary>
    public Block LastRise { get; }

    /// <summary>How far beyond its bound each switch was located, or zero if it has not just crossed.</summary>
    public Block Depth { get; }

    /// <summary>For each switch, the mask of lanes in which it counts as exactly on its bound.</summary>
    public Block Pinned { get; }

    public Block LastCrossing { get; }

    /// <summary>For each event, the mask of lanes in which its condition held when it was last looked at.</summary>
    public Block Held { get; }

    /// <summary>The same, where it has held ever since the start.</summary>
    public Block Waiting { get; }

    public Block LastFiring { get; }

    public Block LongestGap { get; }

    private int Take() => _end++;

    private Block Take(int count) => new((_end += count) - count, count);
}
