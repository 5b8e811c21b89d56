using Siru.Documents.Scenes;
using Siru.Documents.Solving;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;
using Siru.Figures.Painting;

namespace Siru.Documents.Panels.FlowCharts;

internal sealed record FlowChartSpec : PanelSpec
{
    public override IEnumerable<string> Outputs(IReadOnlyList<string> states) => states;
}

/// <summary>The model's compartments, each filled as it stands at the cursor.</summary>
internal sealed class FlowChartPanel : LivePanel
{
    /// <summary>More arrows than this could not be read, and would take long to lay out.</summary>
    private const int MostTransfers = 120;

    private const float WidestLabel = 260;

    private readonly Answer<Network, FlowLayout[]> _layouts;

    public FlowChartPanel(PanelHost host) : base(host) => _layouts = Own(new Answer<Network, FlowLayout[]>(
        Workspace, (network, cancellation) => Task.Run(network.LayOut, cancellation)));

    public static PanelKind Kind { get; } =
        new("flows", "Flow chart", typeof(FlowChartSpec), (_, _) => new FlowChartSpec(), host => new FlowChartPanel(host))
        {
            Suits = model => model.Description.Flows.Count > 0,
        };

    public override string Caveat => "Each box is full at its own peak.";

    public override FlowChart Describe()
    {
        var run = Runs.Main.Trajectory;
        if (_layouts.Last is not var (network, layouts) || !network.States.All(run.Has))
        {
            return new([], [], [])
            {
                Weight = 0.7,
                Message = Model.Description.Flows.Count == 0 ? "A flow chart needs flows, such as S -> I: beta*S*I."
                    : _layouts.IsBusy || _layouts.Last is not null ? ""
                    : $"A flow chart has at most {MostTransfers} arrows.",
            };
        }

        double index = Samples.IndexOf(run.Times.Span, Playback.Time);
        var compartments = network.States.Select(name =>
        {
            double value = Samples.At(run[name].Span, index);
            return new Compartment(
                Model.Symbol(name), Plan.Inks.GetValueOrDefault(name), value, value / run.Extent(name).Span[^1]);
        });
        double weight = Math.Clamp(layouts[0].Bounds.Height / 190, 0.7, 1.6);
        return new([.. compartments], network.Transfers, layouts) { Weight = weight };
    }

    protected override void Fetch()
    {
        var flows = Model.Description.Flows;
        var states = Model.States.Intersect(flows.SelectMany(flow => new[] { flow.Source, flow.Target })).ToList();
        var transfers = flows.GroupBy(flow => (flow.Source, flow.Target)).Take(MostTransfers + 1).Select(alike => new Transfer(
            Place(alike.Key.Source),
            Place(alike.Key.Target),
            FlowLayout.LabelFace.Shorten(string.Join(" + ", alike.Select(flow => Symbols.Equation(flow.Label))), WidestLabel)));
        var network = new Network(states, [.. transfers]);
        _layouts.Want(network.Transfers.Count is > 0 and <= MostTransfers ? network : null);

        int? Place(string name) => states.IndexOf(name) is >= 0 and var place ? place : null;
    }

    /// <summary>Equal by content, so that a moved slider lays nothing out again.</summary>
    private sealed record Network(List<string> States, List<Transfer> Transfers)
    {
        public FlowLayout[] LayOut() =>
            [FlowLayout.Of(States.Count, Transfers, isUpright: false), FlowLayout.Of(States.Count, Transfers, isUpright: true)];

        public bool Equals(Network? other) =>
            other is not null && States.SequenceEqual(other.States) && Transfers.SequenceEqual(other.Transfers);

        public override int GetHashCode() => Transfers.Count;
    }
}
