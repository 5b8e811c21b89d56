using Siru.Modeling;
using Siru.Modeling.Expressions;

namespace Siru.Numerics.Lowering;

/// <summary>One state read at one lag. Look-ups of a channel move steadily through time, so each keeps its own place.</summary>
internal sealed record DelayChannel(int State, Expr Lag);

/// <summary>
/// Splits each delayed state into its history before the start and its recorded past after it. The choice between them is
/// an ordinary condition, so it is stepped to like any other switch.
/// </summary>
internal sealed class DelayLowering(Model model, ExprGraph graph)
{
    private readonly Dictionary<DelayChannel, Expr> _lowered = [];

    /// <summary>After lowering, a delayed node's index is its place here.</summary>
    public List<DelayChannel> Channels { get; } = [];

    public Expr[] Lower(IReadOnlyList<Expr> roots)
    {
        return graph.Rewrite(roots, (node, args) =>
        {
            if (node.Op != Op.Delayed)
            {
                return null;
            }

            var channel = new DelayChannel(node.Index, args[0]);
            return _lowered.TryGetValue(channel, out var known) ? known : _lowered[channel] = Lower(channel);
        });
    }

    /// <summary>A copy of a lowered expression, with its delayed states as they were written.</summary>
    public Expr Undo(Expr root)
    {
        var (target, lags) = (new ExprGraph(), new Dictionary<DelayChannel, Expr>());
        var channels = _lowered.DistinctBy(pair => pair.Value).ToDictionary(pair => pair.Value, pair => pair.Key);
        return target.Rewrite([root], (node, args) =>
        {
            if (node.Op == Op.Delayed)
            {
                lags[Channels[node.Index]] = args[0];
            }

            return channels.TryGetValue(node, out var channel) && lags.TryGetValue(channel, out var lag)
                ? target.Delayed(channel.State, lag)
                : null;
        })[0];
    }

    private Expr Lower(DelayChannel channel)
    {
        var (state, lag) = channel;
        var then = graph.Subtract(graph.Time, lag);
        var history = model.States[state].History is { } written
            ? graph.Rewrite([written], (node, _) => node.Op == Op.Time ? then : null)[0]
            : graph.Initial(state);
        var past = graph.If(graph.Apply(Op.Less, then, graph.Symbol(Slots.Start)), history, graph.Delayed(Channels.Count, lag));
        Channels.Add(channel);

        // A lag that turns negative would read the future. With no lag this is the plain equation, as the Jacobian must see.
        return lag.DependsOn(Dependence.Varying)
            ? graph.If(graph.Apply(Op.Less, lag, graph.Constant(0)), graph.Constant(double.NaN), past)
            : graph.If(graph.Apply(Op.Equal, lag, graph.Constant(0)), graph.State(state), past);
    }
}
