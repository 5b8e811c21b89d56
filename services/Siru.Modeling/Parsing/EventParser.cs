using Siru.Modeling.Syntax;

namespace Siru.Modeling.Parsing;

/// <summary>Reads the rest of a statement that starts with <c>when</c> or <c>every</c>.</summary>
internal sealed class EventParser(TokenCursor tokens, ClauseReader read)
{
    public EventStatement When()
    {
        var start = tokens.Position;
        return WithActions(read.Condition(), tokens.TextSince(start), "':' and what happens");
    }

    public EventStatement Every(NameNode keyword)
    {
        var start = tokens.Position - 1;
        var period = read.Expression("from", "to");
        var from = tokens.TakeWord("from") ? read.Expression("from", "to") : null;
        var to = tokens.TakeWord("to") ? read.Expression("from", "to") : null;
        var always = new NumberNode(keyword.Place, 1);
        var statement = WithActions(always, tokens.TextSince(start), "':' as in 'every 12 from 0 to 72: x = x + 1'");
        return statement with { Timetable = new TimetableSyntax(period, from, to) };
    }

    private EventStatement WithActions(Node condition, string label, string expected)
    {
        tokens.Expect(TokenKind.Colon, expected);
        var assignments = new List<AssignmentSyntax>();
        var stops = false;
        do
        {
            var name = read.Name("an assignment or 'stop'");
            if (name.Text == "stop" && tokens.Current.Kind != TokenKind.Assign)
            {
                stops = true;
            }
            else
            {
                assignments.Add(new AssignmentSyntax(name, read.Value(name)));
            }
        }
        while ((tokens.Take(TokenKind.Comma) || tokens.Take(TokenKind.Semicolon)) && tokens.Current.Kind != TokenKind.End);

        return new EventStatement(condition, label, assignments, stops);
    }
}
