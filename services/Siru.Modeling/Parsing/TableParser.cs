using Siru.Modeling.Expressions;
using Siru.Modeling.Syntax;

namespace Siru.Modeling.Parsing;

/// <summary>Reads the rest of a statement that starts with <c>table</c>. A table is a named quantity of t.</summary>
internal sealed class TableParser(TokenCursor tokens, ClauseReader read)
{
    private const string Pair = "a corner such as (10, 4)";

    public QuantityStatement Parse()
    {
        var name = read.Name("the table's name");
        tokens.TakeBracketed(NameNode.Time);
        var style = Style();
        if (!read.AtFile)
        {
            tokens.Expect(TokenKind.Assign, "'=' and corners such as (0, 0), (10, 4), or from \"file.csv\"");
        }

        style ??= Style();
        var file = read.AtFile ? read.File() : null;
        var corners = file is null ? Corners() : [];
        var table = new TableNode(name.Place, name.Text, corners, file, style ?? Style() ?? Interpolation.Linear);
        return tokens.Current.Kind == TokenKind.Name
            ? throw tokens.Unexpected("'steps', 'smooth' or the end of the line")
            : new QuantityStatement(name, table, read.Label(), IsFunctionOfTime: true);
    }

    private Interpolation? Style() =>
        tokens.TakeWord("steps") ? Interpolation.Steps
        : tokens.TakeWord("smooth") ? Interpolation.Smooth
        : tokens.TakeWord("linear") ? Interpolation.Linear
        : null;

    private List<Corner> Corners()
    {
        var isBracketed = tokens.Current.Text == "[" && tokens.Peek(1).Kind == TokenKind.Open && tokens.Take(TokenKind.Open);
        List<Corner> corners = [Corner()];
        while (tokens.Peek(tokens.Current.Kind == TokenKind.Comma ? 1 : 0).Kind == TokenKind.Open)
        {
            tokens.Take(TokenKind.Comma);
            corners.Add(Corner());
        }

        if (isBracketed)
        {
            tokens.Expect(TokenKind.Close, "']'");
        }

        return corners;
    }

    // Any date, in whatever order, since as arithmetic it would be a corner in the wrong place.
    private bool AtDate() =>
        (tokens.Current, tokens.Peek(2), tokens.Peek(4)) is (
        { Kind: TokenKind.Number } first, { Kind: TokenKind.Number, Text.Length: <= 2 }, { Kind: TokenKind.Number } last)
        && tokens.Peek(1).Operator is Operator.Subtract or Operator.Divide && tokens.Peek(3).Operator == tokens.Peek(1).Operator
        && (first.Text.Length == 4 || last.Text.Length == 4);

    private Corner Corner()
    {
        tokens.Expect(TokenKind.Open, Pair);
        var x = AtDate() ? read.Date() : read.Expression();
        tokens.Expect(TokenKind.Comma, $"the ',' of {Pair}");
        var y = read.Expression();
        tokens.Expect(TokenKind.Close, $"the ')' of {Pair}");
        return new Corner(x, y);
    }
}
