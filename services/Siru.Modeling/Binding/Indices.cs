using Siru.Modeling.Syntax;

namespace Siru.Modeling.Binding;

/// <summary>A model's indices: their values, which of them an expression uses, and the loop that is being bound.</summary>
internal sealed class Indices
{
    private const double FarthestBound = 1e9;

    private readonly Scope _scope;
    private readonly DiagnosticBag _diagnostics;
    private readonly Dictionary<string, List<IndexLabels>> _labels = [];

    public Indices(Scope scope, DiagnosticBag diagnostics)
    {
        (_scope, _diagnostics) = (scope, diagnostics);
        Arithmetic = new IndexArithmetic(scope, key => LabelsWith(key) is [var only] ? only.NumberOf(key) : null);
    }

    public IndexArithmetic Arithmetic { get; }

    public bool HasPeriodic { get; private set; }

    /// <summary>The loop of the statement that is being bound.</summary>
    public Loop Current { get; private set; } = Loop.Once;

    /// <summary>Gives every index its values. False after an error.</summary>
    public bool Declare()
    {
        var symbols = _scope[SymbolKind.Index];
        if (symbols.Count > ModelLimits.Indices)
        {
            throw Workload.TooMany(symbols[ModelLimits.Indices].Name.Place, ModelLimits.Indices, "indices");
        }

        // The longest lists of names come first, since another may be a part of one, and a range may end at a name.
        foreach (var statement in symbols.Select(symbol => (IndexStatement)symbol.Declaration).Distinct()
            .OrderByDescending(statement => statement.Labels.Count))
        {
            if ((statement.Range is { } range ? Numbered(range) : Named(statement)) is not var (labels, first, count))
            {
                continue;
            }

            HasPeriodic |= statement.IsPeriodic;
            var values = IndexLabels.Range(labels, "", first, count);
            foreach (var symbol in statement.Indices.Select(name => _scope.Find(name.Key)).OfType<Symbol>())
            {
                symbol.Variable ??= symbol.Kind == SymbolKind.Index
                    ? new IndexVariable(values with { Name = symbol.Name.Text }, labels, statement.IsPeriodic)
                    : null;
            }
        }

        return symbols.TrueForAll(symbol => symbol.Variable is not null);
    }

    /// <summary>The lists of names that hold this one.</summary>
    public IReadOnlyList<IndexLabels> LabelsWith(string key) =>
        _labels.TryGetValue(key, out var lists) ? lists : Array.Empty<IndexLabels>();

    public IndexVariable? Find(Node node) => node is NameNode { IsIndexed: false } name ? _scope.Find(name.Key)?.Variable : null;

    /// <summary>Whether a call is a sum, a mean or a product over indices, or the least or greatest of a family.</summary>
    public bool IsSum(CallNode call) => call switch
    {
        { Function.Key: "sum" or "mean" or "prod" } => _scope.Find(call.Function.Key) is null,
        { Function.Key: "min" or "max", Arguments: [NameNode { IsIndexed: false } name] } =>
            _scope.Find(call.Function.Key) is null && _scope.Find(name.Key)?.Shape is not null,
        _ => false,
    };

    /// <summary>The indices that a sum names before its term.</summary>
    public IndexVariable[] Summed(CallNode sum) => [.. sum.Arguments.SkipLast(1).Select(Find).OfType<IndexVariable>().Distinct()];

    /// <summary>The loop over the indices that the nodes use and do not sum over, in the order in which they appear.</summary>
    public Loop LoopOf(params IEnumerable<Node?> nodes)
    {
        if (_scope[SymbolKind.Index].Count == 0)
        {
            return Loop.Once;
        }

        var free = new List<IndexVariable>();
        foreach (var node in nodes.OfType<Node>())
        {
            Gather(node, [], free);
        }

        return free.Count == 0 ? Loop.Once : new Loop([.. free.Distinct()]);
    }

    /// <summary>Gives a loop's indices the values of a turn, and takes those of the loop before away.</summary>
    public void Enter(Loop loop, int turn)
    {
        if (loop != Current)
        {
            Array.ForEach(Current.Indices, index => index.Value = null);
            Current = loop;
        }

        loop.Set(turn);
    }

    public void Leave() => Enter(Loop.Once, 0);

    private void Gather(Node node, IndexVariable[] summed, List<IndexVariable> free)
    {
        if (Find(node) is { } index && Array.IndexOf(summed, index) < 0)
        {
            free.Add(index);
        }

        summed = node is CallNode call && IsSum(call) ? [.. summed, .. Summed(call)] : summed;
        foreach (var child in node.Children)
        {
            Gather(child, summed, free);
        }
    }

    private (IndexLabels? Labels, int First, int Count)? Numbered(RangeSyntax range)
    {
        if ((Bound(range.Low), Bound(range.High)) is not ({ } first, { } last))
        {
            return null;
        }

        var place = range.Low.Place.To(range.High.Place);
        if (last - first >= ModelLimits.IndexValues || Math.Max(-first, last) > FarthestBound)
        {
            throw new ModelTextException(
                place, $"This index passes the limit of {ModelLimits.IndexValues} values, none of them beyond 1e9.");
        }

        if (last < first)
        {
            _diagnostics.Error(place, FormattableString.Invariant($"An index counts upwards, but this is {first}..{last}."));
            return null;
        }

        var labels = new[] { range.Low, range.High }.OfType<NameNode>().Where(name => _scope.Find(name.Key) is null)
            .SelectMany(name => LabelsWith(name.Key)).FirstOrDefault();
        return (first >= 1 && last <= labels?.Names.Count ? labels : null, (int)first, (int)(last - first) + 1);
    }

    private double? Bound(Node node)
    {
        var value = Arithmetic.Of(node);
        if (double.IsInteger(value))
        {
            return value;
        }

        var culprit = double.IsNaN(value) ? Arithmetic.Culprit(node) : null;
        if (culprit is not null && _scope.Find(culprit.Key) is { Kind: SymbolKind.Parameter })
        {
            _diagnostics.Error(culprit.Place, $"A run can set the parameter '{culprit.Text}', but not the size of the model. "
                + $"Leave out the word 'param': {culprit.Text} = ...");
        }
        else if (culprit is not null && _scope.Find(culprit.Key) is null)
        {
            if (!_scope.IsExcused(culprit))
            {
                var line = $"{culprit.Text} = 10";
                _diagnostics.Error(culprit.Place, $"'{culprit.Text}' is not defined. Add a line such as {line}", line);
            }
        }
        else if (node is not FaultyNode)
        {
            _diagnostics.Error(node.Place, "An index ends at a whole number, which may be worked out from plain numbers.");
        }

        return null;
    }

    private (IndexLabels? Labels, int First, int Count)? Named(IndexStatement statement)
    {
        var (names, numbers) = (statement.Labels, new Dictionary<string, int>());
        foreach (var name in names)
        {
            if (!numbers.TryAdd(name.Key, numbers.Count + 1) || _scope.Find(name.Key)?.Kind == SymbolKind.Index)
            {
                _diagnostics.Error(name.Place, $"'{name.Text}' is already an index, or one of this index's names.");
                return null;
            }
        }

        if (names is [var only] && LabelsWith(only.Key).Count == 0 && _scope.Find(only.Key) is not null)
        {
            _diagnostics.Error(only.Place, $"An index takes a range, such as 1..{only.Text}, or a list of names.");
            return null;
        }

        // Neighbours in another list keep their numbers there: adult, old are 2 and 3 of young, adult, old.
        foreach (var whole in LabelsWith(names[0].Key))
        {
            var first = whole.NumberOf(names[0].Key)!.Value;
            if (names.Index().All(name => whole.NumberOf(name.Item.Key) == first + name.Index))
            {
                return (whole, first, names.Count);
            }
        }

        if (names.Index().FirstOrDefault(name => IsOtherNumber(name.Item.Text, name.Index + 1)) is (var place, { } misleading))
        {
            _diagnostics.Warn(misleading.Place, $"The name \"{misleading.Text}\" is this index's value {place + 1}, so "
                + $"[{misleading.Text}] is another element. For numbers, write a range such as 0..{names.Count - 1}; "
                + "or begin the names with a letter.");
        }

        var labels = new IndexLabels(statement.Indices[0].Text, [.. names.Select(name => name.Text)], numbers);
        foreach (var name in names)
        {
            _labels.TryAdd(name.Key, []);
            _labels[name.Key].Add(labels);
        }

        return (labels, 1, names.Count);

        bool IsOtherNumber(string name, int own) =>
            int.TryParse(name, out var number) && number != own && number >= 1 && number <= names.Count;
    }
}
