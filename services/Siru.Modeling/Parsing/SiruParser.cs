using Siru.Modeling.Syntax;

namespace Siru.Modeling.Parsing;

/// <summary>The .siru front end: text to statements.</summary>
internal static class SiruParser
{
    /// <summary>The statements. The files that they name are added to <paramref name="files"/>.</summary>
    public static ModelSyntax Parse(
        string text, IReadOnlyList<(string Name, string Expression)> extras, ICollection<string> files, DiagnosticBag diagnostics)
    {
        var source = SourceLines.Split(text);
        var lines = LogicalLines.Of(source);
        lines.ForEach(RefuseNewerFormat);
        var isMap = MapNotation.Rewrite(lines);

        // Statements come in any order, so a first reading finds what the names are and a second reads the expressions.
        var isIndexed = lines.Exists(SubscriptReader.ShowsIndices);
        var vocabulary = new Vocabulary(Statements(lines, isIndexed, isMap, null, new DiagnosticBag())) { Files = files };
        var statements = Statements(lines, isIndexed, isMap, vocabulary, diagnostics);
        foreach (var (name, expression) in extras)
        {
            var line = new Lexer(expression, 0).Tokens();
            var tokens = new TokenCursor(
                isIndexed ? SubscriptReader.Join(line, vocabulary, diagnostics) : line, new Place(0, expression.Length + 1, 1));
            statements.Add(new ExtraStatement(name, new ClauseReader(tokens, vocabulary, diagnostics).Expression()));
            if (tokens.Current.Kind != TokenKind.End)
            {
                diagnostics.Error(tokens.Current.Place, tokens.Unexpected("an operator").Message);
            }
        }

        return new ModelSyntax(statements, SourceLines.OpeningComment(source))
        {
            IsIndexed = isIndexed,
            IsMap = isMap,
            Selectors = vocabulary.Selectors,
        };
    }

    // Checked before all else, because any other error in such a file would be beside the point.
    private static void RefuseNewerFormat(List<Token> line)
    {
        if (line is [{ Text: "format" }, { Kind: TokenKind.Number, Value: > ModelReader.FormatVersion } version, ..])
        {
            throw new ModelTextException(version.Place,
                $"This file is in format {version.Text}, and this Siru reads up to {ModelReader.FormatVersion}. Update Siru.");
        }
    }

    private static List<Statement> Statements(
        List<List<Token>> lines, bool isIndexed, bool isMap, Vocabulary? vocabulary, DiagnosticBag diagnostics)
    {
        var statements = new List<Statement>();
        foreach (var line in lines.TakeWhile(_ => !diagnostics.IsFull))
        {
            try
            {
                var tokens = new TokenCursor(isIndexed ? SubscriptReader.Join(line, vocabulary, diagnostics) : line);
                new StatementParser(tokens, new ClauseReader(tokens, vocabulary, diagnostics), statements, isMap).ParseLine();
            }
            catch (ModelTextException fault)
            {
                diagnostics.Error(fault.Place, fault.Message);
                var names = line.Where(token => token.Kind == TokenKind.Name);
                statements.Add(new FaultyStatement(fault.Place,
                    [.. names.Select(name => new NameNode(name.Place, name.Text.TrimEnd('\'')))]));
            }
        }

        return CoupledEquations.Assign(statements, diagnostics);
    }
}
