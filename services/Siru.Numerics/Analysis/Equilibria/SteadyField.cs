using Siru.Modeling.Expressions;

namespace Siru.Numerics.Analysis;

/// <summary>
/// The rates of some states at a frozen time, with the other states held, together with their slopes and the rounding error
/// that they may carry. It keeps the last point's values, so one thread at a time may use it.
/// </summary>
internal sealed class SteadyField
{
    public const double Epsilon = 2.220446049250313e-16;

    private readonly BoundFormula _formula;
    private readonly double[] _state;
    private readonly double[] _results;

    public SteadyField(ModelSetting setting, int[] states, double time)
    {
        (Setting, States, Time, _state) = (setting, states, time, setting.InitialState);
        _results = new double[states.Length * (states.Length + 2)];
        _formula = setting.Calculus.Derive((nameof(SteadyField), string.Join(',', states)), Compile)
            .Bind(setting.Inputs, setting.Start);
    }

    public ModelSetting Setting { get; }

    /// <summary>The model's states that vary, in the order of every point.</summary>
    public int[] States { get; }

    public double Time { get; set; }

    /// <summary>Ends whatever search uses the field.</summary>
    public CancellationToken Cancellation { get; init; }

    public int Size => States.Length;

    public ReadOnlySpan<double> Rates => _results.AsSpan(0, Size);

    /// <summary>Row by row.</summary>
    public ReadOnlySpan<double> Jacobian => _results.AsSpan(2 * Size);

    /// <summary>How far rounding may have moved a rate.</summary>
    public double Noise(int row) => double.IsFinite(_results[Size + row]) ? 8 * Epsilon * _results[Size + row] : 0;

    public SteadyField At(ReadOnlySpan<double> point)
    {
        _formula.Evaluate(Time, WholeState(point), _results);
        return this;
    }

    /// <summary>All the model's states at a point. The span is good until the next call.</summary>
    public ReadOnlySpan<double> WholeState(ReadOnlySpan<double> point)
    {
        for (var i = 0; i < States.Length; i++)
        {
            _state[States[i]] = point[i];
        }

        return _state;
    }

    private Formula Compile(ExprGraph graph)
    {
        var (all, states) = (Setting.Calculus.SteadyRates(graph), States);
        return new Formula(Setting.Model, [.. states.Select(state => all[state])], rates => WithNoiseAndSlopes(rates, states));
    }

    private static Expr[] WithNoiseAndSlopes(Expr[] written, int[] states)
    {
        // An exponential that has underflowed would make a whole half-line look at rest.
        var graph = new ExprGraph();
        var rates = graph.Rewrite(written, (node, args) => node.Op == Op.Exp
            ? graph.Apply(Op.Exp, graph.Apply(Op.Min, graph.Apply(Op.Max, args[0], graph.Constant(-300)), graph.Constant(300)))
            : null);
        return [.. rates, .. Magnitudes(graph, rates), .. ModelCalculus.Jacobian(graph, rates, states.Select(graph.State))];
    }

    // The size of the terms that cancel in each rate: a running error bound (Higham, Accuracy and Stability, section 3.3).
    private static IEnumerable<Expr> Magnitudes(ExprGraph g, Expr[] rates)
    {
        var sizes = new Dictionary<Expr, Expr>();
        foreach (var node in Expr.PostOrder(rates))
        {
            var args = node.Args;
            sizes[node] = node.Op switch
            {
                Op.Add or Op.Subtract => g.Add(sizes[args[0]], sizes[args[1]]),
                Op.Negate => sizes[args[0]],
                Op.Multiply => g.Add(g.Multiply(sizes[args[0]], Abs(args[1])), g.Multiply(Abs(args[0]), sizes[args[1]])),
                Op.Divide => g.Add(g.Divide(sizes[args[0]], Abs(args[1])), Abs(node)),
                Op.If => g.If(args[0], sizes[args[1]], sizes[args[2]]),
                _ when args.IsEmpty || !node.DependsOn(Dependence.State) => Abs(node),
                _ => args.Index().Where(arg => arg.Item.DependsOn(Dependence.State))
                    .Select(arg => g.Multiply(Abs(Slope(node, arg.Index)), sizes[arg.Item]))
                    .Aggregate(Abs(node), g.Add),
            };
        }

        return rates.Select(rate => sizes[rate]);

        Expr Abs(Expr value) => g.Apply(Op.Abs, value);

        Expr Slope(Expr function, int argument)
        {
            var general = g.Apply(function.Op, [.. function.Args.Select((_, k) => g.Symbol(k))]);
            var slope = g.Differentiate([general], g.Symbol(argument));
            return g.Rewrite(slope, (node, _) => node.Op == Op.Symbol ? function.Args[node.Index] : null)[0];
        }
    }
}
