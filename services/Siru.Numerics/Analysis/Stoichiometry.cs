using Siru.Modeling;

namespace Siru.Numerics.Analysis;

/// <summary>What flows do on balance: S + I -> E + I takes an S and makes an E, and leaves I alone.</summary>
internal static class Stoichiometry
{
    /// <summary>The states that one firing changes: gains first, then losses with negative counts.</summary>
    public static FlowEnd[] Changes(this Flow flow) =>
    [
        .. flow.Targets.Concat(flow.Sources.Select(end => end with { Count = -end.Count }))
            .AggregateBy(end => end.State, 0.0, (sum, end) => sum + end.Count)
            .Where(net => net.Value != 0).Select(net => new FlowEnd(net.Key, net.Value)),
    ];

    /// <summary>The states that flows change.</summary>
    public static HashSet<int> Compartments(this Model model) => [.. model.Flows.SelectMany(Changes).Select(end => end.State)];
}
