using Siru.Modeling.Syntax;

namespace Siru.Modeling.Parsing;

/// <summary>Reads the statements that say how a model is run and shown: its title, span, presets and panels.</summary>
internal sealed class SettingParser(TokenCursor tokens, ClauseReader read)
{
    private const string Variable = "a state or a named quantity";

    /// <summary>The rest of the statement that a keyword starts, or null if the word is no such keyword.</summary>
    public Statement? Parse(NameNode keyword) => keyword.Text switch
    {
        "title" => new TitleStatement(keyword.Place, tokens.Expect(TokenKind.Quoted, "the title in quotation marks").Text),
        "time" => Time(keyword.Place),
        "date" => new DateStatement(keyword.Place, read.Date().Date),
        "output" => new OutputStatement(keyword.Place, read.NameList(Variable)),
        "preset" => Preset(),
        "plot" => Panel(keyword.Place, PanelKind.TimeCurves),
        "phase" => Panel(keyword.Place, PanelKind.PhasePlane),
        "portrait" => Panel(keyword.Place, PanelKind.Portrait),
        "profile" => Panel(keyword.Place, PanelKind.Profile),
        "heatmap" => Panel(keyword.Place, PanelKind.HeatMap),
        _ => null,
    };

    /// <summary>
    /// A span in the spellings of mathematics, t from 0 to 50, t = 0 to 50 and t in [0, 50]; null for all else.
    /// </summary>
    public TimeStatement? Span()
    {
        var (start, word) = (tokens.Position, tokens.Next());
        if (word.IsWord(NameNode.Time) || word.IsWord("time"))
        {
            if (read.Range() is { } range)
            {
                return new TimeStatement(word.Place, range.Low, range.High, tokens.TakeWord("every") ? read.Expression() : null);
            }

            // A model may have a quantity called time, but no expression has a word between two numbers.
            var first = tokens.Current.Kind == TokenKind.Assign ? 1 : 0;
            var isSpan = tokens.Peek(first).Kind == TokenKind.Number && tokens.Peek(first + 1).IsWord("to")
                && tokens.Peek(first + 2).Kind == TokenKind.Number;
            if (isSpan || (word.IsWord(NameNode.Time) && tokens.Current.IsWord("from")))
            {
                tokens.Position += first;
                return Time(word.Place);
            }
        }

        tokens.Position = start;
        return null;
    }

    private TimeStatement Time(Place place)
    {
        read.SkipFiller("from");
        var start = read.Expression("to");
        var end = tokens.TakeWord("to")
            ? read.Expression("every")
            : throw new ModelTextException(place, "A span is written with both ends: time 0 to 50");
        return new TimeStatement(place, start, end, tokens.TakeWord("every") ? read.Expression() : null);
    }

    private PresetStatement Preset()
    {
        var name = tokens.Current.Kind == TokenKind.Name ? tokens.Next() : tokens.Expect(TokenKind.Quoted, "the preset's name");
        tokens.Expect(TokenKind.Colon, "':' and the preset's values");
        var values = new List<AssignmentSyntax>();
        var preset = new PresetStatement(name.Place, name.Text, values);
        do
        {
            var isAssigned = tokens.Peek(tokens.Peek(1).Kind == TokenKind.Open ? 4 : 1).Kind == TokenKind.Assign;
            var word = read.Name("a parameter or an initial value");
            if (word.Text == "time" && !isAssigned)
            {
                preset = preset with { Time = Time(word.Place) };
            }
            else if (word.Text == "date" && !isAssigned)
            {
                preset = preset with { Date = new DateStatement(word.Place, read.Date().Date) };
            }
            else
            {
                tokens.TakeBracketed("0");
                values.Add(new AssignmentSyntax(word, read.Value(word)));
            }
        }
        while ((tokens.Take(TokenKind.Comma) || tokens.Take(TokenKind.Semicolon)) && tokens.Current.Kind != TokenKind.End);

        return preset;
    }

    private PanelStatement Panel(Place place, PanelKind kind)
    {
        var variables = read.List(Axis);
        var timeAxis = kind is PanelKind.TimeCurves or PanelKind.HeatMap && tokens.TakeWord("against") ? Axis() : null;
        return new PanelStatement(place, kind, variables, timeAxis, read.Label());
    }

    private AxisSyntax Axis() => new(read.Name(Variable), read.Range(), tokens.TakeWord("log"));
}
