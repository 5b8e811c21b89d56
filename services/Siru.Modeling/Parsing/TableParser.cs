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
        List<Corner> corners = file is null ? [Corner()] : [];
        while (file is null && tokens.Current.Kind == TokenKind.Comma && tokens.Peek(1).Kind == TokenKind.Open)
        {
            tokens.Next();
            corners.Add(Corner());
        }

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

    private Corner Corner()
    {
        tokens.Expect(TokenKind.Open, Pair);
        var x = read.Expression();
        tokens.Expect(TokenKind.Comma, $"the ',' of {Pair}");
        var y = read.Expression();
        tokens.Expect(TokenKind.Close, $"the ')' of {Pair}");
        return new Corner(x, y);
    }
}
