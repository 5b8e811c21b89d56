using Siru.Numerics.Compilation;
using Siru.Numerics.LinearAlgebra;
using Siru.Numerics.Lowering;
using Siru.Numerics.Methods;

namespace Siru.Numerics.Stepping;

/// <summary>Runs <see cref="Rodas5P"/>: compiled kernels for the stages, with a linear solve between each two.</summary>
internal sealed class RosenbrockStepper : Stepper
{
    private const int StageCount = 8;

    // Off the middle, where an error of odd shape would vanish.
    private const double CheckPoint = 0.4;

    private readonly Frame _frame;
    private readonly LoweredModel _model;
    private readonly Slots _slots;
    private readonly Dictionary<Regime, LinearSystem> _systems = [];
    private readonly Kernel[] _kernels = new Kernel[StageCount + 2];
    private readonly double[] _mode;
    private readonly double[] _image;
    private Regime? _regime;
    private SparsityPattern _pattern = null!;
    private LinearSystem _system = null!;
    private double _lastLength;
    private double _lastError;

    public RosenbrockStepper(Frame frame, LoweredModel model)
    {
        (_frame, _model, _slots) = (frame, model, model.Slots);
        (_mode, _image) = (new double[_slots.State.Count], new double[_slots.State.Count]);
    }

    public override Method Method => Method.Rodas5P;

    public override int Order => Rodas5P.Order;

    // The method has eight stages, which leaves it the other rows to work in.
    private Block Defect => _slots.Stage(StageCount);

    private Block ByTime => _slots.Stage(StageCount + 1);

    private Block Weights => _slots.Stage(StageCount + 2);

    private Block Entries => new(_slots.Count, _pattern.Rows.Length);

    /// <summary>Forgets earlier steps, so that a run does not depend on the one before it.</summary>
    public void Reset()
    {
        _lastLength = 0;
        _mode.AsSpan().Fill(1);
        foreach (var system in _systems.Values)
        {
            system.Reset();
        }
    }

    public override void Attempt(Regime regime)
    {
        if (regime != _regime)
        {
            Adopt(regime);
        }

        _frame.Run(_kernels[0]);
        _system.Factor(1 / (Rodas5P.Gamma * _frame[Slots.StepLength]), _frame[Entries], _frame[Weights]);
        for (var stage = 0; stage < StageCount; stage++)
        {
            _system.Solve(_frame[_slots.Stage(stage)]);
            _frame.Run(_kernels[stage + 1]);
        }

        _system.Solve(_frame[Defect]);
        Evaluations += StageCount + 1;
        _frame.Run(_kernels[^1]);
        _frame[Slots.Growth] = Growth(_frame[Slots.SquaredError]);
    }

    public override void Interpolate()
    {
        // The attempt has made it already, to check it.
    }

    /// <summary>Two rounds of the power method on |J|, carried on from step to step.</summary>
    public override double Stiffness()
    {
        var entries = _frame[Entries];
        var product = 1.0;
        for (var round = 0; round < 2; round++)
        {
            _image.AsSpan().Clear();
            for (var i = 0; i < entries.Length; i++)
            {
                var (row, column) = (_pattern.Rows[i], _pattern.Columns[i]);
                _image[row] += double.IsFinite(entries[i]) ? Math.Abs(entries[i]) * _mode[column] : 0;
            }

            var largest = Math.Max(_image.Max(), 1e-150);
            product *= largest;
            for (var i = 0; i < _mode.Length; i++)
            {
                _mode[i] = Math.Max(_image[i] / largest, 1e-30);
            }
        }

        return Math.Abs(_frame[Slots.StepLength]) * Math.Sqrt(product);
    }

    private void Adopt(Regime regime)
    {
        (_regime, _pattern) = (regime, regime.Jacobian!.Pattern);
        _system = _systems.GetValueOrDefault(regime) ?? (_systems[regime] = LinearSystem.For(_pattern));
        _frame.Reserve(Entries.End);
        for (var i = 0; i < _kernels.Length; i++)
        {
            var stage = i;
            _kernels[i] = regime.Kernels.Get("rosenbrock", stage, Lanes.Single, b => Write(b, regime, stage), _slots.Loop);
        }
    }

    // Gustafsson's predictive rule sees a sharp front coming, where the plain rule rejects every other step.
    private double Growth(double squaredError)
    {
        if (!(squaredError <= 1))
        {
            return squaredError < 1e7 ? 0.9 * Math.Pow(squaredError, -0.5 / Order) : 0.2;
        }

        var (length, error) = (_frame[Slots.StepLength], Math.Pow(Math.Max(squaredError, 1e-20), 0.5 / Order));
        var trend = _lastLength == 0 ? 1 : Math.Min(1, length / _lastLength * _lastError / error);
        (_lastLength, _lastError) = (length, Math.Max(error, 0.4));
        return Math.Clamp(0.9 / error * trend, 0.2, 6);
    }

    // Writes the right-hand side of a stage, or after the last stage the step's end, and then its error.
    private void Write(KernelBuilder b, Regime regime, int stage)
    {
        var (start, end, state) = (b[Slots.Time], b[Slots.NextTime], b[_slots.State]);
        var h = end - start;
        if (stage == StageCount)
        {
            WriteEnd(b, regime, h);
            return;
        }

        if (stage > StageCount)
        {
            // The step's own estimate is blind to the inside of the step: on a stiff problem it allows steps whose ends are
            // right and whose interpolant is not. The defect measures that.
            b[Slots.SquaredError] = SquaredNorm(_slots.Stage(StageCount - 1)).Then(Opcode.Max, SquaredNorm(Defect));
            return;
        }

        var rates = b[_slots.Rate];
        if (stage == 0)
        {
            (b[Slots.StepStart], b[Slots.StepLength]) = (start, h);
            b.Call(regime.Kernels, "jacobian", c => WriteJacobian(c, regime.Jacobian!));
            b[Weights] = Tolerances.Weights(b, _model, state, state);
        }
        else
        {
            var node = Rodas5P.Nodes[stage];
            rates = regime.RatesAt(
                node == 1 ? end : h.MultiplyAdd(node, start), Add(state, Combine(b, Rodas5P.Rows[stage])), node);
            var coupling = Combine(b, Rodas5P.Couplings[stage]);
            rates = [.. rates.Select((rate, i) => coupling[i].MultiplyAdd(b.Constant(1) / h, rate))];
        }

        var weight = Rodas5P.TimeWeights[stage];
        b[_slots.Stage(stage)] = weight == 0 ? rates : [.. rates.Select((rate, i) => b[ByTime[i]].MultiplyAdd(h * weight, rate))];

        Value SquaredNorm(Block row) => b.Sum(b[row].Zip(b[Weights], (error, scale) => error * scale * (error * scale)));
    }

    private void WriteJacobian(KernelBuilder b, SparseJacobian jacobian)
    {
        var present = _model.AtPresent(b);
        b[Entries] = present.Translate(jacobian.Entries);
        b[ByTime] = Array.ConvertAll(
            present.Translate(jacobian.ByTime), slope => slope == b.Constant(0) ? slope : (slope * 0).Is(0) & slope);
    }

    private void WriteEnd(KernelBuilder b, Regime regime, Value h)
    {
        var state = b[_slots.State];
        var change = Combine(b, [.. Rodas5P.Rows[^1], 1]);
        var next = Add(state, change);
        var d = Array.ConvertAll(Rodas5P.Interpolation, weights => Combine(b, weights));
        Value[][] rows = [state, change, d[0], Add(d[1], d[2]), Array.ConvertAll(d[2], value => -value)];
        for (var row = 0; row < Slots.MaxInterpolantRows; row++)
        {
            b[_slots.Coefficient(row)] = row < rows.Length ? rows[row] : Array.ConvertAll(state, _ => b.Constant(0));
        }

        b[_slots.NextState] = next;
        b[_slots.NextRate] = regime.RatesAt(b[Slots.NextTime], next, node: 1);
        b[Weights] = Tolerances.Weights(b, _model, state, next);

        var inside = new Interpolant(_slots, rows.Length, b.Constant(CheckPoint));
        var rates = regime.RatesAt(
            h.MultiplyAdd(CheckPoint, b[Slots.Time]), [.. state.Select((_, i) => inside.Value(i))], CheckPoint);
        b[Defect] = [.. rates.Select((rate, i) => rate - inside.Slope(i) + ((next[i] + b[_slots.NextRate[i]]) * 0))];
    }

    private Value[] Combine(KernelBuilder b, double[] weights) => Tableau.Combine(weights, j => b[_slots.Stage(j)]);

    private static Value[] Add(Value[] x, Value[] y) => [.. x.Zip(y, (a, b) => a + b)];
}
