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
    /// <param name="open">The opening bracket.</param>
    /// <param name="usesTime">Whether they hold a t of their own. The t in x(1 - x(t - 1)) belongs to the inner ones.</param>
    public Node? Read(NameNode name, List<Node> arguments, Place place, Token open, bool usesTime)
    {
        var role = vocabulary.RoleOf(name.Key);
        if (role is NameRole.Undeclared or NameRole.Function || arguments.Count != 1)
        {
            // In if(i < m, u[i + 1], 0), m decides which elements are used.
            if (vocabulary.HasIndices && name.Key == "if" && arguments is [var condition, _, _]
                && OwnNames(condition).Any(used => vocabulary.IsIndex(used.Key)) && arguments.Exists(HasShiftedElement))
            {
                vocabulary.Selectors.Add(condition);
            }

            return new CallNode(place, name, arguments);
        }

        var (inside, isSpaced) = (arguments[0], open.FollowsSpace);
        var result = role switch
        {
            NameRole.Table => AfterTable(name, inside, place, isSpaced),
            NameRole.FunctionOfTime or NameRole.Varying when inside is NumberNode { Value: 0 } =>
                new ValueAtNode(place, name, null),
            NameRole.FunctionOfTime => AfterFunctionOfTime(name, inside, place, isSpaced),
            NameRole.Varying => AfterVarying(name, inside, place, isSpaced, usesTime),
            NameRole.Fixed => AfterFixed(name, inside, place, isSpaced),
            _ => null,
        };
        if (result is null && !isSpaced && BuiltIns.Find(name.Key) is { Fewest: 1 })
        {
            diagnostics.Warn(place, $"This model has its own '{name.Text}', so this is read as a product, not as the function.");
        }
        else if (result is null && !isSpaced && role != NameRole.BuiltIn && LooksLikeArgument(inside, role, open))
        {
            diagnostics.Warn(place, $"'{name.Text}' is not a function, so this is read as a product. Write {name.Text}*(...) to "
                + $"say so. A function is defined with its argument: {name.Text}(u) = ...");
        }

        return result;
    }

    private static bool HasShiftedElement(Node node) =>
        node.Descendants().Exists(part => part is NameNode name && name.Subscripts.Any(subscript => subscript is ChainNode));

    // A product needs no brackets round one name or number, but for a concentration, [A].
    private static bool LooksLikeArgument(Node inside, NameRole role, Token open) => inside switch
    {
        NameNode or UnaryNode { Operand: NameNode } => open.Text == "(",
        NumberNode => role == NameRole.Fixed,
        _ => false,
    };

    private ValueAtNode AfterTable(NameNode name, Node inside, Place place, bool isSpaced)
    {
        if (isSpaced && !IsTime(inside))
        {
            diagnostics.Warn(place, $"This is read as the value of {name.Text} at what is in the brackets. Remove the space, "
                + $"or write {name.Text}*(...) for a product.");
        }
        else if (inside is ChainNode { Precedence: Precedence.Sum, First: NumberNode { Value: 1 } } && NamesAState(inside))
        {
            diagnostics.Warn(place, $"This is read as the value of {name.Text} at what is in the brackets. Write "
                + $"{name.Text}*(...) for a product, or else give what is in them a name of its own.");
        }

        return new ValueAtNode(place, name, inside);
    }

    private ValueAtNode AfterFunctionOfTime(NameNode name, Node inside, Place place, bool isSpaced)
    {
        var f = name.Text;
        if (AddsTime(inside))
        {
            WarnOfDoubtfulDelay(f, inside, place, isSpaced);
        }
        else if (isSpaced || inside is ChainNode { Precedence: Precedence.Sum } || NamesAState(inside))
        {
            diagnostics.Warn(place, $"This is read as {f} at the time in the brackets. Write {f}*(...) or {f}(t)(...) for a "
                + $"product. To say that it is a call, define {f} with another argument: {f}(u) = ...");
        }

        return new ValueAtNode(place, name, inside);
    }

    private void WarnOfDoubtfulDelay(string x, Node time, Place place, bool isSpaced)
    {
        // A lag of numbers and parameters is the manual's delay. But t - y and t - t^2 are as likely the factor of a product.
        if (time is not NameNode && (NamesAState(time) || time.Children.All(term => OwnNames(term).Any(IsTime))))
        {
            diagnostics.Warn(place, $"This is read as {x} at an earlier time, with a lag that varies. Write {x}*(...) for a "
                + $"product. To say that it is a delay, name the lag: lag = ... and {x}(t - lag).");
        }
        else if (time is not NameNode && isSpaced)
        {
            diagnostics.Warn(
                place, $"This is read as {x} at an earlier time. Remove the space, or write {x}*(...) for a product.");
        }
    }

    private bool NamesAState(Node node) => OwnNames(node).Any(name => vocabulary.IsState(name.Key));

    // Whoever writes y(t) inside the brackets is using them for times already.
    private static IEnumerable<NameNode> OwnNames(Node node) => node.Descendants(part => part is ValueAtNode).OfType<NameNode>();

    private ValueAtNode? AfterVarying(NameNode name, Node inside, Place place, bool isSpaced, bool usesTime)
    {
        var x = name.Text;
        if (AddsTime(inside))
        {
            WarnOfDoubtfulDelay(x, inside, place, isSpaced);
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
