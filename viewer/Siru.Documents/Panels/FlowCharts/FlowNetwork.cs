using Siru.Documents.Models;
using Siru.Figures.Description;
using Siru.V1;

namespace Siru.Documents.Panels.FlowCharts;

/// <summary>
/// The nodes and arrows of a model's flows. A family is one node, and so is a reaction that is more than one to one. It is equal
/// by content, so that a moved slider lays nothing out again.
/// </summary>
internal sealed record FlowNetwork(List<string> States, List<string> Reactions, List<Transfer> Transfers)
{
    private const float WidestLabel = 260;

    /// <summary>It stops soon after the most arrows that are of any use.</summary>
    public static FlowNetwork Of(ModelInfo model, int mostTransfers)
    {
        var flows = model.Description.Flows;
        var ends = flows.SelectMany(flow => flow.Sources.Concat(flow.Targets)).Select(end => model.Collective(end.Name));
        var network = new FlowNetwork([.. model.Compartments.Intersect(ends)], [], []);
        var places = network.States.Index().ToDictionary(state => state.Item, state => (int?)state.Index);
        var kinds = flows.ToLookup(flow => flow.Sources is [] or [{ Count: 1 }] && flow.Targets is [] or [{ Count: 1 }]);
        network.Transfers.AddRange(kinds[true].GroupBy(flow => (From: Place(flow.Source), To: Place(flow.Target)))
            .Take(mostTransfers + 1).Select(alike => new Transfer(alike.Key.From, alike.Key.To, Rate(alike))));
        foreach (var reaction in kinds[false].Take(mostTransfers))
        {
            int node = network.States.Count + network.Reactions.Count;
            network.Reactions.Add(Rate([reaction]));
            network.Transfers.AddRange(Side(reaction.Sources).Select(end => new Transfer(end.Place, node, end.Count)));
            network.Transfers.AddRange(Side(reaction.Targets).Select(end => new Transfer(node, end.Place, end.Count)));
        }

        return network;

        int? Place(string name) => places.GetValueOrDefault(model.Collective(name));

        IEnumerable<(int? Place, string Count)> Side(IEnumerable<FlowEnd> side) => side
            .GroupBy(end => Place(end.Name), (place, same) => (place, same.Sum(end => end.Count)))
            .Select(end => (end.place, end.Item2 == 1 ? "" : $"{Numerals.Short(end.Item2)}×")).DefaultIfEmpty((null, ""));
    }

    public FlowLayout[] LayOut() =>
        [.. ((bool[])[false, true]).Select(isUpright => FlowLayout.Of(States.Count, Transfers, isUpright, Reactions))];

    public bool Equals(FlowNetwork? other) => other is not null && States.SequenceEqual(other.States)
        && Reactions.SequenceEqual(other.Reactions) && Transfers.SequenceEqual(other.Transfers);

    public override int GetHashCode() => Transfers.Count;

    private static string Rate(IEnumerable<FlowDescription> flows) =>
        FlowLayout.LabelFace.Shorten(string.Join(" + ", flows.Select(flow => Symbols.Equation(flow.Label))), WidestLabel);
}
