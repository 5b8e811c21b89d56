using Siru.Modeling.Syntax;

namespace Siru.Modeling.Parsing;

internal enum NameRole
{
    Undeclared,

    /// <summary>t, pi or e.</summary>
    BuiltIn,

    /// <summary>A parameter, an index, or a function's argument.</summary>
    Fixed,

    /// <summary>A state or a named quantity, which can be delayed.</summary>
    Varying,
    FunctionOfTime,
    Table,
    Function,
}

/// <summary>What each name in a file is. The parser needs it, since x(...) may be a call, a delay or a product.</summary>
internal sealed class Vocabulary
{
    private readonly Dictionary<string, int> _roles = [];
    private readonly HashSet<string> _states = [];
    private readonly HashSet<string> _indices = [];
    private readonly Dictionary<string, int> _ranks = [];
    private HashSet<string> _arguments = [];

    public Vocabulary(IEnumerable<Statement> statements)
    {
        foreach (var statement in statements)
        {
            switch (statement)
            {
                case ParameterStatement parameter:
                    Declare(parameter.Name, NameRole.Fixed);
                    break;
                case IndexStatement index:
                    foreach (var name in index.Indices)
                    {
                        Declare(name, NameRole.Fixed);
                        _indices.Add(name.Key);
                    }

                    break;
                case QuantityStatement { Value: TableNode } table:
                    Declare(table.Name, NameRole.Table);
                    break;
                case QuantityStatement quantity:
                    Declare(quantity.Name, quantity.IsFunctionOfTime ? NameRole.FunctionOfTime : NameRole.Varying);
                    break;
                case NoiseStatement noise:
                    Declare(noise.Name, NameRole.Varying);
                    break;
                case FunctionStatement function:
                    Declare(function.Name, NameRole.Function);
                    break;
                case EquationStatement equation:
                    DeclareState(equation.State);
                    break;
                case FlowStatement flow:
                    foreach (var state in flow.States)
                    {
                        DeclareState(state);
                    }

                    break;
            }
        }
    }

    /// <summary>Gathers <see cref="ModelSyntax.Selectors"/> as the text is read.</summary>
    public List<Node> Selectors { get; } = [];

    /// <summary>Gathers the names of the files that the text asks for.</summary>
    public required ICollection<string> Files { get; init; }

    public bool HasIndices => _indices.Count > 0;

    public bool IsIndex(string key) => _indices.Contains(key);

    /// <summary>How many subscripts the name is declared with.</summary>
    public int RankOf(string key) => _ranks.GetValueOrDefault(key.TrimEnd('\''));

    /// <summary>Sets the arguments of the function being read, which hide other names.</summary>
    public void SetArguments(IReadOnlyList<NameNode> arguments) => _arguments = [.. arguments.Select(argument => argument.Key)];

    public bool Declares(string key) => RoleOf(key) > NameRole.BuiltIn;

    public bool IsState(string key) => RoleOf(key) == NameRole.Varying && _states.Contains(key);

    public NameRole RoleOf(string key) =>
        key == NameNode.Time ? NameRole.BuiltIn
        : _arguments.Contains(key) ? NameRole.Fixed
        : _roles.TryGetValue(key.TrimEnd('\''), out var role) ? (NameRole)role
        : key is "pi" or "e" ? NameRole.BuiltIn
        : NameRole.Undeclared;

    private void Declare(NameNode name, NameRole role)
    {
        _roles.TryAdd(name.Key, (int)role);
        if (name.IsIndexed)
        {
            _ranks.TryAdd(name.Key, name.Subscripts.Count);
        }
    }

    private void DeclareState(NameNode name)
    {
        Declare(name, NameRole.Varying);
        _states.Add(name.Key);
    }
}
