using System.Globalization;

namespace Siru.Modeling.Xppaut;

/// <summary>XPPAUT's textual layer: continued lines, trailing comments, and arrays such as x[1..4].</summary>
internal sealed class XppLines(DiagnosticBag diagnostics)
{
    private long _expanded;

    /// <summary>The statements and comment lines, lazily, since what follows "done" may be anything.</summary>
    public IEnumerable<(XppText Text, bool IsArray)> Read(string[] source)
    {
        using var lines = Joined(source).GetEnumerator();
        while (lines.MoveNext())
        {
            var line = lines.Current;
            if (line.Value is ['#' or '"', ..] || (line.Value[0] == '%' && FindRange(line) is not { Start: <= 2 }))
            {
                yield return (line, false);
                continue;
            }

            var range = FindRange(line);
            var block = line.Value[0] == '%' ? Block(lines) : [WithoutComment(line)];
            range = line.Value[0] == '%' ? range : FindRange(block[0]);
            foreach (var j in range?.Indices() ?? [0])
            {
                Charge(line, 1);
                foreach (var member in block)
                {
                    yield return (Substitute(member, range is null ? null : j), range is not null && line.Value[0] != '%');
                }
            }
        }
    }

    private static List<XppText> Block(IEnumerator<XppText> lines)
    {
        var (opening, block) = (lines.Current, new List<XppText>());
        while (lines.MoveNext())
        {
            if (lines.Current.Value[0] == '%')
            {
                return block;
            }

            if (lines.Current.Value[0] is not ('#' or '"'))
            {
                block.Add(lines.Current.Cut('#')?.Before ?? lines.Current);
            }
        }

        throw opening.Fault("This block is never closed by a line with %.");
    }

    private static IndexRange? FindRange(XppText line)
    {
        var dots = line.Value.IndexOf("..", StringComparison.Ordinal);
        var (open, close) = dots < 0 ? (-1, -1) : (line.Value.LastIndexOf('[', dots), line.Value.IndexOf(']', dots));
        return open >= 0 && close >= 0 && Integer(line.Value[(open + 1)..dots]) is { } first
            && Integer(line.Value[dots..close].TrimStart('.')) is { } last
            ? new IndexRange(open, first, last)
            : null;
    }

    private static int? Integer(string text) =>
        int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out var n) ? n : null;

    private static long Index(XppText brackets, long? j)
    {
        var text = brackets.WithoutSpaces().Key[1..^1];
        var index = text switch
        {
            _ when Integer(text) is { } constant => constant,
            _ when text == "j" || FindRange(brackets) is not null => j,
            ['j', '+' or '-', ..] => j + Integer(text[1..]),
            ['j', '*', .. var factor] => j * Integer(factor),
            _ => null,
        };
        return index ?? throw brackets.Fault(j is null
            ? "Square brackets belong in a statement with a range, such as x[1..4]' = -x[j]."
            : "An index is [j], [j+1], [j-1], [j*2] or a whole number.");
    }

    private IEnumerable<XppText> Joined(string[] source)
    {
        for (var i = 0; i < source.Length; i++)
        {
            var parts = new List<XppText> { XppText.OfLine(source[i].Trim('\u001A'), i + 1) };
            while (parts[^1].Value.IndexOf('\\') is >= 0 and var cut && i + 1 < source.Length)
            {
                var isComment = parts[0].Value.AsSpan().TrimStart() is ['#', ..];
                if (isComment && source[i + 1].AsSpan().TrimStart() is [not '#', ..])
                {
                    diagnostics.Warn(
                        parts[^1][cut..].Place, "In XPPAUT a backslash continues even a comment, so the next line is left out.");
                }

                parts[^1] = parts[^1][..cut];
                parts.Add(XppText.OfLine(source[++i], i + 1));
            }

            if (XppText.Join(parts).Trim() is { Length: > 0 } line)
            {
                yield return line;
            }
        }
    }

    private XppText WithoutComment(XppText line)
    {
        if (line.Cut('#') is not var (statement, comment))
        {
            return line;
        }

        if (comment.Value.Contains('=') && statement.Value.Split(' ', '\t') is [var word, _, ..] && word.All(char.IsLetter)
            && !statement.Value.AsSpan(word.Length).TrimStart().StartsWith('=')
            && char.ToLowerInvariant(word[0]) is 'p' or 'i' or 'n')
        {
            diagnostics.Warn(comment.Place, "This is read as a comment. XPPAUT itself would take the values in it.");
        }

        return statement;
    }

    private XppText Substitute(XppText line, long? j)
    {
        // The brackets of an integral's kernel are no index; the statement is refused later.
        if (!line.Value.Contains('[') || XppScanner.HasIntegral(line))
        {
            Charge(line, line.Length);
            return line;
        }

        var (parts, at) = (new List<XppText>(), 0);
        while (line.Value.IndexOf('[', at) is >= 0 and var open)
        {
            var close = line.Value.IndexOf(']', open);
            var brackets = close >= 0 ? line[open..(close + 1)] : throw line[open..].Fault("This '[' is never closed.");
            parts.Add(line[at..open]);
            parts.Add(brackets.ReplacedBy(Index(brackets, j).ToString(CultureInfo.InvariantCulture)));
            at = close + 1;
        }

        Charge(line, line.Length);
        return XppText.Join([.. parts, line[at..]]);
    }

    private void Charge(XppText line, int characters)
    {
        _expanded += characters;
        if (_expanded > ModelLimits.TextLength)
        {
            throw line.Fault(
                $"With its arrays written out, the text is longer than the limit of {ModelLimits.TextLength} characters.");
        }
    }

    private sealed record IndexRange(int Start, int First, int Last)
    {
        public IEnumerable<long> Indices()
        {
            for (long j = First; j != Last; j += First < Last ? 1 : -1)
            {
                yield return j;
            }

            yield return Last;
        }
    }
}
