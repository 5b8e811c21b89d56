using Siru.Documents.Scenes;
using Siru.Documents.Solving;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;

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

    private readonly Answer<FlowNetwork, FlowLayout[]> _layouts;

    public FlowChartPanel(PanelHost host) : base(host) => _layouts = Own(new Answer<FlowNetwork, FlowLayout[]>(
        Workspace, (network, cancellation) => Task.Run(network.LayOut, cancellation)));

    public static PanelKind Kind { get; } =
        new("flows", "Flow chart", typeof(FlowChartSpec), (_, _) => new FlowChartSpec(), host => new FlowChartPanel(host))
        {
            Suits = model => model.Description.Flows.Count > 0,
        };

    public override string Caveat =>
        $"Each box is full at its own peak{(Model.Compartments.Count < Model.States.Count ? "; a stack gives a total" : "")}.";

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
                Model.Symbol(name), Plan.Inks.GetValueOrDefault(name), value, value / run.Extent(name).Span[^1])
            {
                IsStack = Model.FamilyNamed(name) is not null,
            };
        });
        double weight = Math.Clamp(layouts[0].Bounds.Height / 190, 0.7, 1.6);
        return new([.. compartments], network.Transfers, layouts) { Weight = weight, Reactions = network.Reactions };
    }

    protected override void Fetch()
    {
        var network = FlowNetwork.Of(Model, MostTransfers);
        _layouts.Want(network.Transfers.Count is > 0 and <= MostTransfers ? network : null);
    }
}
