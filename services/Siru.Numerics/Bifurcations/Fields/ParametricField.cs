using Siru.Modeling;
using Siru.Numerics.Analysis;

namespace Siru.Numerics.Bifurcations;

/// <summary>
/// A reduced model's rates as a function of a point: its states, then two parameters. It counts the work done on it, and one
/// thread at a time may use it.
/// </summary>
internal sealed class ParametricField
{
    // In multiplications, roughly: a quarter of a minute. A count and not a clock, so that the same request gets the same answer.
    private const double MaxWork = 2.5e10;

    private readonly ModelSetting _source;
    private readonly double[] _inputs;
    private readonly int _cost;
    private double _work;

    public ParametricField(ModelSetting source, ReducedModel model, IReadOnlyList<VariedInput> varied)
    {
        (_source, Model, Size, VariedCount) = (source, model, model.Kept.Length, varied.Count);
        _inputs = [.. source.Values, 0, 0, source.Start];
        _cost = 50 + (Size * Size) + (10 * model.Operations);
        Ranges = [.. varied.Select(axis => axis.Range).Concat([new(-1, 1), new(-1, 1)]).Take(2)];
        Present = [.. model.Varied.Select(input => _inputs[input])];
    }

    public ReducedModel Model { get; }

    public int Size { get; }

    public int VariedCount { get; }

    public Interval[] Ranges { get; }

    /// <summary>The values that the two parameters have when they are not varied.</summary>
    public double[] Present { get; }

    public double Start => _source.Start;

    public ModelCalculus Calculus => _source.Calculus;

    public bool IsOutOfWork => _work > MaxWork;

    /// <summary>The length of a row of slopes: by the states, the two parameters and time.</summary>
    public int Stride => Size + 3;

    private FormulaFrame SlopeFrame => field ??= new(Model.Slopes, _inputs);

    private FormulaFrame WholeFrame => field ??= new(Model.Whole, _inputs);

    private FormulaFrame DelayFrame => field ??= new(Model.Forms.Delays, _inputs);

    private FormulaFrame HigherFrame => field ??= new(Model.Forms.Higher, _inputs);

    public void Spend(double work) => _work += work;

    /// <summary>The rates, then a row of slopes for each. They are good until the next call.</summary>
    public ReadOnlySpan<double> At(ReadOnlySpan<double> point, double sinceStart = 0)
    {
        _work += _cost;
        var results = Load(SlopeFrame, point).Evaluate(Start + sinceStart, point[..Size]);

        // The slope of x^n by n at x = 0 comes out as 0 ln 0.
        for (var i = 2 * Size; i < results.Length; i += Stride)
        {
            results[i] = double.IsNaN(results[i]) ? 0 : results[i];
            results[i + 1] = double.IsNaN(results[i + 1]) ? 0 : results[i + 1];
        }

        return results;
    }

    /// <summary>The slopes by the states alone, row by row.</summary>
    public double[] Jacobian(ReadOnlySpan<double> point)
    {
        var (slopes, jacobian) = (At(point)[Size..].ToArray(), new double[Size * Size]);
        for (var i = 0; i < Size; i++)
        {
            Array.Copy(slopes, i * Stride, jacobian, i * Size, Size);
        }

        return jacobian;
    }

    /// <summary>All the states of the whole model, with NaN for counters.</summary>
    public double[] Whole(ReadOnlySpan<double> point) =>
        Size == _source.Model.States.Count ? [.. point[..Size]] : [.. Load(WholeFrame, point).Evaluate(Start, point[..Size])];

    public double[] Values(ReadOnlySpan<double> point) => [.. point.Slice(Size, VariedCount)];

    /// <summary>How the rates depend on each delayed value at an equilibrium.</summary>
    public List<DelayRoots.Term> DelayTerms(ReadOnlySpan<double> point)
    {
        if (!Calculus.HasDelays || Model.Forms.DelayedStates is not { Length: > 0 and var count } states)
        {
            return [];
        }

        var values = LoadPast(DelayFrame, point).Evaluate(Start, point[..Size]).ToArray();
        return [.. states.Select((state, k) => new DelayRoots.Term(
            state, Math.Max(0, values[k]), [.. Enumerable.Range(1, Size).Select(row => values[(count * row) + k])]))];
    }

    /// <summary>
    /// The rates' derivative along two or three directions among the arguments of <see cref="MultilinearForms"/>.
    /// </summary>
    public double[] Derivative(ReadOnlySpan<double> point, params double[][] directions)
    {
        var (frame, forms) = (LoadPast(HigherFrame, point), Model.Forms);
        for (var k = 0; k < directions.Length; k++)
        {
            directions[k].CopyTo(frame.Inputs[(forms.FirstDirection + (k * forms.Arguments))..]);
        }

        _work += 4 * _cost;
        return [.. frame.Evaluate(Start, point[..Size]).Slice((directions.Length - 2) * Size, Size)];
    }

    /// <summary>The reduced model at given values of the two parameters, from a given state or else its own.</summary>
    public Inputs InputsAt(ReadOnlySpan<double> values, ReadOnlySpan<double> state = default)
    {
        var inputs = new Inputs(Model.Compiled.Model);
        _inputs.CopyTo(inputs.Given, 0);
        state.CopyTo(inputs.Given.AsSpan(_inputs.Length));
        (inputs.Given[Model.Varied[0]], inputs.Given[Model.Varied[1]]) = (values[0], values[1]);
        return inputs;
    }

    public ModelSetting SettingAt(ReadOnlySpan<double> values) =>
        new(Model.Compiled, InputsAt(values), Start, Start + _source.Span);

    private FormulaFrame Load(FormulaFrame frame, ReadOnlySpan<double> point)
    {
        var inputs = frame.Inputs;
        (inputs[Model.Varied[0]], inputs[Model.Varied[1]]) = (point[Size], point[Size + 1]);
        return frame;
    }

    private FormulaFrame LoadPast(FormulaFrame frame, ReadOnlySpan<double> point)
    {
        var states = Model.Forms.DelayedStates;
        for (var k = 0; k < states.Length; k++)
        {
            frame.Inputs[_inputs.Length + k] = point[states[k]];
        }

        return Load(frame, point);
    }
}
