using Siru.Modeling.Expressions;
using Siru.Modeling.Syntax;

namespace Siru.Modeling.Binding;

/// <summary>Binds what a run may set, the parameters and the initial values, and works out their defaults.</summary>
internal sealed class InputBinder
{
    private const Dependence States = Dependence.State | Dependence.Past;

    private readonly ExpressionBinder _expressions;
    private readonly Scope _scope;
    private readonly DiagnosticBag _diagnostics;
    private readonly DefaultValues _defaults;
    private readonly List<Input> _parameters = [];
    private readonly List<Input> _states = [];
    private readonly Dictionary<RangeSyntax, Interval?> _sharedRanges = new(ReferenceEqualityComparer.Instance);
    private readonly HashSet<Place> _faulted = [];

    public InputBinder(ExpressionBinder expressions, Scope scope, DiagnosticBag diagnostics, double startTime)
    {
        (_expressions, _scope, _diagnostics) = (expressions, scope, diagnostics);
        _defaults = new DefaultValues(expressions.Graph, startTime, leaf => InputOf(leaf).Value, ReportCycle, diagnostics);
    }

    private Indices Indices => _expressions.Indices;

    public (List<Parameter> Parameters, List<StateVariable> States) Bind(IReadOnlyList<Statement> statements, bool needsStart)
    {
        var initials = ByState(
            statements.OfType<InitialStatement>().Select(s => new Definition(s, s.State, s.Value)), "an initial value");
        var histories = ByState(
            statements.OfType<HistoryStatement>().Select(s => new Definition(s, s.State, s.Value)), "a history");
        foreach (var symbol in _scope[SymbolKind.Parameter])
        {
            for (var offset = 0; offset < symbol.Count; offset++)
            {
                var value = Bind(symbol.Coverage, offset, Dependence.Varying, "A parameter cannot change in time.");
                _parameters.Add(new Input(new Element(symbol, offset), symbol.Coverage, value ?? _expressions.Faulty, null));
            }
        }

        foreach (var symbol in _scope[SymbolKind.State])
        {
            var (initial, history) = (initials.GetValueOrDefault(symbol), histories.GetValueOrDefault(symbol));
            for (var offset = 0; offset < symbol.Count; offset++)
            {
                var state = new Element(symbol, offset);
                var past = Bind(history, offset, States, "A history may use t and parameters, but no state.");
                var value = Bind(initial, offset, States, "An initial value may use parameters and other initial values.")
                    ?? past ?? (needsStart ? Missing(state, initial ?? history) : StandIn(state));
                _states.Add(new Input(state, initial, value, past));
            }
        }

        _parameters.ForEach(CheckFinite);
        _states.ForEach(CheckFinite);
        var inputs = (_parameters.ConvertAll(ToParameter), _states.ConvertAll(ToState));
        Indices.Leave();
        return inputs;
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

        var interval = new Interval(_defaults.Of(low), _defaults.Of(high));
        if (interval.Low < interval.High && double.IsFinite(interval.High - interval.Low))
        {
            return interval;
        }

        if (_faulted.Add(range.Low.Place))
        {
            _diagnostics.Error(range.Low.Place.To(range.High.Place), "A range goes from a lower number to a higher one.");
        }

        return null;

        Expr End(Node node) => _expressions.Bind(node, Dependence.Varying, "A range cannot change in time.");
    }

    /// <summary>What an expression in parameters and initial values comes to when nothing is set.</summary>
    public double DefaultOf(Expr value) => _defaults.Of(value);

    /// <summary>Which of the statements, which give <paramref name="what"/>, each state's elements take.</summary>
    public Dictionary<Symbol, Coverage> ByState(IEnumerable<Definition> definitions, string what) => definitions
        .GroupBy(definition => _scope.Find(definition.Target.Key) is { Kind: SymbolKind.State } state ? state : _scope.Require(
            definition.Target,
            $"Only a state has {what}, and a state needs an equation ({definition.Target.Text}"
                + (_expressions.IsMap ? "(t + 1) = ...)." : "' = ...) or a flow."),
            SymbolKind.State))
        .Where(own => own.Key is not null)
        .ToDictionary(own => own.Key!, own => new Coverage(own.Key!, [.. own], what, _expressions.Elements, _diagnostics));

    private static string? LabelOf(Definition definition) => definition.Statement switch
    {
        ParameterStatement { Label: [_, ..] label } => label,
        InitialStatement { Label: [_, ..] label } => label,
        EquationStatement { Label: [_, ..] label } => label,
        _ => null,
    };

    private static RangeSyntax? RangeOf(Definition definition) =>
        (definition.Statement as ParameterStatement)?.Range ?? (definition.Statement as InitialStatement)?.Range;

    private Input InputOf(Expr leaf) => (leaf.Op == Op.Parameter ? _parameters : _states)[leaf.Index];

    private Expr? Bind(Coverage? coverage, int offset, Dependence forbidden, string rule) =>
        coverage?.Enter(offset, Indices) is { } definition ? _expressions.Bind(definition.Body, forbidden, rule) : null;

    // Neither zero nor all alike, since an orbit may never leave an axis or a diagonal. A map often takes 1 straight to zero.
    private Expr StandIn(Element state) =>
        _expressions.Graph.Constant(_expressions.IsMap ? (21 - (state.Index % 9)) / 100.0 : (10 - (state.Index % 9)) / 10.0);

    private Expr Missing(Element state, Coverage? others)
    {
        var symbol = state.Symbol;
        if (others?.IsWhole != false && _faulted.Add(symbol.Name.Place with { Length = -symbol.Index })
            && !_scope.IsExcused(symbol.Name))
        {
            var line = $"{symbol.Pattern}(0) = {(others is null ? 1 : 0)}";
            _diagnostics.Error(symbol.Name.Place,
                $"'{(others is null ? symbol.Name.Text : state.Name)}' has no initial value. Add a line such as {line}", line);
        }

        return _expressions.Faulty;
    }

    private double ValueOf(Input input) => input.Value.Op == Op.Constant ? input.Value.Value
        : _defaults.Of(input.IsState
            ? _expressions.Graph.Initial(input.Element.Index)
            : _expressions.Graph.Parameter(input.Element.Index));

    private void CheckFinite(Input input)
    {
        if (!double.IsFinite(ValueOf(input)) && (!_diagnostics.HasErrors || input.Value.Op == Op.Constant)
            && _faulted.Add(input.Place))
        {
            _diagnostics.Error(input.Place, $"The value of {input.Name} is not a finite number.");
        }
    }

    private void ReportCycle(IEnumerable<Expr> leaves)
    {
        var cycle = leaves.Select(InputOf);
        if (cycle.First() is var first && _faulted.Add(first.Place))
        {
            var names = DependencyOrder.Describe(cycle.Select(input => input.Name));
            _diagnostics.Error(first.Place, $"{first.Name} is defined in terms of itself: {names}.");
        }
    }

    private Parameter ToParameter(Input input)
    {
        var value = ValueOf(input);
        var range = Slider(input, value);
        return new Parameter(input.Element.Name, input.Value)
        {
            Label = input.Coverage!.First(input.Element.Offset, LabelOf) ?? "",
            DefaultValue = value,
            Range = range ?? SliderRanges.Round(value),
            HasOwnRange = range is not null,
        };
    }

    private StateVariable ToState(Input input)
    {
        var ((symbol, offset), value) = (input.Element, ValueOf(input));
        return new StateVariable(input.Element.Name, symbol.Values[offset]!, input.Value, input.History)
        {
            Label = input.Coverage?.First(offset, LabelOf) ?? symbol.Coverage?.First(offset, LabelOf) ?? "",
            DefaultValue = value,
            Range = Slider(input, value),
            HasInitial = input.Coverage?[offset] is not null || input.History is not null,
        };
    }

    /// <summary>An element's own range, or that of a wider statement if it is the same for all the elements there.</summary>
    private Interval? Slider(Input input, double value)
    {
        if (input.Coverage?.First(input.Element.Offset, RangeOf) is not { } syntax)
        {
            return null;
        }

        var isOwn = ReferenceEquals(RangeOf(input.Coverage.Enter(input.Element.Offset, Indices)!), syntax);
        if (!_sharedRanges.TryGetValue(syntax, out var range))
        {
            var isShared = Indices.LoopOf(syntax.Low, syntax.High) == Loop.Once;
            range = isShared ? _sharedRanges[syntax] = Range(syntax) : isOwn ? Range(syntax) : null;
        }

        if (range is null || !(value < range.Low || value > range.High))
        {
            return range;
        }

        _diagnostics.Warn(
            syntax.Low.Place.To(syntax.High.Place), "The value is outside this range, so the range is widened to hold it.");
        return new Interval(Math.Min(range.Low, value), Math.Max(range.High, value));
    }

    private sealed record Input(Element Element, Coverage? Coverage, Expr Value, Expr? History)
    {
        public bool IsState => Element.Symbol.Kind == SymbolKind.State;

        public string Name => Element.Name + (IsState ? "(0)" : "");

        public Place Place => (Coverage?[Element.Offset]?.Target ?? Element.Symbol.Name).Place;
    }
}
