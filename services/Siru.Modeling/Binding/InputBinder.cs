using System.Globalization;
using Siru.Modeling.Expressions;
using Siru.Modeling.Syntax;

namespace Siru.Modeling.Binding;

/// <summary>Binds what a run may set, the parameters and the initial values, and works out their defaults.</summary>
internal sealed class InputBinder(ExpressionBinder expressions, Scope scope, DiagnosticBag diagnostics, double startTime)
{
    private const Dependence States = Dependence.State | Dependence.Past;

    // Keyed by the leaf that stands for the input.
    private readonly Dictionary<Expr, Input> _inputs = [];
    private readonly Dictionary<Expr, double> _values = [];

    public (List<Parameter> Parameters, List<StateVariable> States) Bind(IReadOnlyList<Statement> statements, bool needsStart)
    {
        var initials = ByState<InitialStatement>(statements, initial => initial.State, "an initial value");
        var histories = ByState<HistoryStatement>(statements, history => history.State, "a history");
        foreach (var parameter in scope[SymbolKind.Parameter])
        {
            var value = expressions.Bind(parameter.Body, Dependence.Varying, "A parameter cannot change in time.");
            _inputs[Leaf(parameter)] = new Input(parameter.Name.Text, parameter.Name.Place, value);
        }

        var pasts = histories.ToDictionary(
            pair => pair.Key,
            pair => expressions.Bind(pair.Value.Value, States, "A history may use t and parameters, but no state."));
        foreach (var state in scope[SymbolKind.State])
        {
            var initial = initials.GetValueOrDefault(state);
            var value = initial is null
                ? pasts.GetValueOrDefault(state) ?? (needsStart ? Missing(state) : StandIn(state))
                : expressions.Bind(initial.Value, States, "An initial value may use parameters and other initial values.");
            _inputs[Leaf(state)] = new Input($"{state.Name.Text}(0)", initial?.Place ?? state.Name.Place, value);
        }

        foreach (var input in _inputs.Where(input => !double.IsFinite(ValueOf(input.Key))).Select(input => input.Value))
        {
            if (!diagnostics.HasErrors || input.Value.Op == Op.Constant)
            {
                diagnostics.Error(input.Place, $"The value of {input.Name} is not a finite number.");
            }
        }

        return (
            scope[SymbolKind.Parameter].ConvertAll(ToParameter),
            scope[SymbolKind.State].ConvertAll(
                state => ToState(state, initials.GetValueOrDefault(state), pasts.GetValueOrDefault(state))));
    }

    /// <summary>A range's ends, with every input at its default. Null if there is none, or it is faulty.</summary>
    public Interval? Range(RangeSyntax? range)
    {
        if (range is null)
        {
            return null;
        }

        var (low, high) = (End(range.Low), End(range.High));
        if (ExpressionBinder.IsFaulty(low) || ExpressionBinder.IsFaulty(high))
        {
            return null;
        }

        var interval = new Interval(ValueOf(low), ValueOf(high));
        if (interval.Low < interval.High && double.IsFinite(interval.High - interval.Low))
        {
            return interval;
        }

        diagnostics.Error(range.Low.Place.To(range.High.Place), "A range goes from a lower number to a higher one.");
        return null;

        Expr End(Node node) => expressions.Bind(node, Dependence.Varying, "A range cannot change in time.");
    }

    /// <summary>From zero to a round number at least twice as far out as the value.</summary>
    public static Interval RangeRound(double value)
    {
        var reach = Math.Clamp(double.IsFinite(value) && value != 0 ? 2 * Math.Abs(value) : 1, 1e-300, 1e300);

        // Parsed rather than multiplied, so that the end is exactly the decimal that a slider shows.
        var exponent = (int)Math.Floor(Math.Log10(reach));
        var end = "1 2 5 10".Split(' ')
            .Select(digits => double.Parse(FormattableString.Invariant($"{digits}e{exponent}"), CultureInfo.InvariantCulture))
            .FirstOrDefault(round => round >= reach, reach);
        return value < 0 ? new Interval(Math.Min(-end, value), 0) : new Interval(0, end < value ? value : end);
    }

    private Expr Leaf(Symbol input) =>
        input.Kind == SymbolKind.State ? expressions.Graph.Initial(input.Index) : expressions.Graph.Parameter(input.Index);

    private Dictionary<Symbol, T> ByState<T>(IReadOnlyList<Statement> statements, Func<T, NameNode> nameOf, string what)
        where T : Statement
    {
        var found = new Dictionary<Symbol, T>();
        foreach (var statement in statements.OfType<T>())
        {
            var name = nameOf(statement);
            var rule = $"Only a state has {what}, and a state needs an equation ({name.Text}' = ...) or a flow.";
            if (scope.Require(name, rule, SymbolKind.State) is { } state && !found.TryAdd(state, statement))
            {
                diagnostics.Error(name.Place, $"'{name.Text}' already has {what}, on line {found[state].Place.Line}.");
            }
        }

        return found;
    }

    // Neither zero nor all alike, since an orbit may never leave an axis or a diagonal.
    private Expr StandIn(Symbol state) => expressions.Graph.Constant((10 - (state.Index % 9)) / 10.0);

    private Expr Missing(Symbol state)
    {
        if (!scope.IsExcused(state.Name))
        {
            var line = $"{state.Name.Text}(0) = 1";
            diagnostics.Error(
                state.Name.Place, $"'{state.Name.Text}' has no initial value. Add a line such as {line}", line);
        }

        return expressions.Faulty;
    }

    private double ValueOf(Expr root)
    {
        foreach (var node in DependencyOrder.Of([root], Needs, ReportCycle).Where(node => !_values.ContainsKey(node)))
        {
            var args = node.Args;
            _values[node] = node.Op switch
            {
                Op.Constant => node.Value,
                Op.Time => startTime,
                Op.Symbol => double.NaN,
                Op.Parameter or Op.Initial => OrItsLimit(_inputs[node].Value),
                Op.If => Known(args[Known(args[0]) != 0 ? 1 : 2]),
                _ => node.Apply(Known(args[0]), Known(args[^1])),
            };
        }

        return _values[root];

        double Known(Expr node) => _values.GetValueOrDefault(node, double.NaN);

        double OrItsLimit(Expr value) => double.IsFinite(Known(value)) || diagnostics.HasErrors
            ? Known(value)
            : RemovableSingularities.Evaluate(value, leaf => Known(expressions.Graph.Rewrite([leaf])[0]));

        IEnumerable<Expr> Needs(Expr node) =>
            _values.ContainsKey(node) ? [] : _inputs.TryGetValue(node, out var input) ? [input.Value] : node.Args.ToArray();
    }

    private void ReportCycle(List<Expr> path, int start)
    {
        var cycle = path.Skip(start).Where(_inputs.ContainsKey).Select(leaf => _inputs[leaf]);
        if (!diagnostics.IsFull && cycle.First() is var first)
        {
            var names = DependencyOrder.Describe(cycle.Select(input => input.Name));
            diagnostics.Error(first.Place, $"{first.Name} is defined in terms of itself: {names}.");
        }
    }

    private Parameter ToParameter(Symbol symbol)
    {
        var (statement, value) = ((ParameterStatement)symbol.Declaration, ValueOf(Leaf(symbol)));
        return new Parameter(symbol.Name.Text, _inputs[Leaf(symbol)].Value)
        {
            Label = statement.Label,
            DefaultValue = value,
            Range = Slider(statement.Range, value) ?? RangeRound(value),
            HasOwnRange = statement.Range is not null,
        };
    }

    private StateVariable ToState(Symbol symbol, InitialStatement? initial, Expr? history) =>
        new(symbol.Name.Text, symbol.Value!, _inputs[Leaf(symbol)].Value, history)
        {
            Label = initial is { Label.Length: > 0 } ? initial.Label : (symbol.Declaration as EquationStatement)?.Label ?? "",
            DefaultValue = ValueOf(Leaf(symbol)),
            Range = Slider(initial?.Range, ValueOf(Leaf(symbol))),
            HasInitial = initial is not null || history is not null,
        };

    private Interval? Slider(RangeSyntax? syntax, double value)
    {
        var range = Range(syntax);
        if (range is null || !(value < range.Low || value > range.High))
        {
            return range;
        }

        diagnostics.Warn(
            syntax!.Low.Place.To(syntax.High.Place), "The value is outside this range, so the range is widened to hold it.");
        return new Interval(Math.Min(range.Low, value), Math.Max(range.High, value));
    }

    private sealed record Input(string Name, Place Place, Expr Value);
}
