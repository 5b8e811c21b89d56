using Siru.Numerics.Compilation;
using Siru.Numerics.Lowering;
using Siru.Numerics.Stepping;

namespace Siru.Numerics.Runs;

/// <summary>
/// Chooses the form of the equations that the next step follows. The plain, frozen form is the quick one. The limits of a 0/0
/// are taken only at or beside one, and switches are left free only where a frozen branch is undefined.
/// </summary>
internal sealed class Equations(Frame frame, LoweredModel model, MethodChoice methods)
{
    // Beside a 0/0 the rates turn to noise and the steps shrink, so a look soon comes.
    private const int StepsBetweenLooks = 32;

    private Kernel _rates = null!;
    private Kernel? _nearLimit;
    private int _untilLook;

    /// <summary>The regime, whose switches are watched.</summary>
    public Regime Regime { get; private set; } = null!;

    /// <summary>What steps follow: the regime, perhaps with its limits taken.</summary>
    public Regime Current { get; private set; } = null!;

    /// <summary>Takes up a regime, or the nearest form whose rates are defined at the present; false if there is none.</summary>
    public bool Enter(Regime regime) => Use(regime) || Use(model.Live)
        || (frame[Slots.IsAdaptive] != 0 && !Use(regime) && SingularStart.TrySetRates(frame, model.Slots, regime));

    /// <summary>After a step that left the numbers, goes over to a more careful form, if there is one.</summary>
    public bool TryMoreCareful()
    {
        if (Current == Regime && _nearLimit is not null)
        {
            Evaluate(model.WithLimits(Regime));
            return true;
        }

        // A frozen branch, such as the root in if(x > 0, sqrt(x), 0), may be undefined just beyond its switch.
        var isFrozen = Regime == model.Frozen && model.Live != model.Frozen;
        if (isFrozen)
        {
            Use(model.Live);
        }

        return isFrozen;
    }

    /// <summary>After a step that ends on no instant, goes back to the quick form if it will do.</summary>
    public void AfterStep()
    {
        if (Regime == model.Live && Regime != model.Frozen)
        {
            Enter(model.Frozen);
        }
        else if (_nearLimit is not null && (Current != Regime || --_untilLook == 0) && Suited() is var form && form != Current)
        {
            Evaluate(form);
        }
    }

    private bool Use(Regime regime)
    {
        if (regime != Regime)
        {
            Regime = regime;
            _nearLimit = model.HasLimits(regime) ? model.NearLimitKernel(regime.Rates, regime, Lanes.Single) : null;
        }

        return Evaluate(Suited());
    }

    private Regime Suited()
    {
        _untilLook = StepsBetweenLooks;
        if (_nearLimit is null)
        {
            return Regime;
        }

        frame.Run(_nearLimit);
        return frame[Slots.IsNearLimit] != 0 ? model.WithLimits(Regime) : Regime;
    }

    private bool Evaluate(Regime form)
    {
        if (form != Current)
        {
            (Current, _rates) = (form, form.RatesKernel(model.Slots, Lanes.Single));
        }

        methods.Suit(form);
        frame.Run(_rates);
        methods.Current.Evaluations++;
        frame[model.Slots.NextRate].CopyTo(frame[model.Slots.Rate]);
        return frame.FirstUndefined(model.Slots.Rate) < 0;
    }
}
