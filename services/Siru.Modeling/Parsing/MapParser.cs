using Siru.Modeling.Syntax;

namespace Siru.Modeling.Parsing;

/// <summary>Reads the statements that only a map has: x(t + 1) = ..., and further starting values such as x(1) = ...</summary>
internal sealed class MapParser(TokenCursor tokens, ClauseReader read)
{
    public static ModelTextException NotOurForm(NameNode name) => new(
        name.Place, $"A map has a later value alone on its left, a whole step ahead: {name.Text.TrimEnd('_')}(t + 1) = ...");

    /// <summary>The statement whose name has just been read, or null if it is of another kind.</summary>
    public Statement? Parse(NameNode name, int start)
    {
        var isEquation = tokens.Peek(1).IsWord(NameNode.Time) && tokens.Peek(2).Operator == Operator.Add;
        var isBefore = tokens.Peek(1).Operator == Operator.Subtract;
        var at = isEquation ? 3 : isBefore ? 2 : 1;
        if (tokens.Current.Kind != TokenKind.Open || tokens.Peek(at + 1).Kind != TokenKind.Close
            || tokens.Peek(at) is not { Kind: TokenKind.Number, Value: not 0 and var steps })
        {
            return null;
        }

        if (!double.IsInteger(steps) || steps > ModelLimits.MapOrder)
        {
            throw new ModelTextException(tokens.Peek(at).Place,
                $"A map goes in whole steps, up to {ModelLimits.MapOrder} at once: {name.Text}(t + 1) = ...");
        }

        tokens.Position += at + 2;
        if (!isEquation)
        {
            return new StepValueStatement(name, (int)(isBefore ? -steps : steps), read.Value(name), read.Range(), read.Label());
        }

        tokens.Expect(TokenKind.Assign, "'='");
        var (next, display) = (read.Expression(), tokens.TextSince(start));
        return new EquationStatement(name, next, read.Label()) { StepsAhead = (int)steps, Display = display };
    }
}
