using Siru.Modeling.Expressions;
using Siru.Modeling.Syntax;

namespace Siru.Modeling.Binding;

/// <summary>One element of a name. A name with no index is its own only element.</summary>
internal readonly record struct Element(Symbol Symbol, int Offset)
{
    /// <summary>Its place among the model's states, parameters or quantities.</summary>
    public int Index => Symbol.Index + Offset;

    public string Name => Symbol.NameOf(Offset);
}

/// <summary>Finds the element that a name and its subscripts mean, for the values that the indices have now.</summary>
internal sealed class Elements(Scope scope, Indices indices, DiagnosticBag diagnostics)
{
    private const string Rule = "A subscript is a whole number, worked out from indices and plain numbers.";

    private readonly Dictionary<Node, Mentions> _mentions = new(ReferenceEqualityComparer.Instance);

    public Indices Indices => indices;

    /// <summary>Binds a subscript that needs more than arithmetic, such as next[i], once the definitions can be bound.</summary>
    public Func<Node, Expr>? Bind { get; set; }

    public static string Unbound(IndexVariable index) =>
        $"The index '{index.Name}' has no value here. Put it on the left of the statement, "
            + $"or sum over it: sum({index.Name}, ...).";

    /// <summary>The element, or null after an error. With <paramref name="mayLack"/>, a missing one is no error.</summary>
    public Element? Find(Symbol symbol, NameNode name, bool reachesBoundary = false, bool mayLack = false)
    {
        var (shape, count) = (symbol.Shape, name.Subscripts.Count);
        if (count != (shape?.Ranges.Length ?? 0))
        {
            ReportRank(symbol, name);
            return null;
        }

        if (shape is null)
        {
            return new Element(symbol, 0);
        }

        Span<int> numbers = stackalloc int[count];
        for (var d = 0; d < count; d++)
        {
            if (Number(name, d, shape.Labels[d]) is not { } number)
            {
                return null;
            }

            var (first, size) = (shape.Ranges[d].First, shape.Ranges[d].Count);
            var wraps = indices.HasPeriodic && (number < first || number >= first + size)
                && PeriodicIn(name.Subscripts[d]) is not null;
            numbers[d] = wraps ? first + ((((number - first) % size) + size) % size) : number;
        }

        if (shape.Offset(numbers) is >= 0 and var offset)
        {
            return new Element(symbol, offset);
        }

        if (reachesBoundary && symbol.Boundary is { } boundary && boundary.Shape!.Offset(numbers) is >= 0 and var beyond
            && boundary.Coverage?[beyond] is not null)
        {
            return new Element(boundary, beyond);
        }

        if (!mayLack)
        {
            ReportMissing(symbol, name, shape.NameOf(symbol.Name.Text, numbers), reachesBoundary);
        }

        return null;
    }

    /// <summary>The elements that a name means in a list: all of S, or those of S[k].</summary>
    public List<Element> All(Symbol symbol, NameNode name)
    {
        var (loop, elements) = (name.IsIndexed ? indices.LoopOf(name) : null, new List<Element>());
        for (var turn = 0; turn < (loop?.Count ?? symbol.Count); turn++)
        {
            indices.Enter(loop ?? Loop.Once, turn);
            if ((loop is null ? new Element(symbol, turn) : Find(symbol, name)) is not { } element)
            {
                break;
            }

            elements.Add(element);
        }

        indices.Leave();
        return elements;
    }

    /// <summary>The value of a name's subscript, or null after an error.</summary>
    public int? Number(NameNode name, int dimension, IndexLabels? labels)
    {
        var subscript = name.Subscripts[dimension];
        if (labels is not null && subscript is NameNode { IsIndexed: false } label && labels.NumberOf(label.Key) is { } named)
        {
            return named;
        }

        if (labels is not null && OtherLabels(subscript, labels) is { } other)
        {
            diagnostics.Error(subscript.Place, $"This subscript of '{name.Text}' goes by {labels}, not by {other}.");
            return null;
        }

        var value = indices.Arithmetic.Of(subscript);
        if (double.IsNaN(value))
        {
            if (Indirect(subscript, labels) is not { } found)
            {
                return null;
            }

            value = found;
        }

        if (double.IsInteger(value) && Math.Abs(value) <= 1e9)
        {
            return (int)value;
        }

        diagnostics.Error(subscript.Place, FormattableString.Invariant($"{Rule} This one comes to {value}{Where()}."));
        return null;
    }

    /// <summary>The lists of names that a subscript's indices and names belong to.</summary>
    public IndexLabels[] LabelsIn(Node subscript) => MentionsOf(subscript).Labels;

    public IndexVariable? PeriodicIn(Node subscript) => MentionsOf(subscript).Periodic;

    private IndexLabels? OtherLabels(Node subscript, IndexLabels labels) =>
        LabelsIn(subscript) is [var first, ..] all && Array.IndexOf(all, labels) < 0 ? first : null;

    private Mentions MentionsOf(Node subscript)
    {
        if (!_mentions.TryGetValue(subscript, out var mentions))
        {
            var names = subscript.Descendants(part => part is NameNode).OfType<NameNode>().ToList();
            var labels = names.SelectMany(name =>
                scope.Find(name.Key) is { } symbol ? [symbol.Variable?.Labels!] : indices.LabelsWith(name.Key));
            _mentions[subscript] = mentions = new Mentions(
                [.. labels.OfType<IndexLabels>()], names.Select(indices.Find).FirstOrDefault(index => index?.IsPeriodic == true));
        }

        return mentions;
    }

    private double? Indirect(Node subscript, IndexLabels? labels)
    {
        if (indices.Arithmetic.Culprit(subscript) is { } culprit)
        {
            ReportCulprit(culprit, labels);
            return null;
        }

        var value = Bind?.Invoke(subscript);
        if (value?.Op == Op.Constant)
        {
            return value.Value;
        }

        if (value is null ? subscript is not FaultyNode : !ExpressionBinder.IsFaulty(value))
        {
            diagnostics.Error(subscript.Place, Rule);
        }

        return null;
    }

    private void ReportCulprit(NameNode name, IndexLabels? labels)
    {
        var (symbol, x) = (scope.Find(name.Key), name.Text);
        if (symbol is null && scope.IsExcused(name))
        {
            return;
        }

        diagnostics.Error(name.Place, symbol switch
        {
            _ when scope.Arguments.ContainsKey(name.Key) =>
                $"A function's argument cannot be a subscript. Define an indexed quantity in its place: f[{x}] = ...",
            { Variable: { } index } => Unbound(index),
            { Kind: SymbolKind.Parameter } => $"{Rule} A run can set the parameter '{x}': leave out the word 'param'.",
            not null => $"{Rule} '{x}' is {symbol.Noun}.",
            _ when name.Key == NameNode.Time => $"{Rule} A value at another time has round brackets: x[i](t - 1).",
            _ when labels is not null => $"'{x}' is neither an index nor one of its names.{Suggestions.Offer(x, labels.Names)}",
            _ => $"'{x}' is not defined. An index is declared as: index {x} = 1..3",
        });
    }

    private void ReportRank(Symbol symbol, NameNode name)
    {
        var x = name.Text;
        if (!scope.IsExcused(name))
        {
            diagnostics.Error(name.Place, symbol.Shape is null
                ? $"'{x}' has no index: it is declared without one on line {symbol.Name.Place.Line}. "
                    + $"For a product, write {x}*(...)."
                : name.IsIndexed
                    ? $"'{x}' has {Wording.Count(symbol.Shape.Ranges.Length, "subscript")}, as in {symbol.Pattern}."
                    : $"'{x}' has an index. Write {symbol.Pattern} for each element, {symbol.NameOf(0)} for one, "
                        + $"or sum({x}) for their total.");
        }
    }

    private void ReportMissing(Symbol symbol, NameNode name, string missing, bool isValue)
    {
        var shifted = indices.LoopOf(name.Subscripts.Where(subscript => subscript is not NameNode))
            .Indices.FirstOrDefault()?.Name;
        var remedy = shifted is null ? ""
            : !isValue ? $" Use an index that stops short of the end, or for a ring write: index {shifted} = ... periodic"
            : $" Give that end a statement of its own{(symbol.Kind == SymbolKind.State ? $", define {missing} = ..." : "")}, "
                + $"or use if(...) on {shifted}. For a ring, write: index {shifted} = ... periodic";
        if (!scope.IsExcused(name))
        {
            diagnostics.Error(name.Place, $"{missing} does not exist{Where()}: {symbol.Name.Text} goes from {symbol.NameOf(0)} "
                + $"to {symbol.NameOf(symbol.Count - 1)}.{remedy}");
        }
    }

    private string Where() => indices.Current == Loop.Once ? "" : $" (at {indices.Current})";

    private sealed record Mentions(IndexLabels[] Labels, IndexVariable? Periodic);
}
