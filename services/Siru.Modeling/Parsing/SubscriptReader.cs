using Siru.Modeling.Binding;
using Siru.Modeling.Syntax;
using Siru.Naming;

namespace Siru.Modeling.Parsing;

/// <summary>Joins S[i] or x[i, j]'' into one token, so that an element can stand wherever a name can.</summary>
internal sealed class SubscriptReader
{
    private const int MostNested = 4;
    private const int MostNestedBrackets = 20;

    private readonly List<Token> _line;
    private readonly Vocabulary? _vocabulary;
    private readonly DiagnosticBag _diagnostics;

    // For each opening bracket, where it closes, or 0.
    private readonly int[] _closes;

    private SubscriptReader(List<Token> line, Vocabulary? vocabulary, DiagnosticBag diagnostics)
    {
        (_line, _vocabulary, _diagnostics, _closes) = (line, vocabulary, diagnostics, new int[line.Count]);
        var open = new Stack<int>();
        for (var at = 0; at < line.Count; at++)
        {
            if (line[at].Kind == TokenKind.Open)
            {
                open.Push(at);
            }
            else if (line[at].Kind == TokenKind.Close && open.TryPop(out var start))
            {
                _closes[start] = at;
            }
        }
    }

    /// <summary>
    /// Whether a line has what only a text with indices can. In any other text square brackets group, and x[0] is x(0).
    /// </summary>
    public static bool ShowsIndices(List<Token> line)
    {
        for (int at = 0, depth = 0; at + 1 < line.Count; at++)
        {
            var (token, next, third) = (line[at], line[at + 1], at + 2 < line.Count ? line[at + 2] : null);
            depth += token.Kind switch { TokenKind.Open => 1, TokenKind.Close => -1, _ => 0 };
            var isKeyword = depth == 0 && next.Kind == TokenKind.Name && !next.Text.EndsWith('\'')
                && (at == 0 || line[at - 1].Kind is TokenKind.Semicolon or TokenKind.Comma);
            if ((isKeyword && token.IsWord("index") && third?.Kind is TokenKind.Assign or TokenKind.Comma)
                || token.Kind == TokenKind.Dots
                || (isKeyword && token.IsWord("param") && third is { Kind: TokenKind.Open, Text: "[" })
                || (token is { Kind: TokenKind.Close, Text: "]" } && (PrimesOf(next) > 0 || next.Kind == TokenKind.Arrow)))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The line with its elements joined. With no vocabulary yet, the subscripts are only counted.</summary>
    public static List<Token> Join(List<Token> line, Vocabulary? vocabulary, DiagnosticBag diagnostics) =>
        new SubscriptReader(line, vocabulary, diagnostics).Join(0, line.Count, 0);

    private static int PrimesOf(Token token) =>
        token is { Kind: TokenKind.Faulty, Written: [var mark] } ? Glyphs.Primes(mark) : 0;

    private List<Token> Join(int from, int to, int depth)
    {
        var joined = new List<Token>(to - from);
        for (var at = from; at < to;)
        {
            joined.Add(_line[at].Kind == TokenKind.Name && IsSquare(at + 1) && TakesSubscripts(at)
                ? Element(ref at, depth)
                : _line[at++]);
        }

        return joined;
    }

    private bool IsSquare(int at) =>
        at < _line.Count && _line[at] is { Kind: TokenKind.Open, Text: "[" }
            && _closes[at] > at && _line[_closes[at]].Text == "]";

    private bool TakesSubscripts(int at)
    {
        var (key, isSpaced) = (Spelling.Canonical(_line[at].Text), _line[at + 1].FollowsSpace);
        var inside = Enumerable.Range(at + 2, _closes[at + 1] - at - 2).Select(place => _line[place]);
        if (_vocabulary is null)
        {
            return !isSpaced && key != "in" && !inside.Take(MostNestedBrackets).Any(token => token.Text.EndsWith('\''));
        }

        if (_vocabulary.RankOf(key) > 0)
        {
            return true;
        }

        var role = _vocabulary.RoleOf(key);
        if (isSpaced || role is NameRole.BuiltIn or NameRole.Function or NameRole.Table or NameRole.FunctionOfTime
            || (role == NameRole.Undeclared && (key is "in" or "sum" or "mean" or "prod" || BuiltIns.Find(key) is not null)))
        {
            return false;
        }

        // Where k has no index, k[1 + x] is a product. But k[i] and k[2] are slips, which the binder reports.
        return (role == NameRole.Undeclared && key is ['d', .. var state] && _vocabulary.RankOf(state) > 0)
            || (_closes[at + 1] == at + 3
                ? _line[at + 2] is var only && !only.IsWord(NameNode.Time) && !_vocabulary.IsState(Spelling.Canonical(only.Text))
                : inside.All(token => IsIndex(token) || token.Kind is TokenKind.Number or TokenKind.Comma
                    || token.Operator.Precedence() == Precedence.Sum) && inside.Any(IsIndex));

        bool IsIndex(Token token) => token.Kind == TokenKind.Name && _vocabulary.IsIndex(Spelling.Canonical(token.Text));
    }

    private Token Element(ref int at, int depth)
    {
        var (start, name, subscripts) = (at, _line[at++], new List<Node>());
        if (depth == MostNested)
        {
            throw new ModelTextException(name.Place, $"Subscripts are nested deeper than the limit of {MostNested}.");
        }

        var rank = _vocabulary?.RankOf(Spelling.Canonical(name.Text)) ?? int.MaxValue;
        do
        {
            for (var end = _closes[at]; at < end;)
            {
                var from = ++at;
                while (at < end && _line[at].Kind != TokenKind.Comma)
                {
                    at = Math.Max(at, _closes[at]) + 1;
                }

                subscripts.Add(Subscript(from, at, depth));
            }

            at++;
        }
        while (subscripts.Count < rank && IsSquare(at) && !_line[at].FollowsSpace);

        var primes = 0;
        for (; at < _line.Count && PrimesOf(_line[at]) > 0; at++)
        {
            primes += PrimesOf(_line[at]);
        }

        return name with
        {
            Text = name.Text + new string('\'', primes),
            Written = new TokenCursor(_line, name.Place) { Position = at }.TextSince(start),
            Place = name.Place.To(_line[at - 1].Place),
            Subscripts = subscripts,
        };
    }

    private Node Subscript(int from, int to, int depth)
    {
        if (_vocabulary is null)
        {
            return new FaultyNode(_line[from].Place);
        }

        var tokens = Join(from, to, depth + 1);
        if (tokens.Find(token => token.Kind is TokenKind.Dots or TokenKind.Colon) is { } dots)
        {
            throw new ModelTextException(
                dots.Place, "A subscript picks one element. For several, declare an index of their own: index k = 2..5");
        }

        var parser = new ExpressionParser(new TokenCursor(tokens, _line[to].Place), _vocabulary, _diagnostics)
        {
            NestingLimit = MostNestedBrackets,
        };
        var subscript = parser.Parse();
        _vocabulary.Selectors.Add(subscript);
        return subscript;
    }
}
