using Siru.Modeling;
using Siru.Numerics.Lowering;

namespace Siru.Numerics.Runs;

// What a run by chance needs: it moves the state itself, and leaves switches, events and equations to the integrator.
internal sealed partial class Integrator
{
    /// <summary>Sees each step that would be accepted, from its start to its end, and says where it ends at the latest.</summary>
    public Func<double, double, double>? Shorten { get; set; }

    /// <summary>The next time that no step may pass, once the run has departed.</summary>
    public double Stop => _planner.Stop;

    /// <summary>The switches at which the last step was cut; null if none is watched.</summary>
    public List<Switch>? Crossed => _modes.Watcher?.Crossed;

    public void AfterAssignments(Action<ModelEvent> action) => _events?.Assigned = action;

    /// <summary>Leaves the present instant, if the run is on one. False if the run ends there.</summary>
    public bool Depart() => !_onInstant || LeaveInstant();

    /// <summary>Takes up the time and the state that the caller has moved the frame to, and fires what is due there.</summary>
    /// <param name="isContinuous">Whether the state passed through all the values on its way, or jumped over them.</param>
    public void Arrive(bool isContinuous)
    {
        Crossed?.Clear();
        if (isContinuous)
        {
            _modes.NoteCrossed();
        }

        (Steps, _hasJumped, _uninterpolated) = (Steps + 1, true, null);
        ArriveAtInstant();
        Crossed?.Clear();
    }

    /// <summary>Says, from within <see cref="Stepped"/>, that the state has been changed.</summary>
    public void NoteJump() => _hasJumped = true;

    /// <summary>Evaluates the rates anew, with no mode changed.</summary>
    public void UpdateRates() => _equations.Enter(_equations.Regime);

    public void LimitStep(double longest) => _planner.Step = Math.Min(_planner.Step, longest);

    /// <summary>Ends the run, if there is a cause and it has not ended already.</summary>
    public void Fail(Ending? ending) => Ending ??= ending;
}
