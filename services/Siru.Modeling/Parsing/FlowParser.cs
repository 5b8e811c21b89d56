using Siru.Modeling.Syntax;

namespace Siru.Modeling.Parsing;

/// <summary>Reads a flow or a reaction. One that goes both ways is two.</summary>
internal sealed class FlowParser(TokenCursor tokens, ClauseReader read)
{
    public static bool IsAt(TokenCursor tokens)
    {
        var start = tokens.Position;
        tokens.SkipTo(token =>
            token.Kind is TokenKind.Arrow or TokenKind.Assign or TokenKind.Colon or TokenKind.Comma or TokenKind.Semicolon);
        var isFlow = tokens.Current.Kind == TokenKind.Arrow;
        tokens.Position = start;
        return isFlow;
    }

    public List<FlowStatement> Parse()
    {
        var left = Side(TokenKind.Arrow);
        var arrow = tokens.Expect(TokenKind.Arrow, "'+' or '->'");
        var right = Side(TokenKind.Colon);
        if (tokens.Current.Kind == TokenKind.Arrow)
        {
            throw new ModelTextException(tokens.Current.Place, "A flow has one arrow, and a line of its own: S -> I: rate");
        }

        tokens.Expect(TokenKind.Colon, "':' and the flow's rate");
        List<FlowStatement> flows = [Flow(left, right)];
        if (arrow.Text == "<->")
        {
            tokens.Expect(TokenKind.Comma, "',' and the backward rate");
            flows.Add(Flow(right, left));
        }

        return flows;

        FlowStatement Flow(List<FlowEndSyntax> sources, List<FlowEndSyntax> targets)
        {
            var start = tokens.Position;
            return new FlowStatement(arrow.Place, sources, targets, read.Expression(), tokens.TextSince(start));
        }
    }

    /// <summary>The states of one side, or none for the outside, which may be written as 0 or ∅.</summary>
    private List<FlowEndSyntax> Side(TokenKind end)
    {
        if (tokens.Current is { Kind: TokenKind.Number, Value: 0 } or { Written: "∅" })
        {
            tokens.Next();
            return [];
        }

        List<FlowEndSyntax> ends = tokens.Current.Kind == end ? [] : [End()];
        while (tokens.Current.Operator == Operator.Add && tokens.Take(TokenKind.Operator))
        {
            ends.Add(End());
        }

        return ends.Count <= ModelLimits.FlowEnds
            ? ends
            : throw new ModelTextException(
                ends[^1].State.Place, $"One side has more than the limit of {ModelLimits.FlowEnds} states.");
    }

    private FlowEndSyntax End()
    {
        var count = tokens.Current.Value > 0 && tokens.Take(TokenKind.Number) ? tokens.Previous.Value : (double?)null;
        tokens.Position += count is not null && tokens.Current.Operator == Operator.Multiply ? 1 : 0;
        var state = read.Name("a state");
        return tokens.Current.Kind == TokenKind.Name && tokens.Peek(1).Kind is TokenKind.Arrow or TokenKind.Colon
            ? throw new ModelTextException(state.Place.To(tokens.Current.Place),
                "States are joined by '+', and how many take part is written in digits: 2 A + B -> C")
            : new FlowEndSyntax(state, count ?? 1);
    }
}
