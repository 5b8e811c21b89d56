using Siru.Modeling.Expressions;
using Siru.Modeling.Syntax;

namespace Siru.Modeling.Binding;

/// <summary>Looks up the names in expressions and builds them in one graph.</summary>
internal sealed class ExpressionBinder(ExprGraph graph, Scope scope, DiagnosticBag diagnostics)
{
    private readonly Expander _expander = new(graph);
    private Dictionary<string, int> _arguments = [];

    public ExprGraph Graph => graph;

    public Expander Expander => _expander;

    /// <summary>Stands for a value whose error has been reported. It marks all that is built on it.</summary>
    public Expr Faulty => graph.Symbol(int.MaxValue);

    public static bool IsFaulty(Expr value) => value.DependsOn(Dependence.Symbols);

    /// <summary>A rate, a quantity or a function, all of whose parts have been bound.</summary>
    public Expr BindBody(Symbol symbol)
    {
        _arguments = [];
        foreach (var argument in symbol.Arguments.Where(argument => !_arguments.TryAdd(argument.Key, _arguments.Count)))
        {
            diagnostics.Error(argument.Place, $"'{symbol.Name.Text}' has two arguments named '{argument.Text}'.");
        }

        var value = Bind(symbol.Body);
        _arguments = [];
        return value;
    }

    public Expr Bind(Node node)
    {
        var value = node switch
        {
            NumberNode number => graph.Constant(number.Value),
            NameNode name => Name(name),
            CallNode call => Call(call),
            ValueAtNode valueAt => ValueAt(valueAt),
            UnaryNode unary => graph.Apply(unary.Operator == Operator.Not ? Op.Not : Op.Negate, Bind(unary.Operand)),
            ChainNode { Precedence: Precedence.Power } power => Power(power),
            ChainNode chain => OrItsLimit(Chain(chain), chain),
            _ => Faulty,
        };
        _expander.Place = node.Place;
        _expander.CheckSize();
        return value;
    }

    /// <summary>
    /// Binds an expression that may not rest on the given kinds of leaf. The error says <paramref name="rule"/>.
    /// </summary>
    public Expr Bind(Node node, Dependence forbidden, string rule)
    {
        var value = Bind(node);
        if (!value.DependsOn(forbidden))
        {
            return value;
        }

        var culprit = node.Descendants(part => part is ValueAtNode)
            .OfType<NameNode>()
            .FirstOrDefault(name => Name(name).DependsOn(forbidden));
        var hint = culprit is null ? ""
            : scope.Find(culprit.Key)?.Kind == SymbolKind.State && !forbidden.HasFlag(Dependence.Inputs)
                ? $" For the initial value of {culprit.Text}, write {culprit.Text}(0)."
            : $" Here it rests on '{culprit.Text}'.";
        return Error((culprit ?? node).Place, rule + hint);
    }

    private Expr Name(NameNode name)
    {
        if (_arguments.TryGetValue(name.Key, out var argument))
        {
            return graph.Symbol(argument);
        }

        switch (scope.Find(name.Key))
        {
            case { Kind: SymbolKind.State } state:
                return graph.State(state.Index);
            case { Kind: SymbolKind.Parameter } parameter:
                return graph.Parameter(parameter.Index);
            case { Kind: SymbolKind.Quantity } quantity:
                return quantity.Value ?? Faulty;
            case { } function:
                return Error(name.Place, $"'{name.Text}' is a function: write {Signature(function)}.");
        }

        switch (name.Key)
        {
            case NameNode.Time:
                return graph.Time;
            case "pi":
                return graph.Constant(Math.PI);
            case "e":
                diagnostics.Warn(
                    name.Place, "'e' is not defined in the model, so it is read as 2.718... Write exp(1) to say so.");
                return graph.Constant(Math.E);
            case var key when scope.FindRate(key) is { } state:
                return state.Value ?? Faulty;
            case var key when BuiltIns.Find(key) is { } builtIn:
                return Error(name.Place, $"'{name.Text}' is not defined as a value. {builtIn.Usage(name.Text)}");
            default:
                scope.ReportUnknown(name, [.. _arguments.Keys, NameNode.Time, "pi"], isValue: true);
                return Faulty;
        }
    }

    private static string Signature(Symbol function) =>
        $"{function.Name.Text}({string.Join(", ", function.Arguments.Take(10).Select(argument => argument.Text))})";

    private Expr Call(CallNode call)
    {
        var (name, arguments) = (call.Function, call.Arguments.Select(Bind).ToArray());
        var symbol = scope.Find(name.Key);
        _expander.Place = call.Place;
        if (symbol is { Kind: SymbolKind.Function })
        {
            return arguments.Length == symbol.Arguments.Count
                ? _expander.Call(symbol.Value ?? Faulty, arguments)
                : Error(call.Place, $"{Signature(symbol)} takes {symbol.Arguments.Count}, not {arguments.Length}, arguments.");
        }

        if (BuiltIns.Find(name.Key) is { } builtIn)
        {
            return arguments.Length >= builtIn.Fewest && arguments.Length <= builtIn.Most
                ? builtIn.Build(graph, arguments)
                : Error(call.Place, builtIn.Usage(name.Text));
        }

        if (symbol is not null || _arguments.ContainsKey(name.Key))
        {
            return Error(call.Place, $"'{name.Text}' is {symbol?.Noun ?? "an argument"}, not a function.");
        }

        if (name.Key == "delay")
        {
            return Error(call.Place, "A delay is written x(t - lag).");
        }

        // r(1 - x) is a product once r is a parameter, but f(x) is more likely a function that is missing.
        scope.ReportUnknown(name, BuiltIns.Names, isValue: call.Arguments is [ChainNode { Precedence: Precedence.Sum }]
            && Suggestions.Hint(name.Text, BuiltIns.Names).Length == 0);
        return Faulty;
    }

    private Expr ValueAt(ValueAtNode node)
    {
        var (value, x) = (Name(node.Target), node.Target.Text);
        var time = node.Time is null ? null : Bind(node.Time);
        _expander.Place = node.Place;
        if (time is null)
        {
            return value.DependsOn(Dependence.Past)
                ? Error(node.Place, $"'{x}' holds a delay, so it has no initial value of its own.")
                : _expander.AtStart(value);
        }

        var lag = _expander.LagOf(time);
        var symbol = scope.Find(node.Target.Key);
        if (lag.Is(0))
        {
            return value;
        }

        if (symbol is null && scope.FindRate(node.Target.Key) is not null)
        {
            return Error(node.Place, "A derivative cannot be delayed: Siru does not solve neutral equations.");
        }

        if (lag.Op == Op.Constant && !(lag.Value > 0 && double.IsFinite(lag.Value))
            && value.DependsOn(Dependence.State | Dependence.Past))
        {
            return Error(node.Place, lag.Value < 0
                ? $"This is {x} in the future: a lag cannot be negative. For a product, write {x}*(...)."
                : "This lag is not a finite number.");
        }

        if (!value.DependsOn(Dependence.Varying | Dependence.Symbols)
            && symbol?.Declaration is QuantityStatement { IsFunctionOfTime: false })
        {
            diagnostics.Warn(
                node.Place, $"This is read as {x} at an earlier time, which is just {x}. For a product, write {x}*(...).");
        }

        return _expander.At(value, time, lag);
    }

    private Expr Power(ChainNode power)
    {
        var exponent = Bind(power.Links[0].Operand);
        return power.First is NameNode { Key: "e" } && scope.Find("e") is null && !_arguments.ContainsKey("e")
            ? graph.Apply(Op.Exp, exponent)
            : graph.Apply(Op.Power, Bind(power.First), exponent);
    }

    private Expr Chain(ChainNode chain)
    {
        var left = Bind(chain.First);
        Expr? all = null;
        foreach (var (op, operand) in chain.Links)
        {
            var right = Bind(operand);
            var result = Apply(op, left, right);
            (left, all) = chain.Precedence != Precedence.Comparison
                ? (result, result)
                : (right, all is null ? result : graph.Apply(Op.And, all, result));
        }

        return all ?? left;
    }

    /// <summary>With k = 0 a plain number, (exp(k t) - 1)/k folds to 0/0. It is read again, as a function of k.</summary>
    private Expr OrItsLimit(Expr value, ChainNode chain)
    {
        if (value is not { Op: Op.Constant, Value: double.NaN } || chain.Precedence != Precedence.Product || _arguments.Count > 0)
        {
            return value;
        }

        // A function's body may have folded the same number away already.
        var names = chain.Descendants().Select(node => node as NameNode ?? (node as CallNode)?.Function).OfType<NameNode>();
        var used = names.Select(name => scope.Find(name.Key)).OfType<Symbol>().Distinct().ToList();
        var numbers = used.FindAll(symbol => symbol is { Kind: SymbolKind.Quantity, Value.Op: Op.Constant });
        if (numbers.Count == 0 || used.Exists(symbol => symbol.Kind == SymbolKind.Function))
        {
            return value;
        }

        _arguments = numbers.Index().ToDictionary(number => number.Item.Name.Key, number => number.Index);
        var body = Chain(chain);
        _arguments = [];
        return _expander.Call(body, [.. numbers.Select(number => number.Value!)]);
    }

    private Expr Apply(Operator op, Expr a, Expr b) => op switch
    {
        Operator.Add => graph.Add(a, b),
        Operator.Subtract => graph.Subtract(a, b),
        Operator.Multiply => graph.Multiply(a, b),
        Operator.Divide => graph.Divide(a, b),
        Operator.Less => graph.Apply(Op.Less, a, b),
        Operator.LessOrEqual => graph.Apply(Op.LessOrEqual, a, b),
        Operator.Greater => graph.Apply(Op.Less, b, a),
        Operator.GreaterOrEqual => graph.Apply(Op.LessOrEqual, b, a),
        Operator.Equal => graph.Apply(Op.Equal, a, b),
        Operator.NotEqual => graph.Apply(Op.NotEqual, a, b),
        Operator.And => graph.Apply(Op.And, a, b),
        Operator.Or => graph.Apply(Op.Or, a, b),
        _ => throw new ArgumentOutOfRangeException(nameof(op), op, "Not an operator of a chain."),
    };

    private Expr Error(Place place, string message)
    {
        diagnostics.Error(place, message);
        return Faulty;
    }
}
