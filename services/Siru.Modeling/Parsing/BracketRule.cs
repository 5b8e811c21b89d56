using Siru.Modeling.Binding;
using Siru.Modeling.Syntax;

namespace Siru.Modeling.Parsing;

/// <summary>Decides what a name followed by brackets means: a call, a value at another time, or a product.</summary>
internal sealed class BracketRule(Vocabulary vocabulary, DiagnosticBag diagnostics)
{
    /// <summary>The call or the value at another time, or null for a product.</summary>
    /// <param name="name">The name.</param>
    /// <param name="arguments">What the brackets hold.</param>
    /// <param name="place">The place of the whole.</param>
    /// <param name="isSpaced">Whether a space comes before the brackets.</param>
    /// <param name="usesTime">Whether they hold a t of their own. The t in x(1 - x(t - 1)) belongs to the inner ones.</param>
    public Node? Read(NameNode name, List<Node> arguments, Place place, bool isSpaced, bool usesTime)
    {
        var role = vocabulary.RoleOf(name.Key);
        if (role is NameRole.Undeclared or NameRole.Function || arguments.Count != 1)
        {
            return new CallNode(place, name, arguments);
        }

        var inside = arguments[0];
        var result = role switch
        {
            NameRole.FunctionOfTime or NameRole.Varying when inside is NumberNode { Value: 0 } =>
                new ValueAtNode(place, name, null),
            NameRole.FunctionOfTime => new ValueAtNode(place, name, inside),
            NameRole.Varying => AfterVarying(name, inside, place, isSpaced, usesTime),
            NameRole.Fixed => AfterFixed(name, inside, place, isSpaced),
            _ => null,
        };
        if (result is null && !isSpaced && BuiltIns.Find(name.Key) is { Fewest: 1 })
        {
            diagnostics.Warn(place, $"This model has its own '{name.Text}', so this is read as a product, not as the function.");
        }

        return result;
    }

    private ValueAtNode? AfterVarying(NameNode name, Node inside, Place place, bool isSpaced, bool usesTime)
    {
        var x = name.Text;
        if (AddsTime(inside))
        {
            if (isSpaced && inside is not NameNode)
            {
                diagnostics.Warn(
                    place, $"This is read as {x} at an earlier time. Remove the space, or write {x}*(...) for a product.");
            }

            return new ValueAtNode(place, name, inside);
        }

        if (isSpaced || !usesTime)
        {
            if (inside is NumberNode or UnaryNode { Operand: NumberNode })
            {
                diagnostics.Warn(
                    place, $"This is read as {x} times a number, not as {x} at that time. Write {x}*(...) to say so.");
            }

            return null;
        }

        var remedy = $"Write {x}*(...) for a product, or {x}(t - lag) for a delay.";
        if (inside is ChainNode { Precedence: Precedence.Sum })
        {
            throw new ModelTextException(place, $"This could be a product, or {x} at another time. {remedy}");
        }

        diagnostics.Warn(place, $"This is read as {x} at the time in the brackets. {remedy}");
        return new ValueAtNode(place, name, inside);
    }

    private Node? AfterFixed(NameNode name, Node inside, Place place, bool isSpaced)
    {
        var k = name.Text;
        if (IsTime(inside) || inside is NumberNode { Value: 0 })
        {
            throw new ModelTextException(place, $"'{k}' does not change in time. Write {k} alone, or {k}*(...) for a product.");
        }

        if (!isSpaced && AddsTime(inside))
        {
            diagnostics.Warn(place, $"'{k}' cannot be delayed, so this is read as a product. Write {k}*(...) to say so.");
        }

        return null;
    }

    private static bool IsTime(Node node) => node is NameNode { Key: NameNode.Time };

    /// <summary>Whether the expression is t, or a sum with + t among its terms.</summary>
    private static bool AddsTime(Node node) => IsTime(node)
        || (node is ChainNode { Precedence: Precedence.Sum } sum
            && (AddsTime(sum.First) || sum.Links.Any(link => link.Operator == Operator.Add && AddsTime(link.Operand))));
}
