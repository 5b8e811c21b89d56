using Siru.Documents.Workspaces;
using Siru.V1;

namespace Siru.Documents.Panels.StateSpace;

/// <summary>A panel about the equilibria that are in view.</summary>
internal abstract class EquilibriumPanel : LivePanel
{
    private readonly Answer<FindEquilibriaRequest, FindEquilibriaResponse> _equilibria;

    protected EquilibriumPanel(PanelHost host) : base(host) =>
        _equilibria = Own<Answer<FindEquilibriaRequest, FindEquilibriaResponse>>(new(Workspace, host.Client.FindEquilibriaAsync));

    public override string? Caveat => FreezesTime ? FrozenCaveat : null;

    /// <summary>Whether rates that depend on t are taken at the cursor. Otherwise a point must be at rest at all times.</summary>
    protected virtual bool FreezesTime => true;

    protected IEnumerable<Equilibrium> Equilibria =>
        _equilibria.Last?.Response is { } found && found.States.SequenceEqual(Model.States) ? found.Equilibria : [];

    protected List<Equilibrium> Linearised => [.. Equilibria.Where(point => point.Jacobian is not null)];

    protected string WhyNone =>
        _equilibria.Last is null ? "" : Equilibria.Any() ? "No Jacobian here." : "No equilibrium in view.";

    protected virtual Figures.Description.Interval? InView(string state) => Runs.Framing.Shown(state);

    protected override void Fetch()
    {
        var request = Plan.Equilibria(FreezesTime ? FrozenTime : null);
        foreach (string state in Model.States)
        {
            if (InView(state) is { } range)
            {
                request.Region[state] = new() { Low = range.Low, High = range.High };
            }
        }

        _equilibria.Want(request);
    }
}
