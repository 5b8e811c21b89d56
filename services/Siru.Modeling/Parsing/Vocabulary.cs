using Siru.Modeling.Syntax;

namespace Siru.Modeling.Parsing;

internal enum NameRole
{
    Undeclared,

    /// <summary>t, pi or e.</summary>
    BuiltIn,

    /// <summary>A parameter, or a function's argument.</summary>
    Fixed,

    /// <summary>A state or a named quantity, which can be delayed.</summary>
    Varying,
    FunctionOfTime,
    Function,
}

/// <summary>What each name in a file is. The parser needs it, since x(...) may be a call, a delay or a product.</summary>
internal sealed class Vocabulary
{
    private readonly Dictionary<string, int> _roles = [];
    private readonly HashSet<string> _states = [];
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
                case QuantityStatement quantity:
                    Declare(quantity.Name, quantity.IsFunctionOfTime ? NameRole.FunctionOfTime : NameRole.Varying);
                    break;
                case FunctionStatement function:
                    Declare(function.Name, NameRole.Function);
                    break;
                case EquationStatement equation:
                    DeclareState(equation.State);
                    break;
                case FlowStatement flow:
                    DeclareState(flow.From);
                    DeclareState(flow.To);
                    break;
            }
        }
    }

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

    private void Declare(NameNode name, NameRole role) => _roles.TryAdd(name.Key, (int)role);

    private void DeclareState(NameNode? name)
    {
        if (name is not null)
        {
            Declare(name, NameRole.Varying);
            _states.Add(name.Key);
        }
    }
}
