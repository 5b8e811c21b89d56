using Siru.Modeling.Expressions;
using Siru.Modeling.Syntax;

namespace Siru.Modeling.Binding;

/// <summary>
/// Checks what a map must keep to, and brings it to first order: each earlier or later step of a state that it needs becomes a
/// state of its own, named x(t-1) or x(t+1). Nothing after the binder then meets a delay in a map.
/// </summary>
internal sealed class MapBinder(ExpressionBinder expressions, InputBinder inputs, Scope scope, DiagnosticBag diagnostics)
{
    private const int UsualSteps = 100;

    private readonly ExprGraph _graph = expressions.Graph;
    private readonly List<Recurrence> _recurrences = [];
    private readonly Dictionary<Step, StartingValue> _starts = [];
    private readonly OrderedDictionary<Step, Expr> _added = [];

    // Null while a value is being worked out.
    private readonly Dictionary<Step, Expr?> _computed = [];
    private int _depth;

    public Model Bind(Model model, IReadOnlyList<Statement> statements)
    {
        CheckStatements(statements, model);
        BindStartingValues(statements);
        if (diagnostics.HasErrors)
        {
            return model;
        }

        model = statements.Any(statement => statement is TimeStatement)
            ? model
            : model with { EndTime = model.StartTime + UsualSteps };
        var latest = _starts.Keys.ToLookup(step => step.State, step => step.Offset);
        foreach (var symbol in scope[SymbolKind.State])
        {
            for (var offset = 0; offset < symbol.Count; offset++)
            {
                var (equation, index) = ((EquationStatement)symbol.Coverage![offset]!.Statement, symbol.Index + offset);
                var order = Math.Max(equation.StepsAhead, latest[index].DefaultIfEmpty().Max() + 1);
                _recurrences.Add(new Recurrence(model.States[index], equation, order));
            }
        }

        model = _recurrences.Exists(one => one.Order > 1 || one.State.Rate.DependsOn(Dependence.Past))
            || model.Quantities.Any(quantity => quantity.Value.DependsOn(Dependence.Past))
            || model.Events.SelectMany(ExpressionsOf).Any(value => value.DependsOn(Dependence.Past))
            ? InFirstOrder(model)
            : model;
        foreach (var (step, start) in _starts.Where(given => !_added.ContainsKey(given.Key)))
        {
            diagnostics.Error(start.Statement.Place, $"The map never looks back as far as {NameAt(step)}.");
        }

        return model;
    }

    private void CheckStatements(IReadOnlyList<Statement> statements, Model model)
    {
        var first = statements.OfType<EquationStatement>().FirstOrDefault(equation => equation.StepsAhead > 0);
        if (first is not null
            && statements.FirstOrDefault(other => other is FlowStatement or EquationStatement { StepsAhead: 0 }) is { } rate)
        {
            diagnostics.Error(rate.Place, $"A model has maps or rates, not both, and line {first.Place.Line} is a map. "
                + $"For a jump at set times among rates, write: every 1: {first.State.Text} = ...");
        }

        if (model.Events.Any(when => when.Timetable is { } times && !IsOnSteps(times)))
        {
            diagnostics.Error(statements.First(other => other is EventStatement { Timetable: not null }).Place,
                "In a map, 'every' takes a whole period, and 'from' a plain whole number.");
        }

        var spans = statements.OfType<TimeStatement>().Take(1)
            .Select(time => (time.Place, model.StartTime, model.EndTime, model.SampleInterval ?? 1))
            .Concat(statements.OfType<PresetStatement>().Zip(model.Presets, (syntax, preset) =>
                (syntax.Time?.Place ?? syntax.Place, preset.StartTime ?? 0, preset.EndTime ?? 0, 1.0)));
        foreach (var (place, start, end, every) in spans)
        {
            if (!double.IsInteger(start) || !double.IsInteger(end) || !double.IsInteger(every) || end < start)
            {
                diagnostics.Error(place, "A map's time goes forward in whole steps, as in: time 0 to 100");
            }
        }
    }

    // A period that a run can set is checked by that run.
    private static bool IsOnSteps(Timetable times) => (times.Period.Op != Op.Constant || double.IsInteger(times.Period.Value))
        && (times.From is null || (times.From.Op == Op.Constant && double.IsInteger(times.From.Value)));

    private void BindStartingValues(IReadOnlyList<Statement> statements)
    {
        foreach (var alike in statements.OfType<StepValueStatement>().GroupBy(statement => statement.Step))
        {
            var definitions = alike.Select(statement => new Definition(statement, statement.State, statement.Value));
            foreach (var (symbol, coverage) in inputs.ByState(definitions, $"a value at step {alike.Key}"))
            {
                for (var offset = 0; offset < symbol.Count; offset++)
                {
                    if (coverage.Enter(offset, expressions.Indices) is { Statement: StepValueStatement statement })
                    {
                        var value = expressions.Bind(statement.Value, Dependence.State | Dependence.Past,
                            "A starting value may use parameters and initial values.");
                        _starts[new Step(symbol.Index + offset, alike.Key)] =
                            new(statement, value, inputs.Range(statement.Range));
                    }
                }
            }
        }

        expressions.Indices.Leave();
    }

    private Model InFirstOrder(Model model)
    {
        _recurrences.Index().Where(one => one.Item.Order > one.Item.Equation.StepsAhead).ToList().ForEach(CheckIsNeeded);
        var next = _recurrences.Select((_, state) => At(new Step(state, 1))).ToList();
        var quantities = Shifted([.. model.Quantities.Select(quantity => quantity.Value)], 0);
        var events = model.Events.Select(InFirstOrder).ToList();
        for (var i = 0; i < _added.Count; i++)
        {
            var step = _added.GetAt(i).Key;
            next.Add(At(step with { Offset = step.Offset + 1 }));
        }

        return model with
        {
            DefaultOutputs = model.DefaultOutputs,
            States =
            [
                .. model.States.Select((state, i) => state with { Rate = next[i], History = null }),
                .. _added.Keys.Select((step, i) => AddedState(step, next[model.States.Count + i])),
            ],
            Events = events,
            Quantities = [.. model.Quantities.Zip(quantities, (quantity, value) => quantity with { Value = value })],
        };
    }

    private static Expr[] ExpressionsOf(ModelEvent when) => [.. when.Assignments.Select(change => change.Value), when.Condition];

    private ModelEvent InFirstOrder(ModelEvent when)
    {
        if (when.Assignments.Select(change => _recurrences[change.State]).FirstOrDefault(one => one.Order > 1) is { } ahead)
        {
            throw new ModelTextException(ahead.Equation.Place, $"An event cannot change {ahead.State.Name}, whose next value "
                + $"is known already. Write its map for {ahead.State.Name}(t + 1), and start it from steps 0 and -1.");
        }

        var values = Shifted(ExpressionsOf(when), 0);
        return when with
        {
            Condition = values[^1],
            Assignments = [.. when.Assignments.Zip(values, (change, value) => change with { Value = value })],
        };
    }

    // Given x(0) and x(1), x(t + 1) = x(t) + x(t - 1) takes over a step later. That needs a lag for each step.
    private void CheckIsNeeded((int Index, Recurrence Item) state)
    {
        var (index, (variable, equation, order)) = state;
        var reach = expressions.Expander.Nodes([variable.Rate]).Where(node => node.Op == Op.Delayed && node.Index == index)
            .Select(node => node.Args[0].Value).DefaultIfEmpty().Max();
        if (order - equation.StepsAhead > reach && new Step(index, order - 1) is var last)
        {
            throw new ModelTextException(_starts[last].Statement.Place, $"{NameAt(last)} follows from the map, and cannot be "
                + $"given too. A run starts from {variable.Name}(0), whenever that is. Set the start with: time 1 to 100");
        }
    }

    /// <summary>A state's value some steps from now, in the states of the first-order map.</summary>
    private Expr At(Step step)
    {
        var (state, equation, order) = _recurrences[step.State];
        if (step.Offset == 0)
        {
            return _graph.State(step.State);
        }

        if (step.Offset < order)
        {
            expressions.Expander.Step();
            return _added.GetValueOrDefault(step) ?? (_added[step] = _graph.State(_recurrences.Count + _added.Count));
        }

        if (_computed.TryGetValue(step, out var known) ? known is null : _depth == ModelLimits.Nesting)
        {
            throw new ModelTextException(equation.Place, $"{state.Name}(t + {step.Offset}) rests on itself or on ever later "
                + $"values. A map gives each value from earlier ones. For a product, write {state.Name}*(...).");
        }

        if (known is null)
        {
            (_computed[step], _depth) = (null, _depth + 1);
            _computed[step] = known = Shifted([state.Rate], step.Offset - equation.StepsAhead)[0];
            _depth--;
        }

        return known;
    }

    private Expr[] Shifted(IReadOnlyList<Expr> roots, int steps) => _graph.Rewrite(roots, (node, args) =>
    {
        expressions.Expander.Step();
        return node.Op switch
        {
            Op.Time => _graph.Add(node, _graph.Constant(steps)),
            Op.State => At(new Step(node.Index, steps)),
            Op.Delayed => At(new Step(node.Index, steps - (int)args[0].Value)),
            _ => null,
        };
    });

    private StateVariable AddedState(Step step, Expr next)
    {
        var (state, equation, _) = _recurrences[step.State];
        var given = _starts.GetValueOrDefault(step);
        if (given is null && step.Offset > 0 && state.HasInitial)
        {
            var line = $"{NameAt(step)} = 1";
            diagnostics.Error(equation.Place, $"This map needs a further starting value. Add a line such as {line}", line);
        }

        // As with a delay, the past is the history, or else the initial value.
        var then = _graph.Add(_graph.Time, _graph.Constant(step.Offset));
        var initial = given?.Value ?? (state.History is { } history
            ? _graph.Rewrite([history], (node, _) => node.Op == Op.Time ? then : null)[0]
            : _graph.Initial(step.State));
        return new StateVariable($"{state.Name}(t{step.Offset:+0;-0})", next, initial)
        {
            Label = given?.Statement.Label ?? "",
            Range = given?.Range ?? state.Range,
            DefaultValue = inputs.DefaultOf(initial),
        };
    }

    private string NameAt(Step step) => FormattableString.Invariant($"{_recurrences[step.State].State.Name}({step.Offset})");

    private sealed record Step(int State, int Offset);

    private sealed record StartingValue(StepValueStatement Statement, Expr Value, Interval? Range);

    /// <summary>A state's equation, and the first step that it gives.</summary>
    private sealed record Recurrence(StateVariable State, EquationStatement Equation, int Order);
}
