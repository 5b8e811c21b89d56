using System.Collections.Immutable;
using Siru.Documents.Controls;
using Siru.Documents.Fitting;
using Siru.Documents.Models;
using Siru.Documents.Scenes;
using Siru.Documents.Solving;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;
using Siru.V1;
using Interval = Siru.Figures.Description.Interval;

namespace Siru.Documents.Panels.StateSpace;

/// <summary>A panel whose axes are variables, so that runs are orbits in it.</summary>
internal abstract class StateSpacePanel : LivePanel
{
    private const double TailSeconds = 3;
    private const int MostListed = 8;

    private readonly Answer<FindEquilibriaRequest, FindEquilibriaResponse> _equilibria;
    private readonly LimitCycles _cycles;

    protected StateSpacePanel(PanelHost host) : base(host)
    {
        _equilibria = Own<Answer<FindEquilibriaRequest, FindEquilibriaResponse>>(new(Workspace, host.Client.FindEquilibriaAsync));
        _cycles = Own(new LimitCycles(
            host.Client,
            Workspace,
            () => Runs.Main.IsBusy || Plane is { Field.IsBusy: true } or { Curves.IsBusy: true },
            () => !IsLinear));
    }

    /// <summary>The room around the runs, as a share of what they span.</summary>
    protected abstract double Margin { get; }

    /// <summary>What the server has said of the plane, if the panel is one.</summary>
    protected virtual Plane? Plane => null;

    protected AnalysisMarks Analysis => new(Plan, Spec, Plane, _equilibria.Last?.Response);

    public override string? Caveat => Spec.Layers.All(layer => layer == Layer.Cycles) ? null : FrozenCaveat;

    /// <summary>Whether the plane has shown the model to be linear and unforced, and so without limit cycles.</summary>
    private bool IsLinear => Plan.IsWholeState(Spec) && !Model.Description.DependsOnTime
        && Plane?.Curves.Last?.Response.Equilibria.FirstOrDefault() is { Jacobian.IsConstant: true };

    public override IEnumerable<Fact> Facts()
    {
        // In a closed population every state of rest lies on a line of them, which says less than its kind at the start's total.
        var survey = _equilibria.Last?.Response ?? Runs.Framing.Survey;
        var within = (survey?.Equilibria ?? []).Select(point => point.WithinTotals).OfType<Equilibrium>().ToList();
        var lines = (within.Count > 0 ? within : Analysis.Found().Select(each => each.Point)).Take(MostListed)
            .Select(point => EquilibriumWords.Describe(point, EquilibriumWords.Label(point, Model)));
        string[] heading = within.Count > 0 ? ["With the conserved totals of the start:"] : [];
        string[] rests = Spec.Layers.Contains(Layer.Equilibria) ? [.. heading, .. lines, .. Analysis.Notes()] : [];
        return rests.Union(_cycles.Lines).Any() ? [new("", string.Join('\n', [.. rests, .. _cycles.Lines.Except(rests)]))] : [];
    }

    /// <summary>A variable for each axis: those that are preferred, then the model's first.</summary>
    protected static ImmutableList<string> FirstAxes(ModelInfo model, IEnumerable<string> preferred, int count)
    {
        var names = preferred.Union(model.Drawable).ToList();
        return [.. Enumerable.Range(0, count).Select(axis => names[axis % names.Count])];
    }

    protected static Layer[] PointLayers(RunPlan plan, PanelSpec panel) =>
        !panel.Variables.All(plan.Model.IsState) ? []
        : plan.Model.IsMap ? [Layer.Equilibria, Layer.Eigenvalues]
        : [Layer.Equilibria, Layer.Eigenvalues, Layer.Cycles];

    protected override void Fetch()
    {
        _equilibria.Want(Spec.Layers.Contains(Layer.Equilibria) && !Plan.IsWholeState(Spec) ? Plan.Equilibria(FrozenTime) : null);
        _cycles.Want(!Spec.Layers.Contains(Layer.Cycles) || !PointLayers(Plan, Spec).Contains(Layer.Cycles) ? null : new()
        {
            Model = Plan.Scene.Model.ToReference(),
            Preset = Plan.Scene.Preset ?? "",
            Values = { Plan.Scene.Values },
            Region =
            {
                Spec.Variables.Index().DistinctBy(axis => axis.Item).ToDictionary(
                    axis => axis.Item, axis => new V1.Interval { Low = Range(axis.Index).Low, High = Range(axis.Index).High }),
            },
        });
    }

    /// <summary>With equal scales, an axis that is free grows as long as the other, so that the plane fills its place.</summary>
    protected Interval Range(int axis)
    {
        var range = Unscaled(axis);
        double more = Spec is { EqualScales: true, AxisCount: 2 } && Spec.Axis(axis) is { Range: null, Log: false }
            ? Math.Max(0, Unscaled(1 - axis).Length - range.Length) / 2
            : 0;
        return new(range.Low - more, range.High + more);

        Interval Unscaled(int side) => RangeOf(
            side, Spec.Variables[side], Plan.IsWholeState(Spec) ? Runs.Framing.Of(Spec.Variables[side]) : null, Margin);
    }

    protected Axis Axis(int axis) => new()
    {
        Name = (Model.FamilyNamed(Spec.Variables[axis]) is null ? "" : "total ")
            + Model.Caption(Spec.Variables[axis], brief: true),
        Range = Range(axis),
        IsLog = Spec.Axis(axis).Log,
        Ink = Plan.Inks[Spec.Variables[axis]],
    };

    /// <summary>The marks of a phase plane or a portrait, from the bottom up.</summary>
    protected List<Mark> Marks(Ink orbitInk, IEnumerable<Mark> data)
    {
        var analysis = Analysis;
        var orbits = Runs.Orbits.Select((half, number) => Whole(half.Trajectory, Spec.Variables) with
        {
            Ink = orbitInk,
            Width = 2,
            Direction = number % 2 == 0 ? 1 : 0,
            Fits = false,
        });
        bool hasTail = Runs.IsTangled || !Playback.IsAtEnd;
        var runs = Runs.Compared.Select((run, number) => Curve(run.Trajectory, Spec.Variables) with
        {
            Ink = Ink.OfRun(number),
            Label = HasSeveralRuns ? Runs.Labels[number] : "",
            Width = Runs.IsTangled ? 2.2f : HasSeveralRuns ? 2.8f : 3.6f,
            Tail = hasTail ? (int)Math.Max(1, TailSeconds / Playback.Seconds * Plan.Window / Plan.Interval) : 0,
            HasHead = true,
        });

        if (Model.IsMap)
        {
            // Orbits of a map do not run on from their starts, so only a colour tells them apart.
            var others = orbits.Where((_, half) => half % 2 == 0)
                .Select((orbit, number) => orbit with { Ink = Ink.OfRun(Runs.Compared.Count + number) });
            return [.. others.Concat(runs).SelectMany(Iterates.AmongStates), .. data, .. analysis.Equilibria()];
        }

        // Under a cloud, the main run is only a faint track.
        var ghost = Whole(Runs.Main.Trajectory, Spec.Variables) with { Ink = Ink.Muted.Faded(0.22), Width = 1.6f, Fits = false };
        var cloud = Spec.Variables.Select(Runs.Cloud.Positions).ToList();
        var moving = cloud.Exists(column => column.IsEmpty) ? runs : Particles(cloud).Prepend(ghost);
        return [.. analysis.Ground(), .. orbits, .. _cycles.Marks(Spec.Variables), .. moving, .. data, .. analysis.Equilibria()];
    }

    /// <summary>The cloud in two halves of different colours, so that their mixing shows.</summary>
    private static IEnumerable<Mark> Particles(List<ReadOnlyMemory<double>> columns)
    {
        const int Layers = 16;
        int count = columns[0].Length;

        // The halves take turns in thin layers, or the later one would cover the other.
        return Enumerable.Range(0, Layers).Select(turn =>
        {
            int layer = turn / 2 + turn % 2 * Layers / 2;
            var part = (count * layer / Layers)..(count * (layer + 1) / Layers);
            return new Points(columns[0][part], columns[1][part])
            {
                Z = columns.Count > 2 ? columns[2][part] : default,
                Ink = Ink.OfRun(turn % 2),
                Radius = 1.5f,
            };
        });
    }
}
