using Siru.Modeling.Syntax;

namespace Siru.Modeling.Parsing;

/// <summary>The ways to write a derivative on the left of an equation: x', x'(t), dx/dt, d/dt x, x'' and d²x/dt².</summary>
internal static class DerivativeNotation
{
    /// <summary>The state's name with a prime for each order, or null if the tokens are no derivative.</summary>
    public static string? Read(List<Token> left)
    {
        if (left is not [{ Kind: TokenKind.Name } first, ..])
        {
            return null;
        }

        if (first.Text.EndsWith('\''))
        {
            return left is [_] or [_, { Text: "(" }, { Text: NameNode.Time }, { Text: ")" }] ? first.Text : null;
        }

        var text = string.Concat(left.Select(token => token.Text)).Replace("(t)", "").Replace("(", "").Replace(")", "");
        if (text.Split('/') is not [['d', .. var above], ['d', 't', .. var below]])
        {
            return null;
        }

        var order = 1;
        if (above is ['^', >= '1' and <= '9', ..] && below.StartsWith(above[..2], StringComparison.Ordinal))
        {
            (order, above, below) = (above[1] - '0', above[2..], below[2..]);
        }

        var isOneName = (above.Length == 0 || below.Length == 0) && new Lexer(above + below, 0).Tokens() is [{ Kind: TokenKind.Name }];
        return isOneName && !text.Contains('\'') ? above + below + new string('\'', order) : null;
    }
}
