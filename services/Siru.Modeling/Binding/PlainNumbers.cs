using Siru.Modeling.Syntax;

namespace Siru.Modeling.Binding;

/// <summary>
/// Definitions such as r = 1, which a run may set as it would a parameter. One is read as a parameter only for a run that does
/// set it. Otherwise it folds into the expressions, where a zero takes a whole term or a delay with it.
/// </summary>
internal static class PlainNumbers
{
    /// <summary>Those that can be set. The span, presets, indices and corners are fixed once read, with their numbers.</summary>
    public static List<QuantityStatement> In(ModelSyntax syntax)
    {
        var statements = syntax.Statements;
        var bodies = statements.OfType<QuantityStatement>().Select(quantity => (quantity.Name.Key, Body: quantity.Value))
            .Concat(statements.OfType<FunctionStatement>().Select(function => (function.Name.Key, function.Body)))
            .ToLookup(definition => definition.Key, definition => definition.Body);
        var waiting = new Stack<Node>(statements.SelectMany(SettingsIn).OfType<Node>().Concat(syntax.Selectors));
        var settled = new HashSet<string>();
        while (waiting.TryPop(out var node))
        {
            var names = node.Descendants().Select(part => part as NameNode ?? (part as CallNode)?.Function).OfType<NameNode>();
            foreach (var body in names.Where(name => settled.Add(name.Key)).SelectMany(name => bodies[name.Key]))
            {
                waiting.Push(body);
            }
        }

        return [.. statements.OfType<QuantityStatement>()
            .Where(quantity => quantity is { IsFunctionOfTime: false, Name.IsIndexed: false } && IsNumber(quantity.Value)
                && !settled.Contains(quantity.Name.Key))];
    }

    public static List<Statement> AsParameters(IReadOnlyList<Statement> statements, IEnumerable<QuantityStatement> numbers)
    {
        var chosen = numbers.ToHashSet(ReferenceEqualityComparer.Instance);
        return [.. statements.Select(statement => statement is QuantityStatement number && chosen.Contains(number)
            ? new ParameterStatement(number.Name, number.Value, Label: number.Label) { Display = number.Display }
            : statement)];
    }

    private static bool IsNumber(Node value) =>
        value.Descendants().TrueForAll(node => node is NumberNode or UnaryNode or ChainNode);

    private static IEnumerable<Node?> SettingsIn(Statement? statement) => statement switch
    {
        TimeStatement time => [time.Start, time.End, time.Every],
        PresetStatement preset => preset.Values.Select(assignment => assignment.Value).Concat(SettingsIn(preset.Time)),
        IndexStatement index => [index.Range?.Low, index.Range?.High],
        QuantityStatement { Value: TableNode table } =>
            TableBinder.TakesParameters(table) ? table.Corners.Select(corner => corner.X) : table.Children,
        _ => [],
    };
}
