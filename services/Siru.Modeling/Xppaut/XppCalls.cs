using Siru.Modeling.Expressions;
using Siru.Modeling.Syntax;

namespace Siru.Modeling.Xppaut;

/// <summary>Translates a call in a formula: a function, a delay, or a name picked by its position.</summary>
internal sealed class XppCalls(XppContext context, IReadOnlyDictionary<string, string> hidden)
{
    public Node Call(XppText name, List<Node> arguments)
    {
        if (context.Names.Find(name.Key) is { Kind: XppKind.Function })
        {
            return new CallNode(name.Place, context.Names.Use(name), arguments);
        }

        return (name.Key, arguments) switch
        {
            ("delay", [var state, var lag]) => Delay(state, lag),
            ("shift", [var first, var places]) => Shift(name, first, places),
            ("del_shft", [var first, var places, var lag]) => Delay(Shift(name, first, places), lag),
            ("delay" or "shift" or "del_shft", _) => throw name.Fault($"'{name}' takes {(name.Length == 5 ? 2 : 3)} arguments."),

            ("normal", [var mean, var deviation]) when context.DrawStep is { } dt => Draw(name, mean, deviation, dt),
            ("ran", [var top]) when context.DrawStep is { } dt =>
                Draw(name, ChainNode.Of(top, Operator.Divide, new NumberNode(name.Place, 2)), top, dt / 12),

            // XPPAUT's Bessel functions have whole orders.
            ("besselj" or "bessely" or "besseli", [var order, var x]) when Constant(order) % 1 != 0 =>
                BuiltIn(name, name.Key, [BuiltIn(name, "floor", [order]), x]),
            _ when XppFunctions.Translate(name.Key) is { } printed => BuiltIn(name, printed, arguments),
            _ when XppFunctions.Unsolved(name.Key) is { } feature => throw name.Refusal(feature),
            _ when context.Names.Find(name.Key) is not null =>
                throw name.Fault($"'{name}' is not a function. For a product, write {name}*(...)."),
            _ => throw name.Fault(
                $"'{name}' is not defined.{Suggestions.Hint(name.Value, context.Names.All.Concat(XppFunctions.Printed))}"),
        };
    }

    /// <summary>The value of arithmetic on numbers, or null if it holds anything that a run can change.</summary>
    public double? Constant(Node node) => node switch
    {
        NumberNode number => number.Value,
        NameNode name when Global(name) is { Kind: XppKind.Number } entry => context.Number(entry.Body).Value,
        UnaryNode { Operator: Operator.Negate } sign => -Constant(sign.Operand),
        ChainNode { Precedence: Precedence.Sum or Precedence.Product } chain =>
            chain.Links.Aggregate(Constant(chain.First), Apply),
        CallNode { Function.Text: "mod", Arguments: [var a, var b] } when Constant(a) is { } x && Constant(b) is { } y =>
            ScalarMath.Apply(Op.Mod, x, y),
        _ => null,
    };

    private static CallNode BuiltIn(XppText name, string printed, List<Node> arguments) =>
        new(name.Place, new NameNode(name.Place, printed), arguments);

    // A number that is drawn afresh in each of Euler's steps acts as white noise whose strength is its variance times the step.
    private Node Draw(XppText name, Node mean, Node scale, double variance)
    {
        var noise = context.Names.Fresh("xi", name.Place);
        context.Add(XppContext.Last, new NoiseStatement(noise));
        context.Diagnostics.Warn(name.Place, $"'{name}' is read as white noise with the mean and variance that it has over the "
            + "file's step dt. To give the strength itself, use 'wiener'.");
        var strength = BuiltIn(name, "sqrt", [new NumberNode(name.Place, variance)]);
        return ChainNode.Of(
            mean, Operator.Add, ChainNode.Of(ChainNode.Of(scale, Operator.Multiply, strength), Operator.Multiply, noise));
    }

    private XppEntry? Global(NameNode name) => hidden.ContainsKey(name.Text.ToLowerInvariant()) ? null : context.Names.Find(name);

    private double? Apply(double? left, Link link) => link.Operator switch
    {
        Operator.Add => left + Constant(link.Operand),
        Operator.Subtract => left - Constant(link.Operand),
        Operator.Multiply => left * Constant(link.Operand),
        _ => left / Constant(link.Operand),
    };

    private ValueAtNode Delay(Node target, Node lag)
    {
        if (target is not NameNode name || Global(name) is not { Kind: XppKind.Equation } state)
        {
            throw new ModelTextException(target.Place, "XPPAUT can delay only a variable that has a differential equation.");
        }

        context.Delayed.TryAdd(state, name.Place);
        return new ValueAtNode(name.Place, name, ChainNode.Of(new NameNode(name.Place, NameNode.Time), Operator.Subtract, lag));
    }

    private NameNode Shift(XppText word, Node first, Node places)
    {
        if (first is not NameNode name || Global(name) is not { } entry || Constant(places) is not { } count)
        {
            throw word.Refusal("a shift that is not a fixed number of places from a name");
        }

        var shifted = context.Names.Shifted(entry, count)
            ?? throw word.Fault($"This shift passes the last name of the kind of '{name.Text}'.");
        return context.Use(word.ReplacedBy(shifted.Name.Value));
    }
}
