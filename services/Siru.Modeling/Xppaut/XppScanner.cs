using System.Buffers;
using Siru.Modeling.Syntax;

namespace Siru.Modeling.Xppaut;

/// <summary>Sorts the lines of an .ode file into entries by XPPAUT's rules, and refuses what Siru does not solve.</summary>
internal sealed class XppScanner(DiagnosticBag diagnostics)
{
    private static readonly SearchValues<char> WordEnds = SearchValues.Create(" \t=/'(");
    private static readonly SearchValues<char> Operators = SearchValues.Create("+-*/^<>&|,(){}");

    private readonly List<XppEntry> _entries = [];
    private Place? _firstBoundary;
    private bool _isDone;

    /// <summary>
    /// Whether a formula holds int{...} or int[power]{...}. Other braces belong to commands, and come before any '='.
    /// </summary>
    public static bool HasIntegral(XppText line) =>
        line.Cut('=')?.After.WithoutSpaces().Key is { } formula
        && (formula.Contains("int{") || (formula.Contains("int[") && formula.Contains("]{")))
        && line.Value.IndexOf('{') > line.Value.IndexOf('=');

    public List<XppEntry> Scan(string[] source)
    {
        foreach (var (line, isArray) in new XppLines(diagnostics).Read(source))
        {
            try
            {
                Statement(line, isArray);
            }
            catch (ModelTextException fault)
            {
                diagnostics.Error(fault.Place, fault.Message);
            }

            if (_isDone || diagnostics.IsFull)
            {
                break;
            }
        }

        return _entries;
    }

    // XPPAUT takes anything for a name. But a number is none, and arithmetic on the left of a formula is a slip.
    private static bool MayName(string text, XppKind kind) =>
        XppNames.IsName(text)
        || (text.Any(char.IsLetter) && XppValues.NumberLength(text, 0) < text.Length && !text.Any(char.IsWhiteSpace)
            && (char.IsLetterOrDigit(text[0]) || text[0] == '_')
            && (kind is XppKind.Parameter or XppKind.Number || !text.TrimEnd('+', '-').AsSpan().ContainsAny(Operators)));

    private void Add(XppKind kind, XppText name, XppText body, IReadOnlyList<XppText>? arguments = null)
    {
        var entry = new XppEntry(_entries.Count, kind, name, body, arguments ?? []);
        var faulty = MayName(name.Value, kind) ? entry.Arguments.FirstOrDefault(part => !XppNames.IsName(part.Value)) : name;
        if (entry.Declares && faulty is not null)
        {
            throw faulty.Fault($"'{faulty}' is not a name.");
        }

        _entries.Add(entry);
    }

    // The first of a space and = / ' ( decides: "p a=1" is a command, and "p=1" and "p = 1" are formulas.
    private void Statement(XppText line, bool isArray)
    {
        var end = line.Value.AsSpan().IndexOfAny(WordEnds) is >= 0 and var found ? found : line.Length;
        var (word, rest) = (line[..end], line[end..].Trim());
        switch (line.Value[0])
        {
            case '#' when word.Key == "#include":
                throw line.Fault("Siru reads no other file: put the included text in place of this line.");
            case '#' or '"' or '%':
                Add(XppKind.Comment, word, line[1..]);
                break;
            case '@':
                Options(line);
                break;
            case var _ when HasIntegral(line):
                throw line.Refusal("integral equations");
            case '!':
                Formula(XppKind.Derived, line[1..]);
                break;
            case var _ when end == line.Length || (char.IsWhiteSpace(line.Value[end]) && rest.Value[0] != '='):
                Command(word, rest);
                break;
            default:
                Definition(line, word, isArray);
                break;
        }
    }

    private void Formula(XppKind kind, XppText text)
    {
        var (name, body) = text.Cut('=') ?? throw text.Fault("Expected name=formula.");
        Add(kind, name, body);
    }

    private void Definition(XppText line, XppText word, bool isArray)
    {
        var (left, body) = line.Cut('=') ?? throw line.Fault("This line has no '='.");
        var form = left[word.Length..].WithoutSpaces();
        switch (form.Key)
        {
            case "" when word.Value == "0":
                throw line.Refusal("algebraic equations");
            case "(t+1)":
                // XPPAUT takes this for x' together with the discrete method.
                Add(XppKind.Equation, word, body);
                _entries[^1] = _entries[^1] with { IsMap = true };
                break;
            case "":
                Add(XppKind.Fixed, word, body);
                break;
            case "'":
                Add(XppKind.Equation, word, body);
                break;
            case ['/', 'd', ..] when word.Key is ['d', ..]:
                Add(XppKind.Equation, word[1..], body);
                break;
            case "(0)":
                Add(isArray ? XppKind.InitFormula : XppKind.InitAndHistory, word, body);
                break;
            case ['(', .., ')'] when form[1..^1].Split(',') is { Count: > 0 } arguments:
                Add(XppKind.Function, word, body, arguments);
                break;
            default:
                throw left.Fault("Expected x', dx/dt, x(0), f(x) or a name on the left of '='.");
        }
    }

    // Commands go by their first letter or two.
    private void Command(XppText word, XppText rest)
    {
        switch (word.Key)
        {
            case ['d', ..]:
                _isDone = true;
                if (rest.Length > 0)
                {
                    diagnostics.Warn(word.Place, $"XPPAUT takes '{word}' for 'done', so the rest of the file is left out.");
                }

                break;
            case ['p', ..]:
                List(XppKind.Parameter, rest);
                break;
            case ['i', ..]:
                List(XppKind.Init, rest);
                break;
            case ['n', ..]:
                List(XppKind.Number, rest);
                break;
            case ['w', ..]:
                List(XppKind.Wiener, rest);
                break;
            case ['a', 'u', ..]:
                Formula(XppKind.Aux, rest);
                break;
            case ['g'] or ['g', not 'r', ..]:
                Braced(XppKind.Event, rest, "global 1 x-1 {x=0}");
                break;
            case ['s', 'e', ..]:
                Braced(XppKind.Set, rest, "set name {a=1,b=2}");
                break;
            case ['t', 'a', ..]:
                Table(rest);
                break;
            case ['b', ..]:
                diagnostics.Warn(
                    _firstBoundary ??= word.Place, "Boundary conditions are left out: Siru runs from the initial values.");
                break;
            case ['o', 'n', ..]:
                diagnostics.Warn(word.Place, "'only' is left out: the columns are t, the states, then the aux quantities.");
                break;
            default:
                Unsolved(word, rest);
                break;
        }
    }

    private void Table(XppText text)
    {
        var (name, rest) = FirstWord(text);
        XppGrid? grid = null;
        if (rest.Value is ['@', ..])
        {
            throw rest.Refusal("tables of two arguments");
        }

        if (rest.Value is ['%', ..])
        {
            (var count, rest) = FirstWord(rest[1..].Trim());
            (var low, rest) = FirstWord(rest);
            (var high, rest) = FirstWord(rest);
            grid = XppGrid.Of(Number(count), Number(low), Number(high))
                ?? throw text.Fault("A table has at least two points, from a lower end to a higher: table w % 51 -25 25 exp(-t)");
        }
        else
        {
            rest = rest.Value is ['"', ..] && rest[1..].Cut('"') is var (quoted, _) ? quoted : FirstWord(rest).Word;
        }

        Add(XppKind.Function, name, rest.Length > 0 ? rest : throw text.Fault("A table needs a formula or a file."),
            [name.ReplacedBy(NameNode.Time)]);
        _entries[^1] = _entries[^1] with { IsTable = true, Grid = grid };

        double Number(XppText word) => XppValues.Number(word, diagnostics).Value;

        static (XppText Word, XppText After) FirstWord(XppText text) =>
            text.Value.AsSpan().IndexOfAny(' ', '\t') is >= 0 and var end ? (text[..end], text[end..].Trim()) : (text, text[..0]);
    }

    private void Unsolved(XppText word, XppText rest)
    {
        var feature = word.Key switch
        {
            ['m', 'a', ..] => "Markov chains (markov)",
            ['s', 'p', ..] => "networks and convolutions (special)",
            ['s', 'o', ..] => "algebraic equations (solve)",
            ['v', ..] when rest.Value.Contains('=') && rest.Value[0] is not ('\'' or '(') => "integral equations (volterra)",
            ['e', 'x', ..] => "compiled code (export)",
            ['g', 'r', ..] => "groups (group)",
            ['o', 'p', ..] => "a file of options (option)",
            _ => null,
        };
        if (feature is not null)
        {
            throw word.Refusal(feature);
        }

        // The rows of a Markov chain's table, which has been refused already.
        if (word.Value[0] != '{')
        {
            diagnostics.Warn(
                word.Place, $"XPPAUT takes '{word}' for a command that it does not know, and skips the line. So does Siru.");
        }
    }

    private void List(XppKind kind, XppText text)
    {
        foreach (var (name, value, _) in XppValues.List(text))
        {
            if (value.Length == 0 && !XppNames.IsName(name.Value))
            {
                diagnostics.Warn(name.Place, $"'{name}' is no name and has no value, so it is left out.");
            }
            else
            {
                Add(kind, name, value);
            }
        }
    }

    private void Braced(XppKind kind, XppText text, string example)
    {
        var (open, close) = (text.Value.LastIndexOf('{'), text.Value.LastIndexOf('}'));
        if (open <= 0 || (close < open && kind == XppKind.Event))
        {
            throw text.Fault($"Expected a statement such as: {example}");
        }

        Add(kind, text[..open].Trim(), text[(open + 1)..(close < open ? text.Length : close)]);
    }

    private void Options(XppText line)
    {
        foreach (var (name, value, isSpaced) in XppValues.List(line).Where(item => item.Name.Value != "@"))
        {
            if (isSpaced || name.Value is ['@', ..])
            {
                var cause = isSpaced ? "with a space beside its '='" : "with no space after '@'";
                diagnostics.Warn(name.Place, $"XPPAUT overlooks an option {cause}, so it is left out in Siru too.");
            }
            else if (value.Length > 0)
            {
                Add(XppKind.Option, name, value);
            }
        }
    }
}
