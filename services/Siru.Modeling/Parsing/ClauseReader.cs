using System.Globalization;
using Siru.Modeling.Binding;
using Siru.Modeling.Syntax;
using Siru.Naming;

namespace Siru.Modeling.Parsing;

/// <summary>Reads the parts that statements share. With no vocabulary yet, it steps over expressions.</summary>
internal sealed class ClauseReader(TokenCursor tokens, Vocabulary? vocabulary, DiagnosticBag diagnostics)
{
    private bool AtRange => tokens.Current.IsWord("in") && tokens.Peek(1) is { Kind: TokenKind.Open, Text: "[" };

    /// <summary>Whether <c>from "file"</c> comes next.</summary>
    public bool AtFile => tokens.Current.IsWord("from") && tokens.Peek(1).Kind == TokenKind.Quoted;

    public NameNode Name(string expected) => tokens.Expect(TokenKind.Name, expected).ToName();

    public List<NameNode> NameList(string expected) => List(() => Name(expected));

    public List<T> List<T>(Func<T> item)
    {
        var items = new List<T> { item() };
        while (tokens.Take(TokenKind.Comma))
        {
            items.Add(item());
        }

        return items;
    }

    /// <summary>An expression, up to punctuation, a range, a label or one of the given words.</summary>
    public Node Expression(params string[] stopWords) => Parse(Extent(stopWords));

    /// <summary>An event's condition, where a lone = can only be a comparison.</summary>
    public Node Condition() => Parse(Extent([]).ConvertAll(token =>
        token.Kind == TokenKind.Assign ? token with { Kind = TokenKind.Operator, Operator = Operator.Equal } : token));

    /// <summary>The left side of an equation, whose tokens have been gathered already.</summary>
    public Node Expression(List<Token> extent) => Parse(extent);

    /// <summary>An '=' and an expression. An indexed name may have a list there, or a file in place of both.</summary>
    public Node Value(NameNode name)
    {
        if (!AtFile)
        {
            tokens.Expect(TokenKind.Assign, $"'=' and the value of {name.Text}");
        }

        var isIndexed = name.IsIndexed || vocabulary?.RankOf(name.Key) > 0;
        return AtFile && (isIndexed || tokens.Previous.Kind != TokenKind.Assign) ? File() : Parse(Extent([]), isIndexed);
    }

    /// <summary>from "file", and perhaps column "name".</summary>
    public FileNode File()
    {
        tokens.Next();
        var file = tokens.Next();
        vocabulary?.Files.Add(file.Text);
        var column = !tokens.TakeWord("column") ? null
            : tokens.Take(TokenKind.Name) ? tokens.Previous
            : tokens.Expect(TokenKind.Quoted, "the column's heading");
        return new FileNode(file.Place.To(tokens.Previous.Place), file.Text, column?.Text);
    }

    public DateNode Date()
    {
        var (start, first) = (tokens.Position, tokens.Current);
        tokens.SkipTo(token => token.Kind is not (TokenKind.Number or TokenKind.Operator));
        var (text, place) =
            (string.Concat(tokens.Since(start).Select(token => token.Text)), first.Place.To(tokens.Previous.Place));
        return DateOnly.TryParseExact(text, "yyyy-MM-dd", CultureInfo.InvariantCulture, DateTimeStyles.None, out var date)
            ? new DateNode(place, date)
            : throw new ModelTextException(place, "Expected a date such as 2020-02-23.");
    }

    public Node FunctionBody(IReadOnlyList<NameNode> arguments)
    {
        vocabulary?.SetArguments(arguments);
        var body = Expression();
        vocabulary?.SetArguments([]);
        return body;
    }

    public RangeSyntax? Range()
    {
        if (!AtRange)
        {
            return null;
        }

        tokens.Position += 2;
        var low = Expression();
        tokens.Expect(TokenKind.Comma, "',' and the top of the range");
        var high = Expression();
        tokens.Expect(TokenKind.Close, "']'");
        return new RangeSyntax(low, high);
    }

    /// <summary>Steps over a word that adds nothing, unless it is one of the model's own names.</summary>
    public void SkipFiller(string word) => _ = vocabulary?.Declares(word) != true && tokens.TakeWord(word);

    public string Label() => tokens.Take(TokenKind.Quoted) ? tokens.Previous.Text : "";

    private List<Token> Extent(string[] stopWords)
    {
        var start = tokens.Position;
        tokens.SkipTo(token => AtRange || (token.Kind == TokenKind.Name && stopWords.Contains(token.Text))
            || token.Kind is TokenKind.Comma
            or TokenKind.Colon or TokenKind.Semicolon or TokenKind.Quoted or TokenKind.Close or TokenKind.Dots);
        return tokens.Since(start);
    }

    private Node Parse(List<Token> extent, bool takesLists = false)
    {
        if (vocabulary is null)
        {
            return new FaultyNode(tokens.Current.Place);
        }

        // In a model that has its own dt, dx/dt on the right is a quotient.
        var plain = DerivativeNotation.WithPrimes(extent, key => vocabulary.Declares(key) && !vocabulary.Declares("dt"));
        var cursor = new TokenCursor(plain.Exists(IsTypeset) ? [.. plain.SelectMany(Separate)] : plain, tokens.Current.Place);
        return new ExpressionParser(cursor, vocabulary, diagnostics) { TakesLists = takesLists }.Parse();
    }

    private static bool IsTypeset(Token token) => token.Kind == TokenKind.Name && Spelling.HasGreek(token.Text);

    /// <summary>
    /// Takes a typeset product such as βSI apart. Names in Latin letters alone, such as xy, are too often slips.
    /// </summary>
    private IEnumerable<Token> Separate(Token token)
    {
        if (!IsTypeset(token) || IsKnown(Spelling.Canonical(token.Text))
            || Names.Factors(token.Text, IsKnown) is not { } factors)
        {
            return [token];
        }

        diagnostics.Warn(token.Place, $"'{token.Text}' is read as the product {string.Join(' ', factors)}.");
        return factors.Select((factor, i) => token with
        {
            Text = factor,
            FollowsSpace = i == 0 && token.FollowsSpace,
            Subscripts = i == factors.Count - 1 ? token.Subscripts : [],
        });
    }

    private bool IsKnown(string key) => vocabulary!.RoleOf(key) != NameRole.Undeclared || BuiltIns.Find(key) is not null;
}
