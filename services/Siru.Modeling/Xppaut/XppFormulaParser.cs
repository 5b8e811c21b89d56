using Siru.Modeling.Syntax;

namespace Siru.Modeling.Xppaut;

/// <summary>
/// Reads one formula with XPPAUT's three levels, all from the left: + - | , then * / &amp; and signs, then ^ and comparisons.
/// </summary>
internal sealed class XppFormulaParser(XppText source, XppContext context, IReadOnlyDictionary<string, string> arguments)
{
    private static readonly (string Text, Operator Operator)[][] Levels =
    [
        [("+", Operator.Add), ("-", Operator.Subtract), ("|", Operator.Or)],
        [("*", Operator.Multiply), ("/", Operator.Divide), ("&", Operator.And)],
        [
            ("^", Operator.Power), ("**", Operator.Power), ("<=", Operator.LessOrEqual), (">=", Operator.GreaterOrEqual),
            ("==", Operator.Equal), ("!=", Operator.NotEqual), ("<", Operator.Less), (">", Operator.Greater),
        ],
    ];

    private readonly XppText _text = source.WithoutSpaces();
    private readonly XppCalls _calls = new(context, arguments);
    private int _at;
    private int _depth;
    private int _regroupings;

    // The value of i' inside sum()of().
    private double? _counter;

    // The last comparison read, unless brackets have closed round it since.
    private Node? _bareComparison;

    public Node Parse()
    {
        var node = Level(0);
        return _at == _text.Length ? node : throw Unexpected("an operator");
    }

    private Node Level(int level)
    {
        var isTightest = level == Levels.Length - 1;
        var first = Operand();
        var isBare = ReferenceEquals(first, _bareComparison);
        var links = new List<Link>();
        while (TakeOperator(level) is not Operator.None and var op)
        {
            var place = _text[(_at - 1).._at].Place;
            if (links.Count > 0 && (isTightest || op.Precedence() != links[0].Operator.Precedence()))
            {
                (first, links) = (Regroup(first, links, op, place), []);
            }

            var operand = Operand();
            if ((isBare || ReferenceEquals(operand, _bareComparison)) && op.Precedence() >= Precedence.Sum && !isTightest)
            {
                WarnOfComparison(place);
            }

            isBare = ReferenceEquals(operand, _bareComparison);
            links.Add(new Link(op, op == Operator.Divide ? context.Divisor(operand) : operand));
        }

        var node = ChainNode.Of(first, links);
        _bareComparison = isTightest && links is [{ Operator: not Operator.Power }] ? node : _bareComparison;
        return node;

        Node Operand() => level == 0 ? Level(1) : Signed(isTightest);
    }

    private Node Regroup(Node first, List<Link> links, Operator next, Place place)
    {
        if (++_regroupings > ModelLimits.Nesting)
        {
            throw TooDeep(place);
        }

        if (next == Operator.Power)
        {
            context.Diagnostics.Warn(
                place, "XPPAUT takes this ^ after all that is on its left, as in 2^3^2 = 64. So does Siru here.");
        }
        else if (next.Precedence() == Precedence.Comparison && links[0].Operator != Operator.Power)
        {
            context.Diagnostics.Warn(place, "XPPAUT reads a<b<c as (a<b)<c. So does Siru here. For both, write (a<b)&(b<c).");
        }

        return ChainNode.Of(first, links);
    }

    private void WarnOfComparison(Place place) => context.Diagnostics.Warn(
        place, "XPPAUT compares before it adds or multiplies, so t>a+b is (t>a)+b. So does Siru here. Add brackets to be sure.");

    /// <summary>
    /// An operand of the middle level, or of the tightest. XPPAUT allows a sign only at the start; Siru anywhere.
    /// </summary>
    private Node Signed(bool isTightest)
    {
        var (start, isNegated) = (_at, Take("-"));
        if (!isNegated && !Take("+"))
        {
            return isTightest ? Primary() : Level(2);
        }

        var operand = Nested(() => Signed(isTightest));
        if (isNegated && ReferenceEquals(operand, _bareComparison))
        {
            WarnOfComparison(_text[start..(start + 1)].Place);
        }

        return isNegated ? new UnaryNode(_text[start..(start + 1)].Place.To(operand.Place), Operator.Negate, operand) : operand;
    }

    private Node Primary()
    {
        var start = _at;
        context.Charge(_text, 1);
        var (digits, irregular) = (XppValues.NumberLength(_text.Value, _at), IrregularLength());
        if (digits > 0 && irregular == 0)
        {
            return XppValues.Parse(_text[start..(_at += digits)]);
        }

        if (Next('('))
        {
            return Bracketed();
        }

        _at += irregular;
        while (irregular == 0 && _at < _text.Length && XppNames.IsNameCharacter(_text.Value[_at]))
        {
            _at++;
        }

        var name = _at > start ? _text[start.._at] : throw Unexpected("a number, a name or a bracket");
        return name.Key switch
        {
            "i" when _counter is { } counter && Take("'") => new NumberNode(name.Place, counter),
            _ when !Next('(') => Name(name),
            _ when context.Names.Find(name.Key) is { Kind: XppKind.Function } => _calls.Call(name, Arguments()),
            "if" => new CallNode(name.Place, new NameNode(name.Place, "if"), [Bracketed(), Bracketed("then"), Bracketed("else")]),
            "not" => Not(name),
            "sum" => Sum(name),
            _ => _calls.Call(name, Arguments()),
        };
    }

    private int IrregularLength()
    {
        var name = _text.Slice(_at, context.Names.IrregularLength(_text.Value.AsSpan(_at)));
        if (name.Value.Split('+', '-', '*', '/') is [_, _, ..] parts && parts.All(part => context.Names.Find(part) is not null))
        {
            context.Diagnostics.Warn(name.Place, $"'{name}' is declared as one name, so XPPAUT takes it for that. So does Siru.");
        }

        return name.Length;
    }

    private NameNode Name(XppText name) =>
        arguments.TryGetValue(name.Key, out var argument) ? new NameNode(name.Place, argument) : context.Use(name);

    // 'not' is an operator of the middle level, so not(a)<b denies the comparison.
    private UnaryNode Not(XppText word) => new(word.Place, Operator.Not, Nested(() => Level(2)));

    private Node Sum(XppText word)
    {
        if (Arguments() is not [var from, var to] || _calls.Constant(from) is not { } first
            || _calls.Constant(to) is not { } last)
        {
            throw word.Refusal("a sum whose limits are not plain numbers");
        }

        var (start, outer, terms) = (_at, _counter, new List<Link>());
        _counter = Math.Truncate(first);
        do
        {
            _at = start;
            terms.Add(new Link(Operator.Add, Bracketed("of")));
            context.Charge(_text, _at - start);
        }
        while (++_counter <= last);

        _counter = outer;
        return first > last ? new NumberNode(word.Place, 0) : ChainNode.Of(terms[0].Operand, terms[1..]);
    }

    private Node Bracketed(string keyword = "")
    {
        var start = _at;
        return !Take(keyword) ? throw Unexpected($"'{keyword}'")
            : Arguments() is [var only] ? only
            : throw _text[start.._at].Fault("These brackets must hold one formula.");
    }

    private List<Node> Arguments()
    {
        var contents = Take("(") ? new List<Node>() : throw Unexpected("'('");
        do
        {
            contents.Add(Nested(() => Level(0)));
        }
        while (Take(","));

        _bareComparison = null;
        return Take(")") ? contents : throw Unexpected("')'");
    }

    private Node Nested(Func<Node> parse)
    {
        var node = ++_depth <= ModelLimits.Nesting ? parse() : throw TooDeep(_text[_at..].Place);
        _depth--;
        return node;
    }

    private Operator TakeOperator(int level) => Array.Find(Levels[level], candidate => Take(candidate.Text)).Operator;

    private bool Next(char c) => _at < _text.Length && _text.Value[_at] == c;

    private bool Take(string text)
    {
        var matches = _text.Value.AsSpan(_at).StartsWith(text, StringComparison.OrdinalIgnoreCase);
        _at += matches ? text.Length : 0;
        return matches;
    }

    private static ModelTextException TooDeep(Place place) =>
        new(place, $"This is nested deeper than the limit of {ModelLimits.Nesting}.");

    private ModelTextException Unexpected(string expected) => _at < _text.Length
        ? _text[_at..(_at + 1)].Fault($"Expected {expected}, but found '{_text.Value[_at]}'.")
        : _text[_at..].Fault($"Expected {expected} at the end of this formula.");
}
