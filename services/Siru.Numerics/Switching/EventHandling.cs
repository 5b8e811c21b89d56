using Siru.Modeling;
using Siru.Modeling.Expressions;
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
    private readonly WarningLog _warnings;
    private readonly Kernel?[] _actions;
    private readonly bool[] _held;

    // The events that would have done something at the start, and whose conditions have held ever since.
    private readonly bool[] _waiting;
    private readonly double[] _savedState;
    private readonly FiringGaps[] _gaps;
    private Kernel? _namesPresent;

    public EventHandling(Frame frame, LoweredModel model, Modes modes, WarningLog warnings)
    {
        (_frame, _model, _modes, _warnings) = (frame, model, modes, warnings);
        _conditions = model.Kernels.Get(
            "conditions", null, Lanes.Single, b => b[model.Slots.Conditions] = model.AtPresent(b).Translate(model.Conditions));
        var count = model.Conditions.Length;
        (_actions, _held, _gaps) = (new Kernel?[count], new bool[count], new FiringGaps[count]);
        (_waiting, _savedState) = (new bool[count], new double[model.Slots.State.Count]);
    }

    /// <summary>Where fired events are noted, if anywhere.</summary>
    public List<FiredEvent>? Log { get; set; }

    /// <summary>Called when an event has made its assignments, before anything sees them.</summary>
    public Action<ModelEvent>? Assigned { get; set; }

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
        _modes.Set(instantIsOver: false);
        _frame.Run(_conditions);
        for (var i = 0; i < _held.Length; i++)
        {
            (_held[i], _waiting[i]) = (Holds(i), false);
        }

        if (_held.Contains(true))
        {
            SortOutStart();
        }
    }

    /// <summary>Warns of the events that never fired, because their conditions never ceased to hold.</summary>
    public void Conclude()
    {
        for (var i = 0; i < _waiting.Length; i++)
        {
            if (_waiting[i])
            {
                _warnings.HeldThroughout(i, _frame[Slots.Start]);
            }
        }
    }

    /// <summary>For a map, which has no time between its steps in which a timetable's instant could pass.</summary>
    public void PassInstants()
    {
        for (var i = 0; i < _held.Length; i++)
        {
            _held[i] &= _model.PeriodSlots[i] < 0;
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
                var holds = Holds(i);
                if (holds && !_held[i])
                {
                    acted |= Act(i);
                    if (round == MaxRoundsInInstant || _gaps[i].Accumulates(_frame[Slots.Time]))
                    {
                        PiledUp = _model.Model.Events[i];
                    }
                }

                (_held[i], _waiting[i]) = (holds, holds && _waiting[i]);
            }

            if (!acted)
            {
                return;
            }

            Jumped = true;
            _modes.Set(instantIsOver);
        }
    }

    private bool Holds(int index) => _frame[_model.Slots.Conditions[index]] != 0;

    private void SortOutStart()
    {
        _frame.Run(_namesPresent ??= _model.Kernels.Get("names present", null, Lanes.Single, b =>
            b[_model.Slots.Conditions] = _model.AtPresent(b).Translate(_model.NamesPresent)));
        for (var i = 0; i < _held.Length; i++)
        {
            _held[i] &= !Holds(i);
            _waiting[i] = _held[i] && WouldMatter(i);
        }

        // A condition that time has only now made true will seldom have been meant to wait.
        _modes.SetForBeforeStart();
        _frame.Run(_conditions);
        for (var i = 0; i < _held.Length; i++)
        {
            if (_waiting[i] && (!Holds(i) || IsRecurringInstant(_model.Model.Events[i].Condition)))
            {
                _waiting[i] = false;
                _warnings.SkippedAtStart(i, _frame[Slots.Start]);
            }
        }

        _modes.Set(instantIsOver: false);
    }

    // Such as mod(clock, 12) == 0, whose times are not scheduled, so that nothing is known of it before the start.
    private static bool IsRecurringInstant(Expr condition) => condition is { Op: Op.Equal, Args: [var left, var right] }
        && (left.Op == Op.Mod || right.Op == Op.Mod || (condition.Dependence & Dependence.Varying) == Dependence.Time);

    private bool WouldMatter(int index)
    {
        if (_model.Model.Events[index].Stops)
        {
            return true;
        }

        var state = _frame[_model.Slots.State];
        state.CopyTo(_savedState);
        _frame.Run(_actions[index] ??= ActionKernel(index));
        var changes = !state.SequenceEqual(_savedState);
        _savedState.CopyTo(state);
        return changes;
    }

    private bool Act(int index)
    {
        var fired = _model.Model.Events[index];
        if (fired.Assignments.Count > 0)
        {
            _frame.Run(_actions[index] ??= ActionKernel(index));
            Assigned?.Invoke(fired);
        }

        (Count, LastFired) = (Count + 1, fired);
        StoppedBy ??= fired.Stops ? fired : null;
        Log?.Add(new FiredEvent(_frame[Slots.Time], fired.Label, _frame[_model.Slots.State].ToArray()));
        return fired.Assignments.Count > 0;
    }

    private Kernel ActionKernel(int index) => _model.Kernels.Get("action", index, Lanes.Single, b =>
    {
        var values = _model.AtPresent(b).Translate(_model.Limits.Taken(_model.Assignments[index]));
        foreach (var (assignment, value) in _model.Model.Events[index].Assignments.Zip(values))
        {
            b[_model.Slots.State[assignment.State]] = value;
        }
    });
}
