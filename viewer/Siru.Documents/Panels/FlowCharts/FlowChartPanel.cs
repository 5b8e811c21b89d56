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
internal sealed class FlowChartPanel(PanelHost host) : LivePanel(host)
{
    public static PanelKind Kind { get; } =
        new("flows", "Flow chart", typeof(FlowChartSpec), (_, _) => new FlowChartSpec(), host => new FlowChartPanel(host))
        {
            Suits = model => model.Description.Flows.Count > 0,
        };

    public override FlowChart Describe()
    {
        var flows = Model.Description.Flows;
        var run = Runs.Main.Trajectory;
        var names = Model.States
            .Where(state => run.Has(state) && flows.Any(flow => flow.Source == state || flow.Target == state)).ToList();
        double index = Samples.IndexOf(run.Times.Span, Playback.Time);
        var compartments = names.ConvertAll(name =>
        {
            double value = Samples.At(run[name].Span, index);
            return new Compartment(Model.Symbol(name), Plan.Inks[name], value, value / run.Extent(name).Span[^1]);
        });
        return new(compartments,
            [.. flows.Select(flow => new Transfer(Place(flow.Source), Place(flow.Target), Symbols.Equation(flow.Label)))])
        {
            Weight = 0.7,
            Message = flows.Count == 0 ? "A flow chart needs flows, such as S -> I: beta*S*I." : "",
        };

        int? Place(string name) => names.IndexOf(name) is >= 0 and var place ? place : null;
    }
}
