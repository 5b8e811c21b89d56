using Siru.Modeling;
using Siru.Numerics.Compilation;
using Siru.Numerics.Lowering;

namespace Siru.Numerics.Switching;

/// <summary>Fires the events whose conditions have turned true, and notices when they pile up.</summary>
internal sealed class EventHandling
{
    private const int MaxRoundsInInstant = 100;

    private readonly Frame _frame;
    private readonly LoweredModel _model;
    private readonly Modes _modes;
    private readonly Kernel _conditions;
    private readonly Kernel _heldAtStart;
    private readonly Kernel?[] _actions;
    private readonly bool[] _held;
    private readonly FiringGaps[] _gaps;

    public EventHandling(Frame frame, LoweredModel model, Modes modes)
    {
        (_frame, _model, _modes) = (frame, model, modes);
        _conditions = model.Kernels.Get(
            "conditions", null, Lanes.Single, b => b[model.Slots.Conditions] = model.AtPresent(b).Translate(model.Conditions));
        _heldAtStart = model.Kernels.Get("held at start", null, Lanes.Single, b =>
        {
            var present = model.AtPresent(b);
            var named = present.Translate(model.NamesPresent);
            b[model.Slots.Conditions] = [.. present.Translate(model.Conditions).Select((holds, i) => named[i].Is(0) & holds)];
        });
        var count = model.Conditions.Length;
        (_actions, _held, _gaps) = (new Kernel?[count], new bool[count], new FiringGaps[count]);
    }

    /// <summary>Where fired events are noted, if anywhere.</summary>
    public List<FiredEvent>? Log { get; set; }

    public long Count { get; private set; }

    /// <summary>Whether an event has changed the state. The caller clears it.</summary>
    public bool Jumped { get; set; }

    public ModelEvent? StoppedBy { get; private set; }

    public ModelEvent? LastFired { get; private set; }

    public ModelEvent? PiledUp { get; private set; }

    /// <summary>
    /// Notes the conditions at the start. One that holds already has not turned true, and does not fire unless it names that
    /// very instant.
    /// </summary>
    public void Reset()
    {
        (Count, Jumped, StoppedBy, PiledUp) = (0, false, null, null);
        _gaps.AsSpan().Clear();
        _frame.Run(_heldAtStart);
        for (var i = 0; i < _held.Length; i++)
        {
            _held[i] = _frame[_model.Slots.Conditions[i]] != 0;
        }
    }

    /// <summary>Fires in the order of the model's text, and again for the conditions that those actions turn true.</summary>
    public void Fire(bool instantIsOver)
    {
        for (var round = 0; StoppedBy is null && PiledUp is null; round++)
        {
            _frame.Run(_conditions);
            var acted = false;
            for (var i = 0; i < _held.Length; i++)
            {
                var holds = _frame[_model.Slots.Conditions[i]] != 0;
                if (holds && !_held[i])
                {
                    acted |= Act(i);
                    if (round == MaxRoundsInInstant || _gaps[i].Accumulates(_frame[Slots.Time]))
                    {
                        PiledUp = _model.Model.Events[i];
                    }
                }

                _held[i] = holds;
            }

            if (!acted)
            {
                return;
            }

            Jumped = true;
            _modes.Set(instantIsOver);
        }
    }

    private bool Act(int index)
    {
        var fired = _model.Model.Events[index];
        if (fired.Assignments.Count > 0)
        {
            _frame.Run(_actions[index] ??= ActionKernel(index));
        }

        (Count, LastFired) = (Count + 1, fired);
        StoppedBy ??= fired.Stops ? fired : null;
        Log?.Add(new FiredEvent(_frame[Slots.Time], fired.Label, _frame[_model.Slots.State].ToArray()));
        return fired.Assignments.Count > 0;
    }

    private Kernel ActionKernel(int index) => _model.Kernels.Get("action", index, Lanes.Single, b =>
    {
        var values = _model.AtPresent(b).Translate(_model.Assignments[index]);
        foreach (var (assignment, value) in _model.Model.Events[index].Assignments.Zip(values))
        {
            b[_model.Slots.State[assignment.State]] = value;
        }
    });
}
