using Siru.Modeling.Syntax;

namespace Siru.Modeling.Parsing;

/// <summary>
/// Reads the statements of one line. No word is reserved: a keyword is one only where no definition could start.
/// </summary>
internal sealed class StatementParser(TokenCursor tokens, ClauseReader read, List<Statement> statements, bool isMap)
{
    private const int HighestOrder = 9;

    private static readonly string[] Keywords =
    [
        "param", "history", "when", "infected", "output", "title", "time", "date", "preset", "plot", "phase", "portrait",
        "format",
    ];

    // An equation may start with one of these, as the factor of its derivative.
    private static readonly string[] WeakKeywords = ["every", "index", "table", "profile", "heatmap", "noise", "count"];

    public void ParseLine()
    {
        do
        {
            ParseStatement();
        }
        while ((tokens.Take(TokenKind.Semicolon) || tokens.Take(TokenKind.Comma)) && tokens.Current.Kind != TokenKind.End);

        if (tokens.Current.Kind == TokenKind.Close)
        {
            throw new ModelTextException(tokens.Current.Place, $"This '{tokens.Current.Text}' closes nothing.");
        }

        tokens.Expect(TokenKind.End, "the end of the line");
    }

    private void ParseStatement()
    {
        var start = tokens.Position;
        if (FlowParser.IsAt(tokens))
        {
            Show(new FlowParser(tokens, read).Parse(), start);
        }
        else if (LeftOfEquation() is var (derivatives, left))
        {
            Equation(derivatives, left, start);
        }
        else if (new SettingParser(tokens, read).Span() is { } span)
        {
            statements.Add(span);
        }
        else if (AtDefinition())
        {
            Definition(start);
        }
        else
        {
            KeywordStatement(start);
        }
    }

    private void Show(Statement statement, int start) => statements.Add(statement with { Display = tokens.TextSince(start) });

    /// <summary>Adds statements that were written as one.</summary>
    private void Show(IReadOnlyList<Statement> parts, int start)
    {
        Show(parts[0], start);
        statements.AddRange(parts.Skip(1));
    }

    private bool AtDefinition()
    {
        var start = tokens.Position;
        var (isIndexed, isNamed) = (tokens.Current.Subscripts.Count > 0, tokens.Take(TokenKind.Name));
        if (tokens.Take(TokenKind.Open))
        {
            tokens.SkipTo(token => token.Kind == TokenKind.Close);
            tokens.Next();
        }

        var isDefinition = isNamed && (tokens.Current.Kind == TokenKind.Assign || (isIndexed && read.AtFile));
        tokens.Position = start;
        return isDefinition;
    }

    private void KeywordStatement(int start)
    {
        var word = read.Name("a statement, such as x' = -x");
        var settings = new SettingParser(tokens, read);
        switch (word.Text)
        {
            case "param":
                statements.AddRange(read.List(Parameter));
                break;
            case "history":
                statements.AddRange(read.List(History));
                break;
            case "when":
                Show(new EventParser(tokens, read).When(), start);
                break;
            case "every":
                Show(new EventParser(tokens, read).Every(word), start);
                break;
            case "index":
                Show(new IndexParser(tokens, read).Parse(), start);
                break;
            case "table":
                Show(new TableParser(tokens, read).Parse(), start);
                break;
            case "infected":
                statements.Add(new InfectedStatement(word.Place, read.NameList("a state")));
                break;
            case "noise":
                Show(read.List(Noise), start);
                break;
            case "count":
                statements.Add(new CountStatement(word.Place, read.NameList("a state")));
                break;
            case "format":
                if (tokens.Expect(TokenKind.Number, "the format's version").Value != ModelReader.FormatVersion)
                {
                    throw new ModelTextException(tokens.Previous.Place, "There is no such version of the format.");
                }

                break;
            default:
                statements.Add(settings.Parse(word) ?? throw NoStatement(word));
                break;
        }
    }

    private ModelTextException NoStatement(NameNode word) => word.Text switch
    {
        _ when tokens.Current.Kind == TokenKind.Faulty => tokens.Unexpected("'='"),
        ['d', _, ..] when tokens.Current.Operator == Operator.Divide && tokens.Peek(1).Text is ['d', _, ..] =>
            new(tokens.Peek(1).Place, $"The independent variable is always called t: write {word.Text}/dt."),
        _ when tokens.Current.Kind == TokenKind.Open && tokens.Peek(1).Kind == TokenKind.Name
            && tokens.Peek(2).Operator == Operator.Add && tokens.Peek(3).Kind == TokenKind.Number => MapParser.NotOurForm(word),
        "init" or "initial" => new(word.Place, "Write an initial value as x(0) = 1."),
        "par" or "parameter" or "parameters" or "const" =>
        new(word.Place, $"'{word.Text}' starts no statement. Did you mean 'param'?"),
        _ when tokens.Current.Kind is TokenKind.Name or TokenKind.Quoted or TokenKind.Number
            && Suggestions.Hint(word.Text, [.. Keywords, .. WeakKeywords]) is { Length: > 0 } hint =>
            new(word.Place, $"'{word.Text}' starts no statement.{hint}"),
        _ => new(word.Place, "This is not a statement such as x' = -k x, x(0) = 1, k = 2 or S -> I: rate."),
    };

    private ParameterStatement Parameter()
    {
        var name = read.Name("the parameter's name");
        return new ParameterStatement(name, read.Value(name), read.Range(), read.Label());
    }

    private NoiseStatement Noise()
    {
        var name = read.Name("the name of a noise");
        tokens.TakeBracketed(NameNode.Time);
        return new NoiseStatement(name);
    }

    private HistoryStatement History()
    {
        var name = read.Name("a state");
        tokens.TakeBracketed(NameNode.Time);
        return new HistoryStatement(name, read.Value(name));
    }

    /// <summary>Reads up to and past an '=', if there is a derivative on its left.</summary>
    private (List<NameNode> Derivatives, List<Token> Left)? LeftOfEquation()
    {
        var start = tokens.Position;
        tokens.SkipTo(token => token.Kind is TokenKind.Assign or TokenKind.Comma or TokenKind.Semicolon or TokenKind.Colon);
        var left = DerivativeNotation.WithPrimes(tokens.Since(start), _ => true);
        var isInitialValue = left is [_, { Kind: TokenKind.Open }, { Kind: TokenKind.Number }, { Kind: TokenKind.Close }];
        if (!isInitialValue && tokens.Take(TokenKind.Assign) && !Keywords.Contains(left.FirstOrDefault()?.Text)
            && ImplicitEquation.Unknowns(left) is [_, ..] derivatives)
        {
            return (derivatives, left);
        }

        tokens.Position = start;
        return null;
    }

    private void Equation(List<NameNode> derivatives, List<Token> leftSide, int start)
    {
        if (ImplicitEquation.Order(derivatives[0]) > HighestOrder)
        {
            throw new ModelTextException(derivatives[0].Place, $"An equation's order is limited to {HighestOrder}.");
        }

        var left = leftSide.Count > 1 ? read.Expression(leftSide) : null;
        var (right, display, label) = (read.Expression(), tokens.TextSince(start), read.Label());
        var rate = left is null ? right : derivatives is [var only] ? ImplicitEquation.Solve(only, left, right) : null;
        var distinct = derivatives.DistinctBy(name => name.Key).ToList();
        var body = rate ?? ChainNode.Of(left!, Operator.Subtract, right);
        statements.AddRange(distinct.Count > 1
            ? [new CoupledStatement(distinct, body, label) { Display = display }]
            : CoupledEquations.Chain(distinct[0], state =>
                new EquationStatement(state, body, label) { IsResidual = rate is null, Display = display }).Cast<Statement>());
    }

    private void Definition(int start)
    {
        var name = tokens.Next().ToName();
        if (isMap && new MapParser(tokens, read).Parse(name, start) is { } step)
        {
            statements.Add(step);
            return;
        }

        if (name.IsIndexed && tokens.Current.Kind == TokenKind.Open && tokens.Peek(1).Kind == TokenKind.Name
            && !tokens.Peek(1).IsWord(NameNode.Time))
        {
            throw new ModelTextException(name.Place, "A function has no index. Pass it the element as an argument: f(x, k[i])");
        }

        if (tokens.TakeBracketed("0"))
        {
            statements.Add(new InitialStatement(name, read.Value(name), read.Range(), read.Label()));
            return;
        }

        var isFunctionOfTime = tokens.TakeBracketed(NameNode.Time);
        var arguments = !isFunctionOfTime && tokens.Take(TokenKind.Open) ? Arguments(name) : null;
        if (arguments is not null)
        {
            tokens.Expect(TokenKind.Assign, "'='");
        }

        var (value, display) = (arguments is null ? read.Value(name) : read.FunctionBody(arguments), tokens.TextSince(start));
        if (read.Range() is not null)
        {
            throw new ModelTextException(name.Place, $"Only a parameter has a range: write param {name.Text} = ...");
        }

        var label = read.Label();
        statements.Add(arguments is null
            ? new QuantityStatement(name, value, label, isFunctionOfTime) { Display = display }
            : new FunctionStatement(name, arguments, value) { Display = display });
    }

    private List<NameNode> Arguments(NameNode function)
    {
        if (tokens.Current.Kind == TokenKind.Number || tokens.Current.Operator == Operator.Subtract)
        {
            throw new ModelTextException(tokens.Current.Place,
                $"An initial value is written {function.Text}(0), whenever the run starts. Set the start with: time 1 to 10");
        }

        if (tokens.Current.Kind == TokenKind.Name && tokens.Peek(1).Kind == TokenKind.Operator)
        {
            throw MapParser.NotOurForm(function);
        }

        var arguments = read.NameList("the name of an argument");
        tokens.Expect(TokenKind.Close, "')'");
        return arguments;
    }
}
