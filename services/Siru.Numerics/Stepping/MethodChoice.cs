using Siru.Numerics.Compilation;
using Siru.Numerics.LinearAlgebra;
using Siru.Numerics.Lowering;
using Siru.Numerics.Methods;

namespace Siru.Numerics.Stepping;

/// <summary>
/// Holds the method in use. Under <see cref="Method.Auto"/> it tries the stiff method when explicit steps have long been
/// held back by stability, and goes back when that does not pay. A wrong guess costs time and never accuracy.
/// </summary>
internal sealed class MethodChoice
{
    /// <summary>Well under any stability limit: at tight tolerances a stiff problem keeps explicit steps about here.</summary>
    public const double Suspicious = 0.8;

    // A stiff step costs several explicit ones, so it must be several times as long as one could be.
    private const double Worthwhile = 5;

    // Fewer explicit steps than this are sooner taken than a large model's Jacobian is compiled.
    private const int FewSteps = 300;
    private const int StepsBetweenLooks = 8;
    private const int FirstPatience = 12;
    private const int LooksBeforeReturn = 3;

    private readonly Frame _frame;
    private readonly LoweredModel _model;
    private readonly Method _asked;
    private readonly double _end;
    private readonly ExplicitStepper _explicit;
    private RosenbrockStepper? _stiff;
    private int _untilLook;
    private int _evidence;
    private int _patience;
    private double _trialStart;

    public MethodChoice(Frame frame, LoweredModel model, SolverOptions options, double end)
    {
        (_frame, _model, _asked, _end) = (frame, model, options.Method, end);
        Current = _explicit = new ExplicitStepper(frame, model, ExplicitFor(model, options));
    }

    public Stepper Current { get; private set; }

    /// <summary>When the automatic choice first went over to the stiff method for good reason.</summary>
    public double? StiffFrom { get; private set; }

    public long Evaluations => _explicit.Evaluations + (_stiff?.Evaluations ?? 0);

    /// <summary>The method to report: the stiff one if it did part of the work.</summary>
    public Method Used => StiffFrom is not null || _asked == Method.Rodas5P ? Method.Rodas5P : _explicit.Method;

    /// <summary>
    /// Below the default tolerance the eighth-order pair is the quicker, unless delays keep cutting its long steps. In a large
    /// smooth model, whose error is a sum over many states, it is so from 1e-6. A map has no method, and is planned as fixed
    /// steps are.
    /// </summary>
    public static Tableau ExplicitFor(LoweredModel model, SolverOptions options)
    {
        var tolerance = options.RelativeTolerance ?? Tolerances.DefaultRelative;
        var isTight = model.Slots.Loop is null
            ? tolerance < Tolerances.DefaultRelative && model.Size < 2000
            : tolerance < Tolerances.DefaultRelative || (tolerance <= 1e-6 && !model.HasSchedule && model.Frozen.Watched is []);
        return model.Model.IsMap ? Euler.Tableau
            : options.Method == Method.Auto && isTight && !model.RatesUsePast ? Dop853.Tableau
            : Tableau.Of(options.Method);
    }

    public void Reset()
    {
        (_patience, _explicit.Evaluations, StiffFrom) = (FirstPatience, 0, null);
        _stiff?.Evaluations = 0;
        Use(stiff: _asked == Method.Rodas5P);
    }

    public void AfterStep(Regime regime)
    {
        if (_asked == Method.Auto && --_untilLook == 0)
        {
            Look(regime);
        }
    }

    /// <summary>Goes over to the stiff method at once, if that is allowed and not yet done.</summary>
    public bool TryStiff(Regime regime)
    {
        if (_asked != Method.Auto || Current != _explicit || regime.Jacobian is null)
        {
            return false;
        }

        _trialStart = _frame[Slots.Origin] + _frame[Slots.Time];
        Use(stiff: true);
        return true;
    }

    /// <summary>Leaves the stiff method for equations whose Jacobian is too large to write down.</summary>
    public void Suit(Regime regime)
    {
        if (Current != _explicit && regime.Jacobian is null)
        {
            Use(stiff: false);
        }
    }

    private void Look(Regime regime)
    {
        _untilLook = StepsBetweenLooks;
        var stiffness = Current.Stiffness();
        if (Current == _explicit)
        {
            // The estimate is noisy at the edge of stability, so one quiet look does not clear the record.
            _evidence = stiffness > Suspicious ? _evidence + 1 : Math.Max(0, _evidence - 2);
            if (_evidence >= _patience && IsTrialDue(regime))
            {
                TryStiff(regime);
            }

            return;
        }

        var worthwhile = Worthwhile * Dearness(regime);
        _evidence = stiffness < worthwhile ? _evidence + 1 : 0;
        if (stiffness > Math.Max(4 * Worthwhile, worthwhile))
        {
            StiffFrom ??= _trialStart;
            _patience = FirstPatience / 2;
        }

        if (_evidence >= LooksBeforeReturn)
        {
            _patience = Math.Min(2 * _patience, 1 << 20);
            Use(stiff: false);
        }
    }

    // A trial that is dear waits until the explicit steps have cost as much.
    private bool IsTrialDue(Regime regime) => _model.Slots.Loop is null
        || (Math.Abs(_end - _frame[Slots.Time]) > FewSteps * Math.Abs(_frame[Slots.StepLength]) && _evidence >= Dearness(regime));

    /// <summary>How many times dearer a stiff step is, against an explicit one, than in a small model.</summary>
    private double Dearness(Regime regime)
    {
        if (_model.Slots.Loop is not { } loop || regime.Jacobian is not { Pattern: var pattern })
        {
            return 1;
        }

        // In scalar operations. Rates and the method's arithmetic run in vectors; the factors mostly do not.
        var (factor, solve) = LinearSystem.CostOf(pattern);
        var explicitStep = _model.Size + (5.0 * loop.Length);
        return 1 + ((factor + (9 * solve) + pattern.Rows.Length) / (2 * explicitStep));
    }

    private void Use(bool stiff)
    {
        (_evidence, _untilLook) = (0, StepsBetweenLooks);
        _frame[Slots.LastLogError] = 0;
        if (stiff)
        {
            (_stiff ??= new RosenbrockStepper(_frame, _model)).Reset();
        }

        Current = stiff ? _stiff! : _explicit;
    }
}
