using Siru.Modeling.Syntax;

namespace Siru.Modeling.Binding;

/// <summary>The names that a model declares, and what is said about a name that is declared twice or not at all.</summary>
internal sealed class Scope
{
    private readonly Dictionary<string, Symbol> _symbols = [];
    private readonly List<Symbol>[] _byKind = [[], [], [], [], [], []];
    private readonly HashSet<string> _excused = [];
    private readonly DiagnosticBag _diagnostics;

    public Scope(IReadOnlyList<Statement> statements, DiagnosticBag diagnostics)
    {
        _diagnostics = diagnostics;
        var families = statements.SelectMany(StatesOf).Where(state => state.IsIndexed).Select(state => state.Key).ToHashSet();
        var isBoundary = statements.ToLookup(
            statement => statement is QuantityStatement { Name.IsIndexed: true } edge && families.Contains(edge.Name.Key));
        foreach (var statement in isBoundary[false])
        {
            Declare(statement);
        }

        foreach (var edge in isBoundary[true].Cast<QuantityStatement>())
        {
            if (Find(edge.Name.Key) is { Kind: SymbolKind.State, Name.IsIndexed: true } state)
            {
                state.Boundary ??= new Symbol(edge.Name, SymbolKind.Quantity, edge);
                state.Boundary.Definitions.Add(new Definition(edge, edge.Name, edge.Value));
            }
        }
    }

    /// <summary>The arguments of the function that is being bound, which hide other names.</summary>
    public Dictionary<string, int> Arguments { get; set; } = [];

    /// <summary>The states, the quantities and the functions: all that has a body which others may use.</summary>
    public IEnumerable<Symbol> Defined =>
        this[SymbolKind.State].Concat(this[SymbolKind.Quantity]).Concat(this[SymbolKind.Function])
        .Concat(this[SymbolKind.State].Select(state => state.Boundary).OfType<Symbol>());

    public List<Symbol> this[SymbolKind kind] => _byKind[(int)kind];

    public Symbol? Find(string key) => _symbols.GetValueOrDefault(key);

    /// <summary>The state whose rate a name such as x' stands for, where it is not a state itself.</summary>
    public Symbol? FindRate(string key) =>
        key.EndsWith('\'') && Find(key[..^1]) is { Kind: SymbolKind.State } state ? state : null;

    /// <summary>
    /// Whether the name stands in a statement that could not be read, so that more errors about it would be noise.
    /// </summary>
    public bool IsExcused(NameNode name) => _excused.Contains(name.Key.TrimEnd('\''));

    /// <summary>The symbol, if it is of one of the given kinds. Otherwise the error ends with <paramref name="rule"/>.</summary>
    public Symbol? Require(NameNode name, string rule, params SymbolKind[] kinds)
    {
        var symbol = Find(name.Key);
        if (symbol is not null && kinds.Contains(symbol.Kind))
        {
            return symbol;
        }

        if (symbol is not null)
        {
            _diagnostics.Error(name.Place, $"'{name.Text}' is {symbol.Noun}. {rule}");
        }
        else if (!IsExcused(name) && !_diagnostics.IsFull)
        {
            var hint = Suggestions.Hint(name.Text, kinds.SelectMany(kind => this[kind]).Select(known => known.Name.Text));
            _diagnostics.Error(name.Place, $"'{name.Text}' is not defined.{(hint.Length > 0 ? hint : " " + rule)}");
        }

        return null;
    }

    /// <summary>Reports a name in an expression that is nothing, with the likeliest remedy.</summary>
    public void ReportUnknown(NameNode name, IEnumerable<string> others, bool isValue)
    {
        if (IsExcused(name) || _diagnostics.IsFull)
        {
            return;
        }

        var hint = Suggestions.Hint(name.Text, _symbols.Values.Select(symbol => symbol.Name.Text).Concat(others));
        var line = isValue && !name.Key.EndsWith('\'') ? $"param {name.Text} = 1" : "";
        if (Names.Factors(name.Text, key => key is NameNode.Time or "pi" || Find(key) is not null) is { Count: > 1 } factors)
        {
            hint = $" For a product, write {string.Join('*', factors)}.{(name.Text.Length > 3 ? hint : "")}";
            line = "";
        }
        else if (name.Text.Split('_', 2) is [var stem, var part] && Find(stem) is { Name.IsIndexed: true })
        {
            (hint, line) = ($" An element is written {stem}[{part}].", "");
        }
        else if (name.Text is [_, .., '_'])
        {
            (hint, line) = ($" A map is written {name.Text[..^1]}(t + 1) = ..., with {name.Text[..^1]}(t - 1) for the past.", "");
        }
        else if (name.Key is [.. var state, '0'] && Find(state.TrimEnd('_')) is { Kind: SymbolKind.State } initial)
        {
            hint = $" The initial value of {initial.Name.Text} is written {initial.Name.Text}(0).";
        }

        _diagnostics.Error(name.Place, $"'{name.Text}' is not defined.{hint}", line);
    }

    private static IEnumerable<NameNode> StatesOf(Statement statement) =>
        statement switch { EquationStatement equation => [equation.State], FlowStatement flow => flow.States, _ => [] };

    private void Declare(Statement statement)
    {
        switch (statement)
        {
            case ParameterStatement parameter:
                Add(parameter.Name, SymbolKind.Parameter, statement, parameter.Value);
                break;
            case QuantityStatement quantity:
                Add(quantity.Name, SymbolKind.Quantity, statement, quantity.Value);
                break;
            case NoiseStatement noise:
                Add(noise.Name, SymbolKind.Noise, statement, noise.Name);
                break;
            case FunctionStatement function:
                Add(function.Name, SymbolKind.Function, statement, function.Body);
                break;
            case EquationStatement equation:
                Add(equation.State, SymbolKind.State, statement, equation.Rate);
                break;
            case FlowStatement flow:
                foreach (var state in flow.States)
                {
                    Add(state, SymbolKind.State, statement, flow.Rate);
                }

                break;
            case IndexStatement index:
                foreach (var name in index.Indices)
                {
                    Add(name, SymbolKind.Index, statement, name);
                }

                break;
            case FaultyStatement faulty:
                // With dx/dt on the left, the state's name follows a d.
                _excused.UnionWith(
                    faulty.Names.SelectMany(name => name.Key is ['d', .. var rest] ? [name.Key, rest] : new[] { name.Key }));
                break;
        }
    }

    private void Add(NameNode name, SymbolKind kind, Statement declaration, Node body)
    {
        if (Objection(name, kind, declaration) is { } objection)
        {
            _diagnostics.Error(name.Place, objection);
            _excused.Add(name.Key);
            return;
        }

        if (Find(name.Key) is not { } symbol)
        {
            this[kind].Add(symbol = _symbols[name.Key] = new Symbol(name, kind, declaration));
        }

        symbol.Definitions.Add(new Definition(declaration, name, body));
    }

    private string? Objection(NameNode name, SymbolKind kind, Statement declaration)
    {
        if (name.Key == NameNode.Time)
        {
            return "'t' is the time, and cannot be defined. Set its span with: time 0 to 50";
        }

        if (name.Key.EndsWith('\'') && declaration is not EquationStatement)
        {
            return $"A prime marks a derivative, so '{name.Text}' cannot be defined here.";
        }

        if (name.Subscripts.Count > (kind == SymbolKind.Index ? 0 : ModelLimits.Subscripts))
        {
            return $"An index has no subscripts, and any other name has a limit of {ModelLimits.Subscripts}.";
        }

        if (Find(name.Key) is not { } first)
        {
            return null;
        }

        var (rank, isAlike) = (first.Name.Subscripts.Count, first.Declaration.GetType() == declaration.GetType());
        if (isAlike && name.Subscripts.Count == rank && (rank > 0 || first.HasFlows))
        {
            return null;
        }

        var where = $"on line {first.Name.Place.Line}{(first.Name.Text == name.Text ? "" : $", spelt {first.Name.Text}")}";
        return (first.Declaration, declaration) switch
        {
            _ when isAlike && name.Subscripts.Count != rank =>
                $"'{name.Text}' has {Wording.Count(rank, "subscript")} {where}, but {name.Subscripts.Count} here.",
            (ParameterStatement, QuantityStatement) when rank > 0 && name.IsIndexed =>
                $"'{name.Text}' is a parameter, {where}. Start this line with 'param' too.",
            (FlowStatement, EquationStatement) or (EquationStatement, FlowStatement) =>
                $"'{name.Text}' has both flows and an equation (the other is {where}). Give it one or the other.",
            (EquationStatement, EquationStatement) => $"'{name.Text}' already has an equation, {where}.",
            (_, QuantityStatement { IsFunctionOfTime: true }) when first.Kind == SymbolKind.State =>
                $"'{name.Text}' is already a state, {where}. Its past is written: history {name.Text} = ...",
            _ when first.Kind == SymbolKind.State && kind == SymbolKind.Quantity =>
                $"'{name.Text}' is already a state, {where}. Its initial value is written {name.Text}(0) = ...",
            _ => $"'{name.Text}' is already {first.Noun}, {where}.",
        };
    }
}
