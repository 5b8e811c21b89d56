using Siru.Modeling.Syntax;

namespace Siru.Modeling.Parsing;

/// <summary>Joins the lines that continue one another.</summary>
internal static class LogicalLines
{
    public static List<List<Token>> Of(string[] lines)
    {
        var joined = new List<List<Token>>();
        var (depth, count) = (0, 0);
        for (var i = 0; i < lines.Length; i++)
        {
            var tokens = new Lexer(lines[i], i + 1).Tokens(count);
            count += tokens.Count;
            if (tokens.Count == 0)
            {
                continue;
            }

            if (joined.Count > 0 && Continues(joined[^1][^1], depth, tokens))
            {
                joined[^1].AddRange(tokens);
            }
            else
            {
                joined.Add(tokens);
                depth = 0;
            }

            depth += tokens.Sum(token => token.Kind switch { TokenKind.Open => 1, TokenKind.Close => -1, _ => 0 });
        }

        return joined;
    }

    private static bool Continues(Token last, int depth, List<Token> next)
    {
        if (depth <= 0 && last.Kind is TokenKind.Comma or TokenKind.Colon)
        {
            return true;
        }

        // A line that defines something is never swallowed, so a forgotten bracket spoils one statement and no more.
        var defines = next.TakeWhile(token => token.Kind != TokenKind.Colon)
            .Any(token => token.Kind is TokenKind.Assign or TokenKind.Arrow);
        var isUnfinished = depth > 0 || last.Kind is TokenKind.Operator or TokenKind.Assign || last.IsWord("and")
            || last.IsWord("or");
        return !defines && !next[0].IsWord("when") && (isUnfinished || IsInfix(next[0]));
    }

    private static bool IsInfix(Token first) => first.Operator.Precedence() is Precedence.Sum or Precedence.Product;
}
