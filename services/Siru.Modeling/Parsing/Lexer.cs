using System.Globalization;
using System.Text;
using Siru.Modeling.Syntax;

namespace Siru.Modeling.Parsing;

/// <summary>Cuts one line into tokens, up to its comment.</summary>
internal sealed class Lexer(string line, int lineNumber)
{
    private int _start;
    private int _at;

    private char Current => Peek(0);

    private Rune CurrentRune => _at < line.Length && Rune.TryGetRuneAt(line, _at, out var rune) ? rune : Rune.ReplacementChar;

    /// <summary>The tokens, which with those of <paramref name="earlier"/> lines must be within the limit.</summary>
    public List<Token> Tokens(int earlier = 0)
    {
        var tokens = new List<Token>();
        while (true)
        {
            while (Glyphs.IsSpace(Current))
            {
                _at++;
            }

            if (_at == line.Length || Current == '#')
            {
                return tokens;
            }

            _start = _at;
            if (earlier + tokens.Count == ModelLimits.Tokens)
            {
                throw new ModelTextException(
                    new Place(lineNumber, _at + 1, 1),
                    $"The text passes the limit of {ModelLimits.Tokens} names, numbers and signs.");
            }

            tokens.Add(
                char.IsAsciiDigit(Current) || (Current == '.' && char.IsAsciiDigit(Peek(1))) ? Number()
                : Glyphs.StartsName(CurrentRune) ? Name()
                : Glyphs.IsQuote(Current) ? Quoted()
                : Glyphs.Lower(Current) is not null ? Superscript()
                : Symbol());
        }
    }

    private char Peek(int ahead) => _at + ahead < line.Length ? line[_at + ahead] : '\0';

    private Token Make(TokenKind kind, string text, double value = 0, Operator op = Operator.None) =>
        new(kind, text, line.AsSpan(_start.._at).SequenceEqual(text) ? text : line[_start.._at],
            new Place(lineNumber, _start + 1, _at - _start), _start == 0 || Glyphs.IsSpace(line[_start - 1]))
        {
            Value = value,
            Operator = op,
        };

    private Token Number()
    {
        SkipDigits();
        if (Current == '.' && Peek(1) != '.')
        {
            _at++;
            SkipDigits();
        }

        // An exponent needs its digits: 2e3 is a number, but 2e and 2e - 3 hold the product of 2 and e.
        var sign = Current is 'e' or 'E' && Glyphs.Symbol(Peek(1)) is "-" or "+" ? 1 : 0;
        if (Current is 'e' or 'E' && char.IsAsciiDigit(Peek(1 + sign)))
        {
            _at += 1 + sign;
            SkipDigits();
        }

        var text = sign == 0 ? line[_start.._at] : string.Concat(line[_start.._at].Select(Glyphs.Symbol));
        var value = double.Parse(text, NumberStyles.Float, CultureInfo.InvariantCulture);
        return double.IsFinite(value)
            ? Make(TokenKind.Number, text, value)
            : Make(TokenKind.Faulty, "This number is too large: the largest is about 1.8e308.");
    }

    private void SkipDigits()
    {
        while (char.IsAsciiDigit(Current))
        {
            _at++;
        }
    }

    private Token Name()
    {
        while (char.IsAsciiLetterOrDigit(Current))
        {
            _at++;
        }

        // Nearly every name ends here, and needs no respelling.
        if (Current is not ('_' or '\'') && char.IsAscii(Current) && !(Glyphs.IsSpace(Current) && Glyphs.Primes(Peek(1)) > 0))
        {
            return Make(TokenKind.Name, line[_start.._at]);
        }

        var name = new StringBuilder().Append(line, _start, _at - _start);
        for (; Glyphs.ContinuesName(CurrentRune); _at += CurrentRune.Utf16SequenceLength)
        {
            name.Append(Glyphs.Upright(CurrentRune));
        }

        // Text copied from a PDF often has a space before a prime.
        if (Glyphs.IsSpace(Current) && Glyphs.Primes(Peek(1)) > 0)
        {
            _at++;
        }

        for (; Glyphs.Primes(Current) > 0; _at++)
        {
            name.Append('\'', Glyphs.Primes(Current));
        }

        return Make(TokenKind.Name, Glyphs.Undot(name.ToString()));
    }

    private Token Quoted()
    {
        do
        {
            _at++;
        }
        while (_at < line.Length && !Glyphs.IsQuote(Current));

        if (_at == line.Length)
        {
            return Make(TokenKind.Faulty, "This text has no closing quotation mark.");
        }

        _at++;
        return Make(TokenKind.Quoted, line[(_start + 1)..(_at - 1)]);
    }

    private Token Superscript()
    {
        var digits = new StringBuilder();
        for (; Glyphs.Lower(Current) is { } digit; _at++)
        {
            digits.Append(digit);
        }

        return int.TryParse(digits.ToString(), NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var power)
            ? Make(TokenKind.Superscript, $"^{digits}", power)
            : Make(TokenKind.Faulty, "Only a whole number can be a superscript. Write other powers with ^.");
    }

    private Token Symbol()
    {
        var rune = CurrentRune;
        var text = Glyphs.Symbol(Current);
        _at += rune.Utf16SequenceLength;
        if (text == "<" && Current is '-' or '=' && Peek(1) == '>')
        {
            text = "<->";
            _at += 2;
        }
        else if (Current != ' ' && text + Glyphs.Symbol(Current)
            is ("**" or "<=" or ">=" or "==" or "!=" or "&&" or "||" or "->" or "//" or "..") and var pair)
        {
            text = pair;
            _at += pair == ".." && Peek(1) == '.' ? 2 : 1;
        }

        var op = OperatorFor(text);
        return op != Operator.None ? Make(TokenKind.Operator, text, op: op) : text switch
        {
            "(" or "[" or "{" => Make(TokenKind.Open, text),
            ")" or "]" or "}" => Make(TokenKind.Close, text),
            "=" => Make(TokenKind.Assign, text),
            "->" or "<->" => Make(TokenKind.Arrow, text),
            ".." => Make(TokenKind.Dots, text),
            "," => Make(TokenKind.Comma, text),
            ":" => Make(TokenKind.Colon, text),
            ";" => Make(TokenKind.Semicolon, text),
            "√" => Make(TokenKind.Root, text),
            "∈" => Make(TokenKind.Name, "in"),
            "½" => Make(TokenKind.Number, text, 0.5),
            _ => Make(TokenKind.Faulty, Unexpected(text, rune)),
        };
    }

    private static Operator OperatorFor(string text) => text switch
    {
        "+" => Operator.Add,
        "-" => Operator.Subtract,
        "*" => Operator.Multiply,
        "/" => Operator.Divide,
        "^" or "**" => Operator.Power,
        "<" => Operator.Less,
        "<=" => Operator.LessOrEqual,
        ">" => Operator.Greater,
        ">=" => Operator.GreaterOrEqual,
        "==" => Operator.Equal,
        "!=" => Operator.NotEqual,
        "&&" => Operator.And,
        "||" => Operator.Or,
        _ => Operator.None,
    };

    private static string Unexpected(string text, Rune rune) => text switch
    {
        "//" => "A comment starts with #.",
        "%" => "'%' has no meaning here. A comment starts with #, and a remainder is mod(a, b).",
        "|" => "'|' has no meaning here. Write abs(x) for a size, and 'or' between conditions.",
        "&" => "Write 'and' between conditions.",
        "!" or "~" or "¬" => $"'{text}' has no meaning here. Write 'not' before a condition, and != for unequal.",
        "∂" => "Siru solves ordinary and delay equations. Write a derivative in time as dx/dt.",
        "?" => "Write a choice as if(condition, then, otherwise).",
        "@" => "'@' has no meaning here. If this is an XPPAUT model, its file's name must end in .ode.",
        "\\" => "'\\' has no meaning here. A line continues by itself after an operator or inside brackets.",
        "'" or "′" or "’" => "A prime goes straight after a state's name, and text goes in double quotation marks.",
        _ when rune == Rune.ReplacementChar => "This character could not be decoded. Save the file as UTF-8.",
        _ when Rune.IsControl(rune) =>
            $"The control character U+{rune.Value:X4} has no place in a model. Is this a UTF-8 text file?",
        _ => $"'{rune}' has no meaning here.",
    };
}
