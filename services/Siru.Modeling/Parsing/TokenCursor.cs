using System.Text;
using Siru.Modeling.Syntax;

namespace Siru.Modeling.Parsing;

/// <summary>A position in a run of tokens. Past the last one there is always an end token.</summary>
internal sealed class TokenCursor(List<Token> tokens, Place end)
{
    private readonly Token _end = new(TokenKind.End, "", "", end, true);

    /// <summary>A cursor over a line that is not empty.</summary>
    public TokenCursor(List<Token> line)
        : this(line, line[^1].Place with { Column = line[^1].Place.Column + line[^1].Place.Length, Length = 1 })
    {
    }

    public int Position { get; set; }

    public Token Current => Peek(0);

    public Token Previous => Peek(-1);

    public Token Peek(int ahead) => (uint)(Position + ahead) < tokens.Count ? tokens[Position + ahead] : _end;

    public Token Next() => tokens.Count > Position ? tokens[Position++] : _end;

    public bool Take(TokenKind kind) => StepIf(Current.Kind == kind);

    public bool TakeWord(string word) => StepIf(Current.IsWord(word));

    /// <summary>Steps over (0), or a name in brackets such as (t), if that is what comes next.</summary>
    public bool TakeBracketed(string text)
    {
        var inside = Peek(1);
        var matches = Current.Kind == TokenKind.Open && Peek(2).Kind == TokenKind.Close
            && (text == "0" ? inside is { Kind: TokenKind.Number, Value: 0 } : inside.IsWord(text));
        return StepIf(matches, 3);
    }

    public Token Expect(TokenKind kind, string expected) => Current.Kind == kind ? Next() : throw Unexpected(expected);

    /// <summary>The tokens from an earlier position up to here.</summary>
    public List<Token> Since(int start) => tokens.GetRange(start, Position - start);

    /// <summary>The same, as they were written, on one line.</summary>
    public string TextSince(int start)
    {
        var text = new StringBuilder();
        for (var i = start; i < Position; i++)
        {
            text.Append(i > start && tokens[i].FollowsSpace ? " " : "").Append(tokens[i].Written);
        }

        return text.ToString();
    }

    /// <summary>Moves to the first token outside brackets that <paramref name="isBoundary"/> accepts, or to the end.</summary>
    public void SkipTo(Func<Token, bool> isBoundary)
    {
        for (var depth = 0; Current.Kind != TokenKind.End && (depth > 0 || !isBoundary(Current)); Position++)
        {
            depth += Current.Kind switch { TokenKind.Open => 1, TokenKind.Close => -1, _ => 0 };
        }
    }

    public ModelTextException Unexpected(string expected) => new(Current.Place, Current.Kind switch
    {
        TokenKind.Faulty => Current.Text,
        TokenKind.End when Position > 0 => $"Expected {expected} after '{Previous.Written}'.",
        TokenKind.End => $"Expected {expected} here.",
        TokenKind.Number when Previous.Kind == TokenKind.Comma && Peek(-2).Kind == TokenKind.Number && !Current.FollowsSpace =>
            "A number has no commas in it: write 0.5 or 1000000.",
        _ => $"Expected {expected}, but found '{Current.Written}'.",
    });

    private bool StepIf(bool matches, int count = 1)
    {
        Position += matches ? count : 0;
        return matches;
    }
}
