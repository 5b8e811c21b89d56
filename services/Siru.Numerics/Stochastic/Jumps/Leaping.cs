using Siru.Modeling.Expressions;
using Siru.Numerics.Compilation;
using Siru.Numerics.Lowering;
using Siru.Numerics.Stepping;
using Siru.Numerics.Stochastic.Sampling;

namespace Siru.Numerics.Stochastic.Jumps;

/// <summary>
/// Tau-leaping with the integrator as its predictor. In a leap the counts follow the equations of the flows that leap, and each
/// of those then fires a Poisson number of times, whose mean is its integrated propensity. So the mean has none of the bias of
/// Euler's leap, and the variance is short by about the tolerance. As in Cao, Gillespie and Petzold's method (J. Chem. Phys.
/// 124, 2006), a flow that changes a small count is critical: it fires one at a time, and ends the leap.
/// </summary>
internal sealed class Leaping(JumpPlan plan, Frame frame)
{
    // A state is small if fewer firings than this would use it up, or change a rate by as much as that rate.
    private const double Small = 100;

    private readonly JumpModel _model = plan.Jumps;
    private readonly Slots _slots = plan.Model.Slots;
    private readonly double _tolerance = plan.Chance.LeapTolerance;
    private readonly double[] _room = new double[plan.Slots.Shown.Count];
    private readonly double[] _turnover = new double[plan.Slots.Shown.Count];
    private readonly List<int> _flows = [];
    private readonly double[] _means = new double[plan.Jumps.Changes.Length];
    private readonly double[] _firings = new double[plan.Jumps.Changes.Length];

    // A leap costs about as much as two jumps of the integrator's, or some hundreds of the kernel's in lanes.
    private readonly double _fewestFirings = plan.Chance.Jumps == JumpMethod.Leap ? 2 : plan.UsesKernel ? 500 : 20;
    private Kernel? _sensitivity;

    /// <summary>The flows that leap in the present step; none if it is exact.</summary>
    public IReadOnlyList<int> Flows => _flows;

    /// <summary>The longest that the leap may be.</summary>
    public double Length { get; private set; }

    public void Cancel() => _flows.Clear();

    /// <summary>Chooses the flows that leap from the present, and how far, if that is worth it.</summary>
    public void Plan()
    {
        var state = frame[_slots.State];
        var rates = frame[_slots.Rate].Slice(_model.Integrals.First, _means.Length);
        frame.Run(_sensitivity ??= _model.Kernels.Get("sensitivity", null, Lanes.Single, WriteSensitivity));
        for (var i = 0; i < _room.Length; i++)
        {
            _room[i] = _model.IsCompared[i] ? 0
                : _model.IsRead[i] ? Math.Min(Math.Abs(state[i]), 1 / frame[plan.Slots.Sensitivity[i]])
                : double.PositiveInfinity;
        }

        _flows.Clear();
        var (leaping, critical) = (0.0, 0.0);
        for (var j = 0; j < rates.Length; j++)
        {
            if (IsCritical(j))
            {
                critical += rates[j];
            }
            else
            {
                _flows.Add(j);
                leaping += rates[j];
            }
        }

        // Samples inside a leap lack a part of its noise, which must be little beside all that the run has gathered.
        Length = Math.Min(1 / Strain(rates), _tolerance * (frame[Slots.Time] - plan.Run.Start));
        if (!(leaping * Math.Min(Length, 1 / Math.Abs(critical)) >= _fewestFirings))
        {
            Cancel();
        }
    }

    /// <summary>Where a leap that has been integrated must end, since rates may have grown in it.</summary>
    public double Shorten(double from, double to)
    {
        while (true)
        {
            foreach (var j in _flows)
            {
                _means[j] = IntegralAt(j, to);
            }

            var strain = Strain(_means);
            if (!(strain > 2) || from + ((to - from) / strain) == to)
            {
                return to;
            }

            to = from + ((to - from) / strain);
        }
    }

    /// <summary>Draws the firings of the leap that has just ended.</summary>
    public void Draw(ref RandomStream random)
    {
        foreach (var j in _flows)
        {
            _means[j] = Math.Max(0, frame[_slots.State[_model.Integrals[j]]]);
            _firings[j] = random.Poisson(_means[j]);
        }
    }

    /// <summary>Adds that leap's firings up to a time: to counts as they were before it, and to the rest as predicted.</summary>
    public void Apply(double time, Span<double> state)
    {
        foreach (var j in _flows)
        {
            var mean = time == frame[Slots.Time] ? _means[j] : Math.Clamp(IntegralAt(j, time), 0, _means[j]);
            var fired = _firings[j] == 0 ? 0 : Math.Round(_firings[j] * (mean / _means[j]));
            foreach (var (i, amount) in _model.Changes[j])
            {
                state[i] += amount * (_model.IsMoving[i] ? fired - mean : fired);
            }
        }
    }

    private double IntegralAt(int flow, double time) =>
        Interpolant.ValueIn(frame, _slots, plan.Run.InterpolantRows, _model.Integrals[flow], time);

    private bool IsCritical(int flow)
    {
        foreach (var (i, amount) in _model.Changes[flow])
        {
            if (!(_room[i] >= Small * Math.Abs(amount)))
            {
                return true;
            }
        }

        return false;
    }

    // All that comes and goes counts, not the balance: at an equilibrium too, a leap must be short beside the relaxation.
    private double Strain(ReadOnlySpan<double> firings)
    {
        _turnover.AsSpan().Clear();
        var strain = 0.0;
        foreach (var j in _flows)
        {
            foreach (var (i, amount) in _model.Changes[j])
            {
                strain = Math.Max(strain, (_turnover[i] += Math.Abs(amount * firings[j])) / _room[i]);
            }
        }

        return strain / _tolerance;
    }

    // For mass action this is one over the count, but a rate such as k (N - x) minds a large x as it would a small one.
    private void WriteSensitivity(KernelBuilder b)
    {
        var (rates, present) = (_model.Propensities, plan.Model.AtPresent(b));
        var most = Enumerable.Repeat(b.Constant(0), _room.Length).ToArray();
        var gradients = Gradients.Of(new ExprGraph(rates), rates, _slots.State.Count, SparseJacobian.MaxNodes / 10) ?? [];
        for (var j = 0; j < gradients.Length; j++)
        {
            foreach (var (i, slope) in gradients[j].Span)
            {
                var share = (present.Translate(slope) / present.Translate(rates[j])).Abs();
                most[i] = (share > most[i]).Select(share, most[i]);
            }
        }

        b[plan.Slots.Sensitivity] = most;
    }
}
