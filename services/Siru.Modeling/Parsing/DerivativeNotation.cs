using Siru.Modeling.Syntax;
using Siru.Naming;

namespace Siru.Modeling.Parsing;

/// <summary>Turns Leibniz's ways to write a derivative, dx/dt, dx(t)/dt, d/dt x and d²x/dt², into a name with primes.</summary>
internal static class DerivativeNotation
{
    public static List<Token> WithPrimes(List<Token> tokens, Func<string, bool> isState)
    {
        if (!tokens.Exists(token => token is { Kind: TokenKind.Name, Text: ['d', ..] }))
        {
            return tokens;
        }

        var result = new List<Token>();
        for (var at = 0; at < tokens.Count; at++)
        {
            var token = tokens[at];
            var rest = token is { Kind: TokenKind.Name, Text: ['d', ..] }
                ? new TokenCursor(tokens, token.Place) { Position = at }
                : null;
            if (rest is not null && Read(rest) is { } name && isState(Spelling.Canonical(name)))
            {
                var subscripts = rest.Since(at).Find(part => part.Subscripts.Count > 0)?.Subscripts ?? [];
                token = token with { Text = name, Place = token.Place.To(rest.Previous.Place), Subscripts = subscripts };
                at = rest.Position - 1;
            }

            result.Add(token);
        }

        return result;
    }

    private static string? Read(TokenCursor tokens)
    {
        var name = tokens.Next().Text[1..];
        var order = name.Length == 0 ? Order(tokens) : 1;
        name = Variable(tokens, name);
        if (tokens.Next().Operator != Operator.Divide
            || !(tokens.TakeWord("dt") || (tokens.TakeWord("d") && tokens.TakeWord(NameNode.Time))))
        {
            return null;
        }

        var isComplete = Order(tokens) == order;
        name = name.Length == 0 ? Variable(tokens, name) : name;
        return isComplete && order > 0 && name is [not (>= '0' and <= '9'), ..] ? name + new string('\'', order) : null;
    }

    private static int Order(TokenCursor tokens)
    {
        tokens.Position += tokens.Current.Operator == Operator.Power ? 1 : 0;
        var isGiven = tokens.Current.Kind == TokenKind.Superscript || tokens.Previous.Operator == Operator.Power;
        return !isGiven ? 1 : tokens.Next().Value is >= 1 and <= 9 and var order && double.IsInteger(order) ? (int)order : 0;
    }

    /// <summary>Reads x, x(t) or (x), whose name may have come joined to the d. Empty for anything else.</summary>
    private static string Variable(TokenCursor tokens, string joined)
    {
        if (joined.Length == 0 && tokens.Peek(1) is { Kind: TokenKind.Name } inside
            && (tokens.Current.Kind, tokens.Peek(2).Kind) is (TokenKind.Open, TokenKind.Close))
        {
            tokens.Position += 3;
            return inside.Text;
        }

        var name = joined.Length == 0 && tokens.Take(TokenKind.Name) ? tokens.Previous.Text : joined;
        tokens.TakeBracketed(NameNode.Time);
        return name;
    }
}
