using Siru.Modeling.Syntax;

namespace Siru.Modeling.Binding;

/// <summary>Refuses a model that is too large, from the sizes that it declares, before any of it is written out.</summary>
internal sealed class Workload(Scope scope, Indices indices)
{
    private double _operations;
    private double _steps;
    private double _flows;
    private double _events;

    public static ModelTextException TooMany(Place place, int limit, string what) =>
        new(place, $"The model has more than the limit of {limit} {what}.");

    /// <summary>Looks for a single statement that declares too much, which has a plainer reason than the total has.</summary>
    public void CheckDeclarations()
    {
        Check(SymbolKind.State, ModelLimits.States, "states");
        Check(SymbolKind.Parameter, ModelLimits.Parameters, "parameters");
        Check(SymbolKind.Quantity, ModelLimits.Definitions, "definitions");
        Check(SymbolKind.Noise, ModelLimits.Noises, "noises");

        void Check(SymbolKind kind, int limit, string what)
        {
            var targets = scope[kind].SelectMany(symbol => symbol.Definitions).Select(definition => definition.Target);
            if (targets.FirstOrDefault(target => indices.LoopOf(target).Size > limit) is { } large)
            {
                throw TooMany(large.Place, limit, what);
            }
        }
    }

    public void Check(IReadOnlyList<Statement> statements)
    {
        foreach (var statement in statements)
        {
            Add(statement);
            var (limit, what) = _events > ModelLimits.Events ? (ModelLimits.Events, "events")
                : _flows > ModelLimits.Definitions ? (ModelLimits.Definitions, "flows")
                : _operations > ModelLimits.IndexedOperations ? (ModelLimits.IndexedOperations, "operations")
                : _steps > ModelLimits.IndexedExpansionSteps ? (ModelLimits.IndexedExpansionSteps, "steps of expansion")
                : (0, null);
            if (what is not null)
            {
                throw new ModelTextException(
                    statement.Place, $"With its indices and sums written out, the model passes the limit of {limit} {what}.");
            }
        }
    }

    private void Add(Statement statement)
    {
        switch (statement)
        {
            case ParameterStatement s:
                Add([s.Name], s.Value, s.Range?.Low, s.Range?.High);
                break;
            case InitialStatement s:
                Add([s.State], s.Value, s.Range?.Low, s.Range?.High);
                break;
            case HistoryStatement s:
                Add([s.State], s.Value);
                break;
            case EquationStatement s:
                Add([s.State], s.Rate);
                break;
            case QuantityStatement s:
                Add([s.Name], s.Value);
                break;
            case FlowStatement s:
                _flows += Add([.. s.States], s.Rate);
                break;
            case EventStatement s:
                Node?[] trigger = [s.Condition, s.Timetable?.Period, s.Timetable?.From, s.Timetable?.To];
                _events += Add(trigger);
                Add(s.Assignments, EventBinder.LoopOf(s, indices));
                break;
            case PresetStatement s:
                Add(s.Values, Loop.Once);
                Add([], s.Time?.Start, s.Time?.End);
                break;
            case FunctionStatement or ExtraStatement or TimeStatement:
                Add([], (statement as FunctionStatement)?.Body, (statement as ExtraStatement)?.Value,
                    (statement as TimeStatement)?.Start, (statement as TimeStatement)?.End, (statement as TimeStatement)?.Every);
                break;
            default:
                var names = (statement as OutputStatement)?.Columns ?? (statement as InfectedStatement)?.States
                    ?? (statement as CountStatement)?.States
                    ?? (statement as PanelStatement)?.Variables.Select(axis => axis.Variable);
                _steps += names?.Sum(name => Add([name]) * SizeOfBare(name)) ?? 0;
                break;
        }
    }

    private void Add(IReadOnlyList<AssignmentSyntax> assignments, Loop outer)
    {
        foreach (var (target, value) in assignments)
        {
            var times = new Loop([.. outer.Indices.Union(indices.LoopOf(target).Indices)]).Size * SizeOfBare(target);
            _operations += times;
            Add(target, times);
            Add(value, times);
        }
    }

    /// <summary>Counts a statement, which is bound once for each element that its targets name, and says how often.</summary>
    private double Add(Node?[] targets, params Node?[] values)
    {
        var times = indices.LoopOf(targets).Size;
        foreach (var node in targets.Concat(values).OfType<Node>())
        {
            Add(node, times);
        }

        return times;
    }

    /// <summary>Counts an expression, and says whether it differs from one element to the next.</summary>
    private bool Add(Node node, double times)
    {
        _steps += times;
        if (node is CallNode { Arguments: [.., var term] } sum && indices.IsSum(sum))
        {
            var outer = indices.LoopOf(sum);
            var terms = outer.Size * new Loop(indices.Summed(sum)).Size * SizeOfBare(term);
            _operations += terms;
            Add(term, terms);
            return outer != Loop.Once;
        }

        var (differs, before) = (indices.Find(node) is not null || node is ListNode, _operations);
        foreach (var child in node.Children)
        {
            differs |= Add(child, node is ListNode list ? times / list.Items.Count : times);
        }

        // The arithmetic of a subscript leaves nothing behind.
        var own = node switch { ChainNode chain => chain.Links.Count, CallNode or UnaryNode or ValueAtNode => 1, _ => 0 };
        _operations = node is NameNode ? before : _operations + (own * (differs ? times : 1));
        return differs;
    }

    // The elements of a family that is named whole are not yet known, but are about as many as its widest statement has.
    private double SizeOfBare(Node node) =>
        node is NameNode { IsIndexed: false } name && scope.Find(name.Key) is { Name.IsIndexed: true } family
        ? Math.Max(family.Definitions.Count, indices.LoopOf(family.Name).Size)
        : 1;
}
