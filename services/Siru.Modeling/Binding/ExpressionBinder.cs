using Siru.Modeling.Expressions;
using Siru.Modeling.Syntax;

namespace Siru.Modeling.Binding;

/// <summary>Looks up the names in expressions and builds them in one graph.</summary>
internal sealed class ExpressionBinder
{
    private readonly ExprGraph _graph = new();
    private readonly Scope _scope;
    private readonly DiagnosticBag _diagnostics;
    private readonly bool _isIndexed;
    private readonly Expander _expander;
    private readonly SumBinder _sums;
    private readonly ArrayBinder _arrays;
    private readonly TableBinder _tables;

    // What has drawn an error for one element is not bound for the rest.
    private readonly HashSet<Node> _faulted = new(ReferenceEqualityComparer.Instance);
    private int _reportsSeen;

    public ExpressionBinder(Scope scope, Elements elements, DataFiles files, bool isIndexed, DiagnosticBag diagnostics)
    {
        (_scope, Elements, _isIndexed, _diagnostics) = (scope, elements, isIndexed, diagnostics);
        _expander = new Expander(_graph, isIndexed);
        _sums = new SumBinder(this, scope, diagnostics);
        _arrays = new ArrayBinder(this, files, diagnostics);
        _tables = new TableBinder(this, files, diagnostics);
        elements.Bind = Bind;
    }

    public ExprGraph Graph => _graph;

    /// <summary>In a map a state may be read at a later step, which is a delay with a negative lag.</summary>
    public bool IsMap { get; init; }

    public Expander Expander => _expander;

    public Elements Elements { get; }

    public Indices Indices => Elements.Indices;

    /// <summary>The elements that were used before they were bound. What used them is faulty, and may be bound again.</summary>
    public List<Element> Awaited { get; } = [];

    /// <summary>Stands for a value whose error has been reported. It marks all that is built on it.</summary>
    public Expr Faulty => _graph.Symbol(int.MaxValue);

    public static bool IsFaulty(Expr value) => value.DependsOn(Dependence.Symbols);

    /// <summary>An operator's operation, and whether that takes the operands the other way round.</summary>
    public static (Op Op, bool IsSwapped) OpOf(Operator op) => op switch
    {
        Operator.Add => (Op.Add, false),
        Operator.Subtract => (Op.Subtract, false),
        Operator.Multiply => (Op.Multiply, false),
        Operator.Divide => (Op.Divide, false),
        Operator.Power => (Op.Power, false),
        Operator.Less or Operator.Greater => (Op.Less, op == Operator.Greater),
        Operator.LessOrEqual or Operator.GreaterOrEqual => (Op.LessOrEqual, op == Operator.GreaterOrEqual),
        Operator.Equal => (Op.Equal, false),
        Operator.NotEqual => (Op.NotEqual, false),
        Operator.And => (Op.And, false),
        Operator.Or => (Op.Or, false),
        _ => throw new ArgumentOutOfRangeException(nameof(op), op, "Not an operator of a chain."),
    };

    /// <summary>An element's equation, or what a quantity or a function stands for.</summary>
    public Expr BindBody(Symbol symbol, int element)
    {
        foreach (var argument in symbol.Arguments)
        {
            if (!_scope.Arguments.TryAdd(argument.Key, _scope.Arguments.Count))
            {
                _diagnostics.Error(argument.Place, $"'{symbol.Name.Text}' has two arguments named '{argument.Text}'.");
            }
        }

        var value = symbol.Coverage!.Enter(element, Indices) is { } definition ? Bind(definition.Body) : Faulty;
        _scope.Arguments.Clear();
        return value;
    }

    /// <summary>Drops the sums that have been kept, when what they rest on has changed.</summary>
    public void ForgetSums() => _sums.Forget();

    public Expr Bind(Node node)
    {
        if (_faulted.Count > 0 && _faulted.Contains(node))
        {
            return Faulty;
        }

        _reportsSeen = _diagnostics.Reports;
        var value = node switch
        {
            NameNode name => Name(name),
            ChainNode { Precedence: Precedence.Power } power => Power(power),
            ChainNode chain => OrItsLimit(Chain(chain), chain),
            NumberNode number => _graph.Constant(number.Value),
            CallNode call => Indices.IsSum(call) && _isIndexed ? _sums.Bind(call) : Choice(call) ?? Call(call),
            ValueAtNode valueAt => ValueAt(valueAt),
            UnaryNode unary => _graph.Apply(unary.Operator == Operator.Not ? Op.Not : Op.Negate, Bind(unary.Operand)),
            ListNode list => _arrays.Bind(list),
            FileNode file => _arrays.Bind(file),
            TableNode table => _tables.Bind(table),
            _ => Faulty,
        };
        if (_diagnostics.Reports > _reportsSeen)
        {
            _faulted.Add(node);
            _reportsSeen = _diagnostics.Reports;
        }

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
        return value.DependsOn(forbidden) ? Refuse(node, forbidden, rule) : value;
    }

    /// <summary>What the name of a state, a parameter or a quantity stands for.</summary>
    public Expr ValueOf(Element element)
    {
        element.Symbol.IsUsed?[element.Offset] = true;
        return element.Symbol.Kind switch
        {
            SymbolKind.State => _graph.State(element.Index),
            SymbolKind.Parameter => _graph.Parameter(element.Index),
            SymbolKind.Noise => _graph.Noise(element.Index),
            _ => BodyOf(element),
        };
    }

    private Expr Refuse(Node node, Dependence forbidden, string rule)
    {
        var culprit = node.Descendants(part => part is ValueAtNode or NameNode).OfType<NameNode>().FirstOrDefault(IsForbidden);
        var symbol = culprit is null ? null : _scope.Find(culprit.Key);
        var hint = culprit is null ? ""
            : symbol?.Kind == SymbolKind.State && !forbidden.HasFlag(Dependence.Inputs)
                ? $" For the initial value of {culprit.Text}, write {(culprit.IsIndexed ? symbol.Pattern : culprit.Text)}(0)."
            : $" Here it rests on '{culprit.Text}'.";
        _faulted.Add(node);
        return Error((culprit ?? node).Place, rule + hint);

        bool IsForbidden(NameNode name) => _scope.Find(name.Key) is { Kind: < SymbolKind.Function } known
            ? Enumerable.Range(0, known.Count).Any(element => ValueOf(new Element(known, element)).DependsOn(forbidden))
            : (name.Key == NameNode.Time ? _graph.Time : _scope.FindRate(name.Key)?.Value)?.DependsOn(forbidden) == true;
    }

    private Expr BodyOf(Element element)
    {
        if (element.Symbol.Values[element.Offset] is { } value)
        {
            return value;
        }

        Awaited.Add(element);
        return Faulty;
    }

    private Expr Name(NameNode name)
    {
        if (_scope.Arguments.Count > 0 && !name.IsIndexed && _scope.Arguments.TryGetValue(name.Key, out var argument))
        {
            return _graph.Symbol(argument);
        }

        switch (_scope.Find(name.Key))
        {
            case { Kind: SymbolKind.Function } function:
                return Error(name.Place, $"'{name.Text}' is a function: write {Signature(function)}.");
            case { Variable: { } index } when !name.IsIndexed:
                return index.Value is { } number ? _graph.Constant(number) : Error(name.Place, Elements.Unbound(index));
            case { } symbol:
                return Elements.Find(symbol, name, reachesBoundary: true) is { } element ? ValueOf(element) : Faulty;
        }

        switch (name.Key)
        {
            case NameNode.Time:
                return _graph.Time;
            case var key when !name.IsIndexed && Indices.LabelsWith(key) is [var first, ..] lists:
                return lists.Count == 1
                    ? _graph.Constant(first.NumberOf(key)!.Value)
                    : Error(name.Place, $"'{name.Text}' is a value of both {first} and {lists[1]}. Write its number here.");
            case "pi":
                return _graph.Constant(Math.PI);
            case "e" when !name.IsIndexed:
                _diagnostics.Warn(
                    name.Place, "'e' is not defined in the model, so it is read as 2.718... Write exp(1) to say so.");
                return _graph.Constant(Math.E);
            case var key when IsMap && _scope.FindRate(key) is { } state:
                return Error(name.Place, $"A map has no derivatives. The next value is written {state.Pattern}(t + 1).");
            case var key when _scope.FindRate(key) is { } state:
                return Elements.Find(state, name) is { } element ? BodyOf(element) : Faulty;
            case var key when BuiltIns.Find(key) is { } builtIn:
                return Error(name.Place, $"'{name.Text}' is not defined as a value. {builtIn.Usage(name.Text)}");
            default:
                _scope.ReportUnknown(name, [.. _scope.Arguments.Keys, NameNode.Time, "pi"], isValue: !name.IsIndexed);
                return Faulty;
        }
    }

    private static string Signature(Symbol function) =>
        $"{function.Name.Text}({string.Join(", ", function.Arguments.Take(10).Select(argument => argument.Text))})";

    /// <summary>An if(...) of a text with indices. A branch that is not taken may name elements that do not exist.</summary>
    private Expr? Choice(CallNode call)
    {
        if (!_isIndexed || call is not { Function.Key: "if", Arguments: [var condition, var then, var otherwise] }
            || _scope.Find("if")?.Kind == SymbolKind.Function)
        {
            return null;
        }

        var (truth, awaited) = (Indices.Arithmetic.Of(condition), Awaited.Count);
        var test = double.IsNaN(truth) ? Bind(condition) : _graph.Constant(truth);
        return Awaited.Count > awaited ? Faulty
            : test.Op == Op.Constant ? Bind(test.Is(0) ? otherwise : then)
            : _graph.If(test, Bind(then), Bind(otherwise));
    }

    private Expr Call(CallNode call)
    {
        var (name, arguments) = (call.Function, call.Arguments.Select(Bind).ToArray());
        var symbol = _scope.Find(name.Key);
        _expander.Place = call.Place;
        if (symbol is { Kind: SymbolKind.Function })
        {
            return arguments.Length == symbol.Arguments.Count
                ? _expander.Call(BodyOf(new Element(symbol, 0)), arguments)
                : Error(call.Place, $"{Signature(symbol)} takes {symbol.Arguments.Count}, not {arguments.Length}, arguments.");
        }

        if (BuiltIns.Find(name.Key) is { } builtIn)
        {
            return builtIn.Takes(arguments.Length)
                ? builtIn.Build(_graph, arguments)
                : Error(call.Place, builtIn.Usage(name.Text));
        }

        if (symbol is not null || _scope.Arguments.ContainsKey(name.Key))
        {
            return Error(call.Place, $"'{name.Text}' is {symbol?.Noun ?? "an argument"}, not a function.");
        }

        if (name.Key is "delay" or "sum")
        {
            return Error(call.Place, name.Key == "sum" ? SumBinder.Usage : "A delay is written x(t - lag).");
        }

        // r(1 - x) is a product once r is a parameter, but f(x) is more likely a function that is missing.
        _scope.ReportUnknown(name, BuiltIns.Names, isValue: call.Arguments is [ChainNode { Precedence: Precedence.Sum }]
            && Suggestions.Hint(name.Text, BuiltIns.Names).Length == 0);
        return Faulty;
    }

    private Expr ValueAt(ValueAtNode node)
    {
        var (value, x) = (Bind(node.Target), node.Target.Text);
        var time = node.Time is null ? null : Bind(node.Time);
        _expander.Place = node.Place;
        if (value.DependsOn(Dependence.Noise) && time?.Op != Op.Time)
        {
            return Error(node.Place, $"'{x}' holds noise, which has neither a past nor an initial value.");
        }

        if (time is null)
        {
            return value.DependsOn(Dependence.Past)
                ? Error(node.Place, $"'{x}' holds a delay, so it has no initial value of its own.")
                : _expander.AtStart(value);
        }

        var lag = _expander.LagOf(time);
        var symbol = _scope.Find(node.Target.Key);
        if (lag.Is(0))
        {
            return value;
        }

        if (symbol is null && _scope.FindRate(node.Target.Key) is not null)
        {
            return Error(node.Place, "A derivative cannot be delayed: Siru does not solve neutral equations.");
        }

        if (IsMap && value.DependsOn(Dependence.State | Dependence.Past)
            && !(lag.Op == Op.Constant && double.IsInteger(lag.Value) && Math.Abs(lag.Value) <= ModelLimits.MapOrder))
        {
            return Error(node.Place, $"In a map, a lag is a whole number up to {ModelLimits.MapOrder} that no run can change: "
                + $"{x}(t - 2), or {x}(t - d) with d = 2 and no 'param'. For a product, write {x}*(...).");
        }

        if (!IsMap && lag.Op == Op.Constant && !(lag.Value > 0 && double.IsFinite(lag.Value))
            && value.DependsOn(Dependence.State | Dependence.Past))
        {
            return Error(node.Place, lag.Value < 0
                ? $"This is {x} in the future: a lag cannot be negative. For a product, write {x}*(...)."
                : "This lag is not a finite number.");
        }

        if (!value.DependsOn(Dependence.Varying | Dependence.Symbols)
            && symbol?.Declaration is QuantityStatement { IsFunctionOfTime: false })
        {
            _diagnostics.Warn(
                node.Place, $"This is read as {x} at an earlier time, which is just {x}. For a product, write {x}*(...).");
        }

        return _expander.At(value, time, lag);
    }

    private Expr Power(ChainNode power)
    {
        var exponent = Bind(power.Links[0].Operand);
        return power.First is NameNode { Key: "e" } && _scope.Find("e") is null && !_scope.Arguments.ContainsKey("e")
            ? _graph.Apply(Op.Exp, exponent)
            : _graph.Apply(Op.Power, Bind(power.First), exponent);
    }

    private Expr Chain(ChainNode chain)
    {
        if (_isIndexed && IsRuledOut(chain))
        {
            return _graph.Constant(0);
        }

        var left = Operand(chain, chain.First);
        Expr? all = null;
        for (var i = 0; i < chain.Links.Count; i++)
        {
            var (right, (op, isSwapped)) = (Operand(chain, chain.Links[i].Operand), OpOf(chain.Links[i].Operator));
            var result = isSwapped ? _graph.Apply(op, right, left) : _graph.Apply(op, left, right);
            (left, all) = chain.Precedence != Precedence.Comparison
                ? (result, result)
                : (right, all is null ? result : _graph.Apply(Op.And, all, result));
        }

        return all ?? left;
    }

    /// <summary>Whether the indices alone make a product zero, or an 'and' false.</summary>
    private bool IsRuledOut(ChainNode chain)
    {
        var isGuarded = chain.Precedence is Precedence.Product or Precedence.And;
        var isOut = isGuarded && Indices.Arithmetic.IsFalse(chain.First);
        for (var i = 0; isGuarded && !isOut && i < chain.Links.Count; i++)
        {
            isOut = chain.Links[i].Operator != Operator.Divide && Indices.Arithmetic.IsFalse(chain.Links[i].Operand);
        }

        return isOut;
    }

    private Expr Operand(ChainNode chain, Node operand) =>
        _isIndexed && Indices.Arithmetic.ComparedLabel(chain, operand) is { } number ? _graph.Constant(number) : Bind(operand);

    /// <summary>With k = 0 a plain number, (exp(k t) - 1)/k folds to 0/0. It is read again, as a function of k.</summary>
    private Expr OrItsLimit(Expr value, ChainNode chain)
    {
        if (value is not { Op: Op.Constant, Value: double.NaN } || chain.Precedence != Precedence.Product
            || _scope.Arguments.Count > 0)
        {
            return value;
        }

        // A function's body may have folded the same number away already.
        var names = chain.Descendants().Select(node => node as NameNode ?? (node as CallNode)?.Function).OfType<NameNode>();
        var used = names.Select(name => _scope.Find(name.Key)).OfType<Symbol>().Distinct().ToList();
        var numbers = used.FindAll(symbol => symbol is { Kind: SymbolKind.Quantity, Value.Op: Op.Constant });
        if (numbers.Count == 0 || used.Exists(symbol => symbol.Kind == SymbolKind.Function || symbol.Shape is not null))
        {
            return value;
        }

        _scope.Arguments = numbers.Index().ToDictionary(number => number.Item.Name.Key, number => number.Index);
        ForgetSums();
        var body = Chain(chain);
        _scope.Arguments.Clear();
        ForgetSums();
        return _expander.Call(body, [.. numbers.Select(number => number.Value!)]);
    }

    private Expr Error(Place place, string message)
    {
        _diagnostics.Error(place, message);
        return Faulty;
    }
}
