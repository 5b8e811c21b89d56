using Siru.Modeling.Syntax;
using Siru.Naming;

namespace Siru.Modeling.Parsing;

/// <summary>
/// Finds whether a text is a map, and turns the textbooks' x(n + 1), x[n + 1], x_{n+1} and xₙ₊₁ into x(t + 1). None of these can
/// start a statement of any other model, so no other text is touched.
/// </summary>
internal sealed class MapNotation
{
    private const int MostSubscriptTokens = 100;

    private readonly HashSet<string> _states = [];
    private readonly HashSet<string> _counters = [];
    private readonly HashSet<string> _started = [];
    private Dictionary<string, int>? _declared;

    /// <summary>Whether the text has a map. If it has, its lines are rewritten.</summary>
    public static bool Rewrite(List<List<Token>> lines)
    {
        var notation = new MapNotation();
        var spelt = lines.ConvertAll(WithoutLoweredSigns);
        spelt.ForEach(line => notation.FindLeftSides(line, spelt));
        for (var i = 0; i < lines.Count && notation._states.Count > 0; i++)
        {
            lines[i] = notation.InTime(spelt[i]);
        }

        return notation._states.Count > 0;
    }

    private static string Stem(Token name) => Spelling.Canonical(name.Text.TrimEnd('_'));

    private static Token? At(List<Token> line, int at) => (uint)at < line.Count ? line[at] : null;

    private static bool StartsStatement(List<Token> line, int at) =>
        at == 0 || line[at - 1].Kind is TokenKind.Semicolon or TokenKind.Comma;

    private static string Raised(string subscript) => subscript switch
    {
        "ₙ" => "n",
        "ₖ" => "k",
        "ₜ" => "t",
        [>= '₀' and <= '₉' and var digit] => $"{digit - '₀'}",
        _ => subscript,
    };

    private static int? LoweredDigit(Token? token) =>
        token is { Kind: TokenKind.Faulty, Written: [>= '₀' and <= '₉' and var digit] } ? digit - '₀' : null;

    // xₙ₊₁ comes from the lexer as the name xₙ and two signs that mean nothing.
    private static List<Token> WithoutLoweredSigns(List<Token> line)
    {
        if (!line.Exists(token => token.Kind == TokenKind.Faulty))
        {
            return line;
        }

        var result = new List<Token>();
        for (var at = 0; at < line.Count; at++)
        {
            if (line[at] is not { Kind: TokenKind.Name, Text: [_, .., 'ₙ' or 'ₜ' or 'ₖ'] } name
                || At(line, at + 1) is not { Kind: TokenKind.Faulty, Written: "₊" or "₋" } sign
                || LoweredDigit(At(line, at + 2)) is not { } steps)
            {
                result.Add(line[at]);
                continue;
            }

            var (unwritten, digit) = (sign with { Written = "" }, line[at += 2]);
            var (text, op) = sign.Written == "₊" ? ("+", Operator.Add) : ("-", Operator.Subtract);
            result.AddRange(
                name with { Text = name.Text[..^1] },
                unwritten with { Kind = TokenKind.Open, Text = "(" },
                unwritten with { Kind = TokenKind.Name, Text = Raised(name.Text[^1..]) },
                sign with { Kind = TokenKind.Operator, Text = text, Operator = op },
                digit with { Kind = TokenKind.Number, Text = $"{steps}", Value = steps },
                unwritten with { Kind = TokenKind.Close, Text = ")", Place = digit.Place });
        }

        return result;
    }

    /// <summary>The name that stands before an opening bracket, perhaps with its subscripts between; or -1.</summary>
    private static int NameBefore(List<Token> line, int open)
    {
        var (at, first) = (open - 1, Math.Max(0, open - MostSubscriptTokens));
        for (var depth = 0; at >= first && (depth > 0 || line[at] is { Kind: TokenKind.Close, Text: "]" }); at--)
        {
            depth += line[at].Kind switch { TokenKind.Close => 1, TokenKind.Open => -1, _ => 0 };
        }

        return at >= first && line[at].Kind == TokenKind.Name ? at : -1;
    }

    /// <summary>The line of each parameter, quantity, index and named value of an index.</summary>
    private static Dictionary<string, int> Declarations(List<List<Token>> lines)
    {
        var declared = new Dictionary<string, int>();
        foreach (var line in lines)
        {
            var isOfIndex = false;
            foreach (var (at, token) in line.Index())
            {
                var isDefined = At(line, at + 1)?.Kind == TokenKind.Assign
                    && (StartsStatement(line, at) || line[at - 1].IsWord("param"));
                if (token.Kind == TokenKind.Name && (isOfIndex || isDefined))
                {
                    declared.TryAdd(Spelling.Canonical(token.Text), token.Place.Line);
                }

                isOfIndex = token.Kind != TokenKind.Semicolon && (isOfIndex || token.IsWord("index"));
            }
        }

        return declared;
    }

    private void FindLeftSides(List<Token> line, List<List<Token>> lines)
    {
        for (var at = 1; at + 3 < line.Count; at++)
        {
            if (line[at].Kind != TokenKind.Open)
            {
                continue;
            }

            if (line[at + 1] is { Kind: TokenKind.Number, Value: 0 } && line[at + 3].Kind == TokenKind.Assign)
            {
                _started.Add(Stem(line[at - 1]));
            }

            if (line[at + 1] is not { Kind: TokenKind.Name } counter || line[at + 2].Operator != Operator.Add
                || line[at + 3].Kind != TokenKind.Number || At(line, at + 4)?.Kind != TokenKind.Close
                || At(line, at + 5)?.Kind != TokenKind.Assign || NameBefore(line, at) is not (>= 0 and var name)
                || !StartsStatement(line, name))
            {
                continue;
            }

            // With an n of the model's own, u[n + 1] = 0 is the element beyond the end.
            if (counter.Text != NameNode.Time
                && (_declared ??= Declarations(lines)).TryGetValue(Spelling.Canonical(counter.Text), out var declared))
            {
                if (line[at].Text == "[")
                {
                    continue;
                }

                throw new ModelTextException(counter.Place, $"'{counter.Text}' is defined on line {declared}, so it "
                    + $"cannot count a map's steps. Write {line[name].Text.TrimEnd('_')}(t + 1) = ...");
            }

            _states.Add(Stem(line[name]));
            _counters.Add(counter.Text);
        }
    }

    private List<Token> InTime(List<Token> line)
    {
        var (result, open) = (new List<Token>(line.Count), new Stack<bool>());
        for (var at = 0; at < line.Count; at++)
        {
            var token = line[at];
            if (token.Kind == TokenKind.Open)
            {
                open.Push(At(line, at + 1) is { Kind: TokenKind.Name } first && _counters.Contains(first.Text)
                    && NameBefore(line, at) is >= 0 and var name && _states.Contains(Stem(line[name])));
                result.Add(open.Peek() ? token with { Text = "(" } : token);
            }
            else if (token.Kind == TokenKind.Close)
            {
                result.Add(open.TryPop(out var isTime) && isTime ? token with { Text = ")" } : token);
            }
            else
            {
                result.AddRange(token.Kind == TokenKind.Name ? Respelt(line, at) : [token]);
            }
        }

        return result;
    }

    private Token[] Respelt(List<Token> line, int at)
    {
        var name = line[at];
        if (_counters.Contains(name.Text))
        {
            return [name with { Text = NameNode.Time }];
        }

        if (name.Text.EndsWith('_') && _states.Contains(Stem(name)) && At(line, at + 1)?.Kind == TokenKind.Open)
        {
            return [name with { Text = name.Text[..^1] }];
        }

        var cut = name.Text[^1] is >= '₀' and <= 'ₜ' ? name.Text.Length - 1 : name.Text.LastIndexOf('_');
        if (cut <= 0 || _states.Contains(Stem(name)) || !_states.Contains(Spelling.Canonical(name.Text[..cut])))
        {
            return [name];
        }

        var (state, lowered) = (name with { Text = name.Text[..cut] }, Raised(name.Text[cut..].TrimStart('_')));
        var unwritten = name with { Written = "", FollowsSpace = false };
        return _counters.Contains(lowered) ? [state]
            : lowered is [>= '0' and <= '9' and var digit] && StartsStatement(line, at) && !_started.Contains(Stem(state))
                && line[0].Text != "param" && At(line, at + 1)?.Kind == TokenKind.Assign
                ?
                [
                    state,
                    unwritten with { Kind = TokenKind.Open, Text = "(" },
                    unwritten with { Kind = TokenKind.Number, Text = lowered, Value = digit - '0' },
                    unwritten with { Kind = TokenKind.Close, Text = ")" },
                ]
            : [name];
    }
}
