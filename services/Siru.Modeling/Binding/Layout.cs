using Siru.Modeling.Expressions;
using Siru.Modeling.Syntax;

namespace Siru.Modeling.Binding;

/// <summary>Finds which elements each name has from the statements that declare it, and gives them their places.</summary>
internal sealed class Layout(Scope scope, Elements elements, DiagnosticBag diagnostics)
{
    private readonly Indices _indices = elements.Indices;
    private double _boundaryElements;

    /// <summary>False if some name's elements are not known.</summary>
    public bool Arrange(IReadOnlyList<Statement> statements)
    {
        var workload = scope[SymbolKind.Index].Count > 0 ? new Workload(scope, _indices) : null;
        workload?.CheckDeclarations();
        var starts = statements
            .Select(statement => (statement as InitialStatement)?.State ?? (statement as HistoryStatement)?.State)
            .OfType<NameNode>().Where(state => state.IsIndexed).ToLookup(state => state.Key);
        workload?.Check(statements);
        var symbols = scope.Defined.Concat(scope[SymbolKind.Parameter]).Concat(scope[SymbolKind.Noise]).ToList();
        var families = symbols.FindAll(symbol => symbol.Name.IsIndexed);
        families.ForEach(family => family.Shape = ShapeOf(family, starts[family.Name.Key]));
        if (families.Exists(family => family.Shape is null))
        {
            return false;
        }

        Place(SymbolKind.State, ModelLimits.States, "states");
        Place(SymbolKind.Parameter, ModelLimits.Parameters, "parameters");
        Place(SymbolKind.Quantity, ModelLimits.Definitions, "definitions");
        Place(SymbolKind.Noise, ModelLimits.Noises, "noises");
        symbols.ForEach(Cover);
        scope[SymbolKind.State].ForEach(CheckBoundary);
        return true;
    }

    private void Place(SymbolKind kind, int limit, string what)
    {
        var count = 0.0;
        foreach (var symbol in scope[kind])
        {
            symbol.Index = (int)count;
            count += symbol.Shape?.Size ?? 1;
            _boundaryElements += symbol.Boundary?.Shape!.Size ?? 0;
            if (count > limit || _boundaryElements > ModelLimits.Definitions)
            {
                throw count > limit
                    ? Workload.TooMany(symbol.Name.Place, limit, what)
                    : Workload.TooMany(symbol.Boundary!.Name.Place, ModelLimits.Definitions, "definitions");
            }
        }
    }

    private void Cover(Symbol symbol)
    {
        symbol.Values = new Expr?[symbol.Count];
        symbol.IsUsed = symbol.Shape is null ? null : new bool[symbol.Count];
        if (symbol.HasFlows)
        {
            return;
        }

        var what = symbol.Kind == SymbolKind.State ? "an equation" : "a value";
        var coverage = symbol.Coverage = new Coverage(symbol, symbol.Definitions, what, elements, diagnostics);
        var isChecked = coverage.IsWhole && scope.Find(symbol.Name.Key) == symbol && !scope.IsExcused(symbol.Name);
        for (var offset = 0; isChecked && offset < symbol.Count; offset++)
        {
            if (coverage[offset] is null)
            {
                diagnostics.Error(symbol.Name.Place, $"{symbol.NameOf(offset)} needs {what} too, since {symbol.Name.Text} goes "
                    + $"from {symbol.NameOf(0)} to {symbol.NameOf(symbol.Count - 1)}.");
                return;
            }
        }
    }

    private void CheckBoundary(Symbol state)
    {
        foreach (var edge in state.Boundary?.Definitions ?? [])
        {
            var loop = _indices.LoopOf(edge.Target);
            for (var turn = 0; turn < loop.Count; turn++)
            {
                _indices.Enter(loop, turn);
                if (elements.Find(state, edge.Target, mayLack: true) is { Name: var x })
                {
                    diagnostics.Error(edge.Target.Place,
                        $"'{x}' is already a state, on line {state.Name.Place.Line}. Its initial "
                        + $"value is written {x}(0) = ..., and {x}' = 0 holds it there.");
                    break;
                }
            }
        }

        _indices.Leave();
    }

    private Shape? ShapeOf(Symbol family, IEnumerable<NameNode> starts)
    {
        var rank = scope.Find(family.Name.Key)!.Name.Subscripts.Count;
        var targets = family.Definitions.ConvertAll(definition => definition.Target);
        if (targets.Find(target => target.Subscripts.Count != rank) is { } odd)
        {
            diagnostics.Error(odd.Place, $"'{odd.Text}' has {Wording.Count(rank, "subscript")}.");
            return null;
        }

        var (ranges, labels) = (new IndexRange[rank], new IndexLabels?[rank]);
        for (var d = 0; d < rank; d++)
        {
            var subscripts = targets.ConvertAll(target => target.Subscripts[d]);
            var bare = subscripts.Select(_indices.Find).OfType<IndexVariable>().ToList();
            var named = bare.Select(index => index.Labels).Concat(subscripts.SelectMany(LabelsAlone)).OfType<IndexLabels>();
            labels[d] = named.FirstOrDefault();
            if (Extent(family, targets, starts.Where(start => start.Subscripts.Count == rank), d, labels[d])
                is not var (low, high))
            {
                return null;
            }

            if (labels[d] is { } list && (low < 1 || high > list.Names.Count))
            {
                diagnostics.Error(family.Name.Place,
                    $"'{family.Name.Text}' is given an element number {(low < 1 ? low : high)}, which {list} does not have.");
                return null;
            }

            var index = bare.Concat(scope[SymbolKind.Index].Select(symbol => symbol.Variable!))
                .FirstOrDefault(one => one.Range.First == low && one.Range.Count == high - low + 1 && one.Labels == labels[d]);
            ranges[d] = index?.Range ?? IndexLabels.Range(labels[d], bare.FirstOrDefault()?.Name ?? "i", low, high - low + 1);
        }

        return new Shape(ranges, labels);

        // x[age + 3 city] goes by neither's names.
        IndexLabels[] LabelsAlone(Node subscript) =>
            _indices.LoopOf(subscript).Indices.Length <= 1 ? elements.LabelsIn(subscript) : [];
    }

    /// <summary>
    /// The ends of one subscript's range. S[i] -> S[i + 1] does not make a new last element unless that has an initial value,
    /// since it more likely runs off the end.
    /// </summary>
    private (int Low, int High)? Extent(
        Symbol family, List<NameNode> targets, IEnumerable<NameNode> starts, int d, IndexLabels? labels)
    {
        var all = Extent(targets, d, labels);
        var plain = targets.FindAll(
            target => target.Subscripts[d] is NameNode || _indices.LoopOf(target.Subscripts[d]) == Loop.Once);
        if (all is not var (low, high) || !family.HasFlows || plain.Count == targets.Count)
        {
            return all;
        }

        var known = starts.Any() ? Extent([.. plain, .. starts], d, labels) : labels is null ? all : (1, labels.Names.Count);
        return known is var (first, last) && first <= high && last >= low ? (Math.Max(low, first), Math.Min(high, last)) : known;
    }

    private (int Low, int High)? Extent(List<NameNode> targets, int d, IndexLabels? labels)
    {
        var (low, high) = (int.MaxValue, int.MinValue);
        foreach (var target in targets)
        {
            var subscript = target.Subscripts[d];
            var (loop, whole) = (_indices.LoopOf(subscript), _indices.Find(subscript) ?? elements.PeriodicIn(subscript));
            for (var turn = 0; turn < (whole is null ? loop.Count : 1); turn++)
            {
                _indices.Enter(loop, turn);
                if (elements.Number(target, d, labels) is not { } number)
                {
                    _indices.Leave();
                    return null;
                }

                low = Math.Min(low, whole?.Range.First ?? number);
                high = Math.Max(high, whole?.Range.First + whole?.Range.Count - 1 ?? number);
            }
        }

        _indices.Leave();
        return (low, high);
    }
}
