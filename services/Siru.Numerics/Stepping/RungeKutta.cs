using Siru.Numerics.Compilation;
using Siru.Numerics.Lowering;
using Siru.Numerics.Methods;

namespace Siru.Numerics.Stepping;

/// <summary>Writes a whole explicit step, with the model's equations inside it, for one trajectory or for lanes.</summary>
internal sealed class RungeKutta(KernelBuilder b, LoweredModel model, Regime regime, Tableau tableau)
{
    private readonly Slots _slots = model.Slots;
    private readonly List<Value[]> _stages = [];

    /// <summary>The kernel that completes the last step's interpolant. It runs only for a step that is looked into.</summary>
    public static Kernel InterpolantKernel(LoweredModel model, Regime regime, Tableau tableau, Lanes lanes) =>
        regime.Kernels.Get(
            "interpolant", tableau, lanes, b => new RungeKutta(b, model, regime, tableau).Interpolate(), model.Slots.Loop);

    /// <summary>The kernel for |hλ|² of the last step, from the two stages at its end (Hairer and Wanner's test).</summary>
    public static Kernel StiffnessKernel(LoweredModel model, Regime regime, Tableau tableau, Lanes lanes) =>
        regime.Kernels.Get(
            "stiffness", tableau, lanes, b => new RungeKutta(b, model, regime, tableau).MeasureStiffness(), model.Slots.Loop);

    /// <summary>Steps from the present to a time, and gives the state and the rate there.</summary>
    /// <param name="end">Where the step ends.</param>
    /// <param name="keep">Whether to store what the interpolant is made from.</param>
    public (Value[] State, Value[] Rate) Step(Value end, bool keep)
    {
        var (start, state) = (b[Slots.Time], b[_slots.State]);
        var h = end - start;

        // What depends on time alone comes first, so that its library calls do not interrupt the stages.
        for (var row = 1; row <= tableau.SolutionRow; row++)
        {
            regime.WriteForcing(TimeAt(row, start, end, h), tableau.Nodes[row]);
        }

        Add(b[_slots.Rate]);
        for (var row = 1; row < tableau.SolutionRow; row++)
        {
            Add(Stage(row, start, end, h, state));
        }

        // Summed apart from the state, so that the state is rounded once a step.
        var slope = Combine(tableau.Rows[tableau.SolutionRow]);
        Value[] next = [.. state.Select((y, i) => h.MultiplyAdd(slope[i], y))];
        Add(regime.RatesAt(end, next, node: 1));
        if (keep)
        {
            (b[Slots.StepStart], b[Slots.StepLength]) = (start, h);
            b[_slots.Coefficient(0)] = state;
            b[_slots.Coefficient(1)] = [.. slope.Select(value => h * value)];
        }

        return (next, _stages[^1]);

        void Add(Value[] stage)
        {
            if (keep)
            {
                b[_slots.Stage(_stages.Count)] = stage;
            }

            _stages.Add(stage);
        }
    }

    /// <summary>
    /// The square of the step's error in units of the tolerance; NaN if the step left the numbers. It is a sum over the
    /// states and not a mean, so that idle states cannot hide one that is wrong.
    /// </summary>
    public Value SquaredError(Value[] next)
    {
        var undefined = b.Sum(next.Select((y, i) => tableau.Corrections is null ? y - y : (y + _stages[^1][i]) * 0));
        if (tableau.Error is null)
        {
            return undefined;
        }

        var weights = Weights(next);
        var fine = SumOfSquares(Combine(tableau.Error), weights);
        if (tableau.CoarseError is not null)
        {
            fine *= fine / SumOfSquares(Combine(tableau.CoarseError), weights).MultiplyAdd(0.01, fine + 1e-300);
        }

        return (b[Slots.StepLength] * b[Slots.StepLength]).MultiplyAdd(fine, undefined);
    }

    private void Interpolate()
    {
        Recall();
        var (start, h) = (b[Slots.StepStart], b[Slots.StepLength]);
        var change = b[_slots.Coefficient(1)];
        var rows = new List<Value[]>();
        if (tableau.Corrections is { } corrections)
        {
            var (first, last) = (_stages[0], _stages[^1]);
            for (var row = _stages.Count; row < tableau.Rows.Length; row++)
            {
                _stages.Add(Stage(row, start, start + h, h, b[_slots.Coefficient(0)]));
                if (b.IsLooped)
                {
                    b[_slots.Stage(row)] = _stages[row];
                }
            }

            rows.Add([.. change.Select((delta, i) => (h * first[i]) - delta)]);
            rows.Add([.. change.Select((delta, i) => (delta * 2) - (h * (first[i] + last[i])))]);
            rows.AddRange(corrections.Select(weights => Array.ConvertAll(Combine(weights), sum => h * sum)));
        }

        for (var row = 2; row < Interpolant.RowsFor(tableau.Method); row++)
        {
            b[_slots.Coefficient(row)] = row - 2 < rows.Count ? rows[row - 2] : Array.ConvertAll(change, _ => b.Constant(0));
        }
    }

    private void MeasureStiffness()
    {
        Recall();
        var (solution, before) = (tableau.Rows[tableau.SolutionRow], tableau.Rows[tableau.SolutionRow - 1]);
        var apart = Combine([.. solution.Select((weight, j) => weight - before.ElementAtOrDefault(j))]);
        var weights = Weights(b[_slots.State]);
        var measure = SumOfSquares([.. _stages[^1].Zip(_stages[^2], (x, y) => x - y)], weights) / SumOfSquares(apart, weights);
        b[Slots.SquaredStiffness] = b.IsLooped && tableau.Error is { } error ? AtEdge(Combine(error), weights, measure) : measure;
    }

    // The steep, smooth tail of a front can outweigh the unstable mode in those stages, but not in the step's error. So the
    // Jacobian is tried on that, and is believed if it puts the step at the edge of stability.
    private Value AtEdge(Value[] error, Value[] weights, Value otherwise)
    {
        const double squaredEdge = 2.5 * 2.5;
        var scale = (b.Constant(Tolerances.DefaultRelative) / b[Slots.RelativeTolerance]).AtLeast(1);
        var nudge = Array.ConvertAll(error, slope => slope * scale);

        // Kept across the call for the rates, in a row that is free between steps.
        b[_slots.Stage(Slots.MaxStages - 1)] = weights;
        Value[] moved = [.. b[_slots.Coefficient(0)].Zip(nudge, (y, slope) => b[Slots.StepLength].MultiplyAdd(slope, y))];
        var rates = regime.RatesAt(b[Slots.StepStart], moved, node: 0);
        var measure = SumOfSquares([.. rates.Zip(_stages[0], (x, y) => x - y)], weights) / SumOfSquares(nudge, weights);
        return (measure > squaredEdge).Select(measure, otherwise);
    }

    private void Recall() => _stages.AddRange(Enumerable.Range(0, tableau.SolutionRow + 1).Select(i => b[_slots.Stage(i)]));

    // The newest stage is added last, so that only one instruction waits for it.
    private Value[] Stage(int row, Value start, Value end, Value h, Value[] state)
    {
        var argument = state;
        foreach (var (j, weight) in tableau.Rows[row].Index())
        {
            argument = weight == 0 ? argument : [.. argument.Select((y, i) => (h * weight).MultiplyAdd(_stages[j][i], y))];
        }

        return regime.RatesAt(TimeAt(row, start, end, h), argument, tableau.Nodes[row]);
    }

    private Value TimeAt(int row, Value start, Value end, Value h) =>
        tableau.Nodes[row] == 1 ? end : h.MultiplyAdd(tableau.Nodes[row], start);

    private Value[] Combine(double[] weights) => Tableau.Combine(weights, j => _stages[j]);

    private Value[] Weights(Value[] next) => Tolerances.Weights(b, model, b[_slots.Coefficient(0)], next);

    private Value SumOfSquares(Value[] values, Value[] weights) =>
        b.Sum(values.Select((value, i) => value * weights[i] * (value * weights[i])));
}
