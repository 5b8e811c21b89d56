using Siru.Modeling.Syntax;

namespace Siru.Modeling.Parsing;

/// <summary>Reads the rest of a statement that starts with <c>index</c>.</summary>
internal sealed class IndexParser(TokenCursor tokens, ClauseReader read)
{
    private const string Periodic = "periodic";
    private const string Forms = "An index takes a range or names: index i = 1..3, or index age = young, adult, old";

    public List<IndexStatement> Parse()
    {
        List<IndexStatement> statements = [Declaration()];
        while (AtAnotherRange() && tokens.Take(TokenKind.Comma))
        {
            statements.Add(Declaration());
        }

        return statements;
    }

    private IndexStatement Declaration()
    {
        var indices = read.NameList("the name of an index");
        if (!tokens.TakeWord("in"))
        {
            tokens.Expect(TokenKind.Assign, "'=' and its values, such as 1..3");
        }

        if (!AtRange())
        {
            var (isBracketed, labels) = (tokens.Take(TokenKind.Open), read.List(Label));
            if (isBracketed)
            {
                tokens.Expect(TokenKind.Close, "the closing bracket");
            }

            return new IndexStatement(indices, null, labels, tokens.TakeWord(Periodic));
        }

        var first = read.Expression("to");
        tokens.Next();
        return new IndexStatement(indices, new RangeSyntax(first, read.Expression(Periodic)), [], tokens.TakeWord(Periodic));
    }

    private NameNode Label()
    {
        var token = tokens.Next();
        if (token.Kind is not (TokenKind.Name or TokenKind.Quoted))
        {
            throw new ModelTextException(token.Place, $"{Forms}. A name such as \"0-4\" goes in quotation marks.");
        }

        return token.Text.Length == 0 || token.Text != token.Text.Trim() || token.Text.AsSpan().ContainsAny(",[]")
            ? throw new ModelTextException(
                token.Place, "Such a name has no comma or square bracket, and no space at an end. Write [0,5) as \"0-5\".")
            : token.ToName();
    }

    private bool AtRange()
    {
        var start = tokens.Position;
        tokens.SkipTo(token =>
            token.Kind is TokenKind.Dots or TokenKind.Colon or TokenKind.Comma or TokenKind.Semicolon || token.IsWord("to"));
        var isRange = tokens.Current.Kind is TokenKind.Dots or TokenKind.Colon or TokenKind.Name && tokens.Position > start;
        tokens.Position = start;
        return isRange;
    }

    // index i = 1..3, j = 1..4
    private bool AtAnotherRange()
    {
        var start = tokens.Position;
        tokens.SkipTo(token => token.Kind is not (TokenKind.Comma or TokenKind.Name));
        var isRange = tokens.Take(TokenKind.Assign) && AtRange();
        tokens.Position = start;
        return isRange;
    }
}
