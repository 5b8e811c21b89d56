using System.Globalization;
using System.Text;
using Siru.Modeling.Expressions;

namespace Siru.Modeling.Syntax;

/// <summary>Writes a translated model as .siru text that reads back as the same model. Every product has its *.</summary>
internal static class SiruPrinter
{
    public static string Print(ModelSyntax model)
    {
        var text = new StringBuilder();
        Statement? last = null;
        foreach (var statement in model.Statements)
        {
            // A blank line between statements of different kinds, but none between a comment and what it is about.
            var isNewGroup = last is not null && last.GetType() != statement.GetType()
                && (last is not CommentStatement || statement.Place.Line <= last.Place.Line);
            text.Append(isNewGroup ? "\n" : "").Append(Print(statement).TrimEnd()).Append('\n');
            last = statement;
        }

        return text.ToString();
    }

    public static string Print(Node node) => Write(new StringBuilder(), node, Precedence.None).ToString();

    private static string Print(Statement statement) => statement switch
    {
        CommentStatement s => $"#{s.Text}",
        ParameterStatement s => $"param {s.Name.Text} = {Print(s.Value)}{Print(s.Range)}",
        InitialStatement s => $"{s.State.Text}(0) = {Print(s.Value)}{Print(s.Range)}",
        NoiseStatement s => $"noise {s.Name.Text}",
        HistoryStatement s => $"history {s.State.Text} = {Print(s.Value)}",
        EquationStatement { StepsAhead: > 0 } s => $"{s.State.Text}(t + {s.StepsAhead}) = {Print(s.Rate)}",
        EquationStatement s => $"{s.State.Text}' = {Print(s.Rate)}",
        QuantityStatement { Value: TableNode table } => $"table {table.Name} = {Print(table)}",
        QuantityStatement s => $"{s.Name.Text} = {Print(s.Value)}",
        FunctionStatement s => $"{s.Name.Text}({List(s.Arguments.Select(Print))}) = {Print(s.Body)}",
        EventStatement s => $"when {Print(s.Condition)}: {List(s.Assignments.Select(Print).Append(s.Stops ? "stop" : null))}",
        OutputStatement s => $"output {List(s.Columns.Select(Print))}",
        TimeStatement s => $"time {Print(s.Start)} to {Print(s.End)}{(s.Every is null ? "" : $" every {Print(s.Every)}")}",
        PresetStatement s => $"preset \"{s.Name}\": {List(s.Values.Select(Print).Append(s.Time is null ? null : Print(s.Time)))}",
        PanelStatement s => $"{Keyword(s.Kind)} {List(s.Variables.Select(axis => axis.Variable.Text + Print(axis.Range)))}",
        _ => throw new ArgumentOutOfRangeException(nameof(statement), statement, "No translation makes this statement."),
    };

    private static string Print(TableNode table) =>
        string.Join(",\n    ", table.Corners.Select(corner => $"({Print(corner.X)}, {Print(corner.Y)})").Chunk(4).Select(List))
        + table.Interpolation switch { Interpolation.Steps => " steps", Interpolation.Smooth => " smooth", _ => "" };

    private static string Keyword(PanelKind kind) =>
        kind switch { PanelKind.TimeCurves => "plot", PanelKind.PhasePlane => "phase", _ => "portrait" };

    private static string List(IEnumerable<string?> items) => string.Join(", ", items.OfType<string>());

    private static string Print(AssignmentSyntax assignment) => $"{assignment.Target.Text} = {Print(assignment.Value)}";

    private static string Print(RangeSyntax? range) => range is null ? "" : $" in [{Print(range.Low)}, {Print(range.High)}]";

    /// <summary>Writes a node, in brackets unless it binds more tightly than <paramref name="around"/>.</summary>
    private static StringBuilder Write(StringBuilder text, Node node, Precedence around)
    {
        if (PrecedenceOf(node) <= around)
        {
            return Write(text.Append('('), node, Precedence.None).Append(')');
        }

        switch (node)
        {
            case NumberNode number:
                var digits = number.Value.ToString(CultureInfo.InvariantCulture);
                return text.Append(digits.Replace("E+", "e").Replace("E-0", "e-").Replace('E', 'e'));
            case UnaryNode unary:
                return Write(text.Append(Symbol(unary.Operator)), unary.Operand,
                    unary.Operator == Operator.Not ? Precedence.Power : Precedence.Sign);
            case ValueAtNode valueAt:
                return WriteCall(text, valueAt.Target, [valueAt.Time ?? new NumberNode(node.Place, 0)]);
            case CallNode call:
                return WriteCall(text, call.Function, call.Arguments);
            case ChainNode chain:
                Write(text, chain.First, chain.Precedence);
                foreach (var (op, operand) in chain.Links)
                {
                    Write(text.Append(Symbol(op)), operand, chain.Precedence);
                }

                return text;
            default:
                return text.Append(((NameNode)node).Text);
        }
    }

    private static StringBuilder WriteCall(StringBuilder text, NameNode name, IReadOnlyList<Node> arguments)
    {
        text.Append(name.Text);
        for (var i = 0; i < arguments.Count; i++)
        {
            Write(text.Append(i == 0 ? "(" : ", "), arguments[i], Precedence.None);
        }

        return text.Append(')');
    }

    private static Precedence? PrecedenceOf(Node node) => node switch
    {
        ChainNode chain => chain.Precedence,
        UnaryNode unary => unary.Operator.Precedence(),
        NumberNode number when double.IsNegative(number.Value) => Precedence.Sign,
        _ => null,
    };

    private static string Symbol(Operator op) => op switch
    {
        Operator.Or => " or ",
        Operator.And => " and ",
        Operator.Not => "not ",
        Operator.Less => " < ",
        Operator.LessOrEqual => " <= ",
        Operator.Greater => " > ",
        Operator.GreaterOrEqual => " >= ",
        Operator.Equal => " == ",
        Operator.NotEqual => " != ",
        Operator.Add => " + ",
        Operator.Subtract => " - ",
        Operator.Multiply => "*",
        Operator.Divide => "/",
        Operator.Negate => "-",
        _ => "^",
    };
}
