using Siru.Modeling.Syntax;

namespace Siru.Modeling.Parsing;

/// <summary>Warns where the rules of precedence give one reading and the writer may well have meant another.</summary>
internal sealed class OperatorDoubts(TokenCursor tokens, Vocabulary vocabulary, DiagnosticBag diagnostics)
{
    /// <summary>Looks at a product so far, when the next factor follows with no sign.</summary>
    public void BeforeBareFactor(Node first, List<Link> links)
    {
        var (last, next, factor) = (tokens.Previous, tokens.Current, LastFactor(first, links));
        var isFraction = links.Count == 1 && first is NumberNode or UnaryNode { Operand: NumberNode } && factor is NumberNode;
        var joinsName = !next.FollowsSpace && (next.Kind == TokenKind.Name || last.Kind == TokenKind.Name);
        if (links is [.., { Operator: Operator.Divide }] && !(next.FollowsSpace && (isFraction || last.Kind == TokenKind.Close)))
        {
            diagnostics.Warn(next.Place, "This factor multiplies the whole fraction: a/b c is read as (a/b)*c. "
                + "Write * to say so, or a/(b c) to divide by it.");
        }
        else if (factor is ChainNode { Precedence: Precedence.Power } power && last.Kind is TokenKind.Name or TokenKind.Number
            && (power.First is NameNode { Key: "e" } || joinsName))
        {
            diagnostics.Warn(
                next.Place, "This factor is not in the exponent: a^2x is read as (a^2)*x. Write * to say so, or a^(2x).");
        }
        else if (last.Kind == TokenKind.Number && !next.FollowsSpace && last.Text.AsSpan().IndexOfAny('e', 'E') is > 0 and var i
            && vocabulary.Declares(last.Text[i..(i + 1)]))
        {
            diagnostics.Warn(
                last.Place, $"{last.Written} is read as one number, with no '{last.Text[i]}' in it. Write * to say so.");
        }
    }

    /// <summary>The same when * or / follows an exponent that has no brackets, and may have been meant to carry it on.</summary>
    public void AfterBareExponent(Node first, List<Link> links)
    {
        var (sign, after) = (tokens.Current, tokens.Peek(1));
        if (sign.FollowsSpace
            || LastFactor(first, links) is not ChainNode { Precedence: Precedence.Power, Links: [var (_, exponent)] } power)
        {
            return;
        }

        // x^3/3 and x^2/2 are what they seem. Nobody means x^1, and few mean a third of a square.
        var size = exponent is UnaryNode signed ? signed.Operand : exponent;
        var isDoubtful = size is NumberNode { Value: var top }
            ? sign.Operator == Operator.Divide && (top == 1 || (top, after.Value) is (2, 3) or (3, 2) or (3, 4) or (4, 3))
            : power.First is NumberNode or NameNode { Key: "e" }
                && (size != exponent || (sign.Operator == Operator.Divide && size is NameNode));
        if (isDoubtful)
        {
            diagnostics.Warn(sign.Place, $"The exponent ends here: a^b{sign.Text}c is read as (a^b){sign.Text}c. "
                + $"Put spaces round the {sign.Text} to say so, or write a^(b{sign.Text}c).");
        }
    }

    public void AtPower(Node basis, Node exponent)
    {
        if (basis is NameNode { Key: "e" } && vocabulary.Declares("e")
            && exponent is not (NumberNode or UnaryNode { Operand: NumberNode }))
        {
            diagnostics.Warn(
                basis.Place, "This is a power of the model's own 'e'. Write pow(e, x) to say so, or exp(x) for 2.718...^x.");
        }
    }

    /// <summary>Looks at an operand of 'and' or 'or'.</summary>
    public void AtCondition(Node operand)
    {
        if (operand is NumberNode { Value: not (0 or 1) })
        {
            diagnostics.Warn(operand.Place, "A number counts as true. Write each comparison in full: t == 5 or t == 10.");
        }
    }

    /// <summary>Looks at a number that follows a comma. In min and max, 1,000 is two arguments.</summary>
    public void AfterComma()
    {
        if (tokens.Current is { Kind: TokenKind.Number, FollowsSpace: false, Text: ['0', >= '0' and <= '9', ..] })
        {
            diagnostics.Warn(tokens.Current.Place, "This is read as an argument of its own. A number has no commas in it.");
        }
    }

    private static Node LastFactor(Node first, List<Link> links) =>
        (links.Count > 0 ? links[^1].Operand : first) is var last && last is UnaryNode signed ? signed.Operand : last;
}
