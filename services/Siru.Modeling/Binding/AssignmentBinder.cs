using Siru.Modeling.Syntax;

namespace Siru.Modeling.Binding;

/// <summary>Goes through the elements that an event or a preset assigns. Here too the narrower assignment wins.</summary>
internal sealed class AssignmentBinder(ExpressionBinder expressions, DiagnosticBag diagnostics)
{
    private readonly Indices _indices = expressions.Indices;

    /// <param name="assignments">What is written.</param>
    /// <param name="outer">The values of the indices that pick the event.</param>
    /// <param name="require">A target's symbol, or null after an error.</param>
    /// <param name="twice">The error for an element that is assigned twice.</param>
    /// <param name="assign">Binds an element's value, with the indices set. It has no element if the target is faulty.</param>
    public void Bind(
        IReadOnlyList<AssignmentSyntax> assignments,
        (Loop Loop, int Turn) outer,
        Func<NameNode, Symbol?> require,
        Func<string, string> twice,
        Action<Element?, Node> assign)
    {
        var owners = new Dictionary<Element, HashSet<Element>>();
        var parts = assignments.Select(assignment => (assignment.Target, assignment.Value, Symbol: require(assignment.Target)))
            .Select(part => (part.Target, part.Value, part.Symbol, Inner: LoopOf(part.Target, part.Symbol, outer.Loop)));
        foreach (var (target, value, symbol, inner) in parts.OrderBy(part => (part.Inner.Size, part.Inner.Indices.Length)))
        {
            var (loop, reports) = (new Loop([.. outer.Loop.Indices, .. inner.Indices]), diagnostics.Reports);
            var (reached, rivals) = (new HashSet<Element>(), new Dictionary<HashSet<Element>, Element>());
            if (outer.Loop != Loop.Once && !target.IsIndexed && symbol?.Shape is not null)
            {
                diagnostics.Error(target.Place, $"Write {symbol.Pattern} here. With the condition's index, that is the element "
                    + "that fired, and with another it is every element.");
            }

            expressions.Expander.Step(inner.Count);
            for (var turn = 0; turn < inner.Count && diagnostics.Reports == reports; turn++)
            {
                _indices.Enter(loop.Indices.Length == 0 ? Loop.Once : loop, (outer.Turn * inner.Count) + turn);
                var found = symbol is null ? null
                    : target.IsIndexed ? expressions.Elements.Find(symbol, target)
                    : new Element(symbol, turn);
                if (found is not { } element || (reached.Add(element) & owners.TryAdd(element, reached)))
                {
                    assign(found, value);
                }
                else
                {
                    rivals.TryAdd(owners[element], element);
                }
            }

            foreach (var (_, element) in rivals.Where(rival => !rival.Key.IsProperSubsetOf(reached)).Take(1))
            {
                diagnostics.Error(target.Place, twice(target.IsIndexed ? element.Name : target.Text));
            }
        }

        _indices.Leave();
    }

    // A family that is named whole has indices of its own, which nothing else can name.
    private Loop LoopOf(NameNode target, Symbol? symbol, Loop outer) => new(!target.IsIndexed && symbol?.Shape is { } shape
        ? [.. shape.Ranges.Select((range, d) => new IndexVariable(range, shape.Labels[d], isPeriodic: false))]
        : [.. _indices.LoopOf(target).Indices.Except(outer.Indices)]);
}
