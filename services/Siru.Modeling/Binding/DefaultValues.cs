using Siru.Modeling.Expressions;

namespace Siru.Modeling.Binding;

/// <summary>Works out what expressions of parameters and initial values come to when nothing is set.</summary>
/// <param name="graph">The graph that they are in.</param>
/// <param name="startTime">What t is.</param>
/// <param name="definitionOf">The expression that a parameter's or an initial value's leaf stands for.</param>
/// <param name="onCycle">Is given the leaves that are defined in terms of each other.</param>
/// <param name="diagnostics">After an error, no limit is looked for where a value is 0/0.</param>
internal sealed class DefaultValues(
    ExprGraph graph,
    double startTime,
    Func<Expr, Expr> definitionOf,
    Action<IEnumerable<Expr>> onCycle,
    DiagnosticBag diagnostics)
{
    private const int Done = int.MaxValue;

    private readonly List<Expr> _path = [];

    // By a node's Id: its value, and one more than the number of its needs that have been looked at.
    private double[] _values = [];
    private int[] _progress = [];

    public double Of(Expr root)
    {
        if (_values.Length < graph.Count)
        {
            Array.Resize(ref _values, graph.Count + (graph.Count / 2));
            Array.Resize(ref _progress, _values.Length);
        }

        for (Enter(root); _path.Count > 0;)
        {
            var node = _path[^1];
            var (next, isInput) = (_progress[node.Id]++ - 1, node.Op is Op.Parameter or Op.Initial);
            if (next < (isInput ? 1 : node.Args.Length))
            {
                Enter(isInput ? definitionOf(node) : node.Args[next]);
                continue;
            }

            (_values[node.Id], _progress[node.Id]) = (Evaluate(node), Done);
            _path.RemoveAt(_path.Count - 1);
        }

        return _values[root.Id];
    }

    private void Enter(Expr node)
    {
        if (_progress[node.Id] == 0)
        {
            _progress[node.Id] = 1;
            _path.Add(node);
        }
        else if (_progress[node.Id] != Done && !diagnostics.IsFull)
        {
            onCycle(_path.Skip(_path.LastIndexOf(node)).Where(step => step.Op is Op.Parameter or Op.Initial));
        }
    }

    private double Evaluate(Expr node) => node.Op switch
    {
        Op.Constant => node.Value,
        Op.Time => startTime,
        Op.Symbol => double.NaN,
        Op.Parameter or Op.Initial => OrItsLimit(definitionOf(node)),
        Op.If => Known(node.Args[Known(node.Args[0]) != 0 ? 1 : 2]),
        _ => node.Apply(Known(node.Args[0]), Known(node.Args[^1])),
    };

    private double Known(Expr node) => node.Id < _progress.Length && _progress[node.Id] == Done ? _values[node.Id] : double.NaN;

    private double OrItsLimit(Expr value) => double.IsFinite(Known(value)) || diagnostics.HasErrors
        ? Known(value)
        : RemovableSingularities.Evaluate(value, leaf => Known(graph.Rewrite([leaf])[0]));
}
