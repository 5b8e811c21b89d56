using Siru.Modeling.Binding;
using Siru.Modeling.Syntax;

namespace Siru.Modeling.Parsing;

/// <summary>Reads one expression by recursive descent. A product with no sign binds exactly as * does.</summary>
internal sealed class ExpressionParser(TokenCursor tokens, Vocabulary vocabulary, DiagnosticBag diagnostics)
{
    private readonly BracketRule _bracketRule = new(vocabulary, diagnostics);
    private readonly OperatorDoubts _doubts = new(tokens, vocabulary, diagnostics);
    private int _depth;

    // Where the last power ended whose exponent had no brackets of its own.
    private int _bareExponentEnd = -1;

    // How often t has been read, apart from where it is the time of a delay.
    private int _usesOfTime;

    // Brackets that were read after a name and turned out to be the next factor. Reading them again would take exponential time.
    private Brackets? _putBack;

    /// <summary>Whether square brackets may hold a list, as in the value of an indexed name.</summary>
    public bool TakesLists { get; init; }

    public int NestingLimit { get; init; } = ModelLimits.Nesting;

    /// <summary>The expression that all the tokens make. An error is reported, and gives a faulty node.</summary>
    public Node Parse()
    {
        try
        {
            var node = Chain(Precedence.Or);
            return tokens.Current.Kind == TokenKind.End ? node : throw Leftover("an operator");
        }
        catch (ModelTextException fault)
        {
            diagnostics.Error(fault.Place, fault.Message);
            return new FaultyNode(fault.Place);
        }
    }

    private Operator CurrentOperator =>
        tokens.Current.IsWord("and") ? Operator.And : tokens.Current.IsWord("or") ? Operator.Or : tokens.Current.Operator;

    private Node Chain(Precedence level)
    {
        if (level == Precedence.Product)
        {
            return Product();
        }

        if (level == Precedence.Not && tokens.Current.IsWord("not") && !vocabulary.Declares("not"))
        {
            return new UnaryNode(tokens.Next().Place, Operator.Not, Nested(Precedence.Not));
        }

        var first = Chain(level + 1);
        if (CurrentOperator.Precedence() != level)
        {
            return first;
        }

        var links = new List<Link>();
        while (CurrentOperator is var op && op.Precedence() == level)
        {
            tokens.Next();
            links.Add(new Link(op, Chain(level + 1)));
            if (level is Precedence.And or Precedence.Or)
            {
                _doubts.AtCondition(links[^1].Operand);
            }
        }

        return ChainNode.Of(first, links);
    }

    private Node Nested(Precedence level)
    {
        if (++_depth > NestingLimit)
        {
            throw new ModelTextException(tokens.Current.Place, $"This is nested deeper than the limit of {NestingLimit}.");
        }

        var node = level == Precedence.Sign ? Signed() : Chain(level);
        _depth--;
        return node;
    }

    private Node Product()
    {
        var first = Signed();
        var links = new List<Link>();
        while (true)
        {
            var op = CurrentOperator;
            if (op.Precedence() == Precedence.Product)
            {
                if (_bareExponentEnd == tokens.Position)
                {
                    _doubts.AfterBareExponent(first, links);
                }

                tokens.Next();
            }
            else if (op == Operator.None && tokens.Current.Kind is TokenKind.Name or TokenKind.Open or TokenKind.Root)
            {
                op = Operator.Multiply;
                _doubts.BeforeBareFactor(first, links);
            }
            else
            {
                return ChainNode.Of(first, links);
            }

            links.Add(new Link(op, Signed()));
        }
    }

    private Node Signed()
    {
        var sign = tokens.Current;
        if (sign.Operator.Precedence() != Precedence.Sum && sign.Kind != TokenKind.Root)
        {
            return Power();
        }

        tokens.Next();
        var operand = Nested(Precedence.Sign);
        var place = sign.Place.To(operand.Place);
        if (sign.Kind == TokenKind.Root && tokens.Current is { Kind: TokenKind.Name, FollowsSpace: false })
        {
            throw new ModelTextException(
                place, "It is not clear how far this root reaches. Put brackets round what is under it.");
        }

        return sign.Operator switch
        {
            Operator.Add => operand,
            Operator.Subtract => new UnaryNode(place, Operator.Negate, operand),
            _ => ChainNode.Of(operand, Operator.Power, new NumberNode(place, 0.5)),
        };
    }

    private Node Power()
    {
        var node = Primary();
        if (tokens.Take(TokenKind.Superscript))
        {
            return ChainNode.Of(node, Operator.Power, new NumberNode(tokens.Previous.Place, tokens.Previous.Value));
        }

        if (CurrentOperator != Operator.Power || !tokens.Take(TokenKind.Operator))
        {
            return node;
        }

        var (isBare, exponent) = (tokens.Current.Kind != TokenKind.Open, Nested(Precedence.Sign));
        _bareExponentEnd = isBare ? tokens.Position : -1;
        _doubts.AtPower(node, exponent);
        return ChainNode.Of(node, Operator.Power, exponent);
    }

    private Node Primary()
    {
        var token = tokens.Current;
        if (tokens.Take(TokenKind.Number))
        {
            return new NumberNode(token.Place, token.Value);
        }

        if (token.Kind == TokenKind.Open)
        {
            var (contents, whole) = (ReadBrackets().Contents, token.Place.To(tokens.Previous.Place));
            var isList = TakesLists && token.Text == "["
                && contents is [_, _, ..] or [NumberNode or ListNode or UnaryNode { Operand: NumberNode }];
            return isList ? new ListNode(whole, contents)
                : contents is [var only] ? only
                : throw new ModelTextException(whole, "Brackets hold one expression. A range is written: in [0, 1]. "
                    + "A list is the value of an indexed name: param N[i] = [1, 2]");
        }

        // The name of an index's value, such as "65+".
        if (vocabulary.HasIndices && tokens.Take(TokenKind.Quoted))
        {
            return token.ToName();
        }

        var name = tokens.Expect(TokenKind.Name, "a number, a name or a bracket").ToName();
        _usesOfTime += name.Key == NameNode.Time ? 1 : 0;
        if (name.Key == "in" && !vocabulary.Declares("in"))
        {
            throw new ModelTextException(name.Place, "A range is written with square brackets: in [0, 1]");
        }

        if (tokens.Current is not { Kind: TokenKind.Open } open)
        {
            return vocabulary.RoleOf(name.Key) == NameRole.Undeclared && BuiltIns.Find(name.Key) is { } function
                && (tokens.Current.Kind is TokenKind.Name or TokenKind.Number or TokenKind.Superscript
                    || CurrentOperator == Operator.Power)
                ? TypesetCall(name, function) ?? throw new ModelTextException(name.Place, function.Usage(name.Text))
                : name;
        }

        var (usesBefore, brackets) = (_usesOfTime, ReadBrackets());
        var place = name.Place.To(tokens.Previous.Place);
        if (_bracketRule.Read(name, brackets.Contents, place, open, _usesOfTime > usesBefore) is { } node)
        {
            _usesOfTime = node is ValueAtNode ? usesBefore : _usesOfTime;
            return node;
        }

        (_putBack, tokens.Position) = (brackets, brackets.Start);
        return name;
    }

    /// <summary>sin x, sin²(x) or sin^2 x. Null where the argument's end is in doubt, as in sin x/2 and sin w t.</summary>
    private Node? TypesetCall(NameNode name, BuiltIn function)
    {
        var hasPower = tokens.Take(TokenKind.Superscript)
            || (CurrentOperator == Operator.Power && tokens.Take(TokenKind.Operator) && tokens.Take(TokenKind.Number));
        var (power, first, after) = (tokens.Previous, tokens.Current, tokens.Peek(1));
        var isOneName = first.Kind == TokenKind.Name && BuiltIns.Find(first.Text) is null
            && (after.Kind is TokenKind.End or TokenKind.Close or TokenKind.Comma
                || after.Operator.Precedence() is Precedence.Sum or Precedence.Comparison
                || (after.Kind == TokenKind.Name && !vocabulary.Declares(after.Text) && BuiltIns.Find(after.Text) is not null));

        // sin⁻¹ is no power.
        if (function.Most != 1 || (hasPower ? power.Value < 2 : power.Operator == Operator.Power)
            || !(isOneName || first.Kind == TokenKind.Open))
        {
            return null;
        }

        var argument = Primary();
        var call = new CallNode(name.Place.To(tokens.Previous.Place), name, [argument]);
        return hasPower ? ChainNode.Of(call, Operator.Power, new NumberNode(power.Place, power.Value)) : call;
    }

    private Brackets ReadBrackets()
    {
        if (_putBack?.Start == tokens.Position)
        {
            tokens.Position = _putBack.End;
            return _putBack;
        }

        var (start, open) = (tokens.Position, tokens.Next());
        var contents = new List<Node>();
        while (contents.Count == 0 ? tokens.Current.Kind != TokenKind.Close : tokens.Take(TokenKind.Comma))
        {
            if (contents is [.., NumberNode])
            {
                _doubts.AfterComma();
            }

            // The entries of a large matrix need no descent.
            var isNumber = tokens.Current.Kind == TokenKind.Number && tokens.Peek(1).Kind == TokenKind.Comma;
            contents.Add(isNumber ? Primary() : Nested(Precedence.Or));
        }

        var close = open.Text switch { "(" => ")", "[" => "]", _ => "}" };
        if (tokens.Current.Kind == TokenKind.End)
        {
            throw new ModelTextException(open.Place, $"This '{open.Text}' is never closed.");
        }

        if (tokens.Current.Kind != TokenKind.Close || tokens.Current.Text != close)
        {
            throw TakesLists && close == "]" && tokens.Current.Kind is TokenKind.Number or TokenKind.Semicolon
                ? new ModelTextException(tokens.Current.Place, "A list has commas, and each row its brackets: [[1, 2], [3, 4]]")
                : Leftover($"'{close}'");
        }

        tokens.Next();
        return new Brackets(start, tokens.Position, contents);
    }

    private ModelTextException Leftover(string expected) => tokens.Current.Kind switch
    {
        TokenKind.Number => new(tokens.Current.Place, $"An operator is missing before {tokens.Current.Written}."),
        TokenKind.Assign =>
            new(tokens.Current.Place, "An expression cannot hold '='. Compare with ==, and give each statement a line."),
        _ => tokens.Unexpected(expected),
    };

    private sealed record Brackets(int Start, int End, List<Node> Contents);
}
