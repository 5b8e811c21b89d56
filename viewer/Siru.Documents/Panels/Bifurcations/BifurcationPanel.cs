using System.Text.Json.Serialization;
using Siru.Documents.Controls;
using Siru.Documents.Models;
using Siru.Documents.Panels.Parameters;
using Siru.Documents.Scenes;
using Siru.Figures.Description;
using Siru.Figures.Export;
using Siru.Figures.Painting;
using Siru.V1;
using Interval = Siru.Figures.Description.Interval;

namespace Siru.Documents.Panels.Bifurcations;

internal sealed record BifurcationSpec : VaryingSpec
{
    /// <summary>Whether the cycles' period goes up, in place of the variable.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Period { get; init; }

    /// <summary>False leaves the cycles out.</summary>
    public bool? Cycles { get; init; }

    /// <summary>Whether a drag starts each run where the last one ended, which shows hysteresis.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Memory { get; init; }

    /// <summary>A start moves the equilibria only through a conserved total.</summary>
    public override bool CanVaryStarts(bool hasFlows) => hasFlows;

    public override IEnumerable<string> Outputs(IReadOnlyList<string> states) => Memory ? Variables.Union(states) : Variables;
}

/// <summary>Branches of equilibria and cycles along a parameter, or curves of their bifurcations over two.</summary>
internal sealed class BifurcationPanel : ParameterPanel
{
    /// <summary>How near a branch the pointer is on it, as a share of the view.</summary>
    private const double Grip = 0.022;
    private const int MostListed = 24;

    // The equilibria are asked for alone first, so that they keep up with a slider while the cycles follow.
    private readonly DiagramFeed _equilibria;
    private readonly DiagramFeed _cycles;
    private readonly Kept<BranchPlot> _drawn = new();

    public BifurcationPanel(PanelHost host) : base(host)
    {
        _equilibria = Own(new DiagramFeed(host.Client, Workspace, FollowWithCycles));
        _cycles = Own(new DiagramFeed(host.Client, Workspace));
    }

    public static PanelKind Kind { get; } = new(
        "bifurcation", "Bifurcation diagram", typeof(BifurcationSpec), New<BifurcationSpec>, host => new BifurcationPanel(host))
    {
        Suits = model => model.Parameters.Count > 0 && !model.IsMap,
        Axes = AxisNames,
    };

    public override string? Caveat => Remarks.ToList() is [var first, .. var more] && Drawn.WhyEmpty.Length == 0
        ? more.Count == 0 ? first : $"{first} ({more.Count} more under Analysis.)"
        : null;

    public override IEnumerable<string> Cautions => Drawn.Diagram.Warnings(Model);

    protected override Interval? Heights => Spec.Axis(1).Range ?? Drawn.Heights;

    private BifurcationSpec Settings => (BifurcationSpec)Spec;

    private IEnumerable<string> Remarks => Cautions.Concat(Drawn.Diagram.Notes);

    private bool WantsCycles => !IsPair && (Settings.Period || Settings.Cycles != false);

    private bool HasOldCycles => _cycles.Last?.Request is { } cycles && _equilibria.Last?.Request is { } equilibria
        && !(cycles.Model.Equals(equilibria.Model) && cycles.Preset == equilibria.Preset
            && Parameters(cycles).SequenceEqual(Parameters(equilibria)));

    private BranchPlot Drawn => _drawn.Of(
        (_equilibria.Last?.Diagram, _cycles.Last?.Diagram, Variable, Settings.Period, Spec.Axis(1).Log, Plan.Scene.Model),
        () => new(Merged(), Model, Settings.Period ? null : Variable, Spec.Axis(1).Log, HasOldCycles));

    public override Plot Describe()
    {
        var drawn = Drawn;
        var upright = new Axis(drawn.UprightName)
        {
            Range = Heights,
            IsLog = Spec.Axis(1).Log,
            Ink = Settings.Period ? Ink.Text : VariableInk,
        };
        double x = Plan.ValueOf(Vary[0].Name);
        IEnumerable<Mark> marks = IsPair ? drawn.Marks : drawn.Marks.Concat(drawn.At(x));
        string whyEmpty = drawn.WhyEmpty.Length > 0 && (_equilibria.IsBusy || _cycles.IsBusy) ? "Following the branches…"
            : drawn.WhyEmpty;
        var plot = Steered(upright, IsPair || Settings.Period ? marks : marks.Append(Head()), _equilibria, whyEmpty);
        return plot with
        {
            Status = _cycles.IsBusy ? "following cycles…" : "",
            Clicked = (a, b) => Click(plot, a, b),
            Read = (a, b) => Read(plot, a, b),
        };
    }

    public override IEnumerable<Choice> Choices()
    {
        foreach (var choice in base.Choices())
        {
            yield return choice;
        }

        if (!IsPair)
        {
            var states = Model.Outputs.Where(Model.IsState).Select(
                name => Showing(
                    name, name == Variable && !Settings.Period, panel => (BifurcationSpec)panel with { Period = false }));
            var period = new Choice(
                "Period", () => Change(panel => (BifurcationSpec)Refitted(panel) with { Period = true }), Settings.Period);
            yield return new($"Up: {(Settings.Period ? "period" : Model.Symbol(Variable))}") { Children = [.. states, period] };
            yield return new(
                "Cycles",
                Settings.Period ? null
                    : () => Change(panel => (BifurcationSpec)panel with { Cycles = WantsCycles ? false : null }),
                WantsCycles);
            yield return new(
                "Drag on from where the run ends",
                () => Change(panel => (BifurcationSpec)panel with { Memory = !Settings.Memory }),
                Settings.Memory);
        }

        var seen = Vary.Select((varied, axis) => varied with { Range = InView(axis) }).ToList();
        yield return new(
            "Follow only what is in view",
            Vary.Index().All(axis => InView(axis.Index) == Traced(axis.Index))
                ? null
                : () => Change(panel => (BifurcationSpec)panel with { Vary = [.. seen] }));
    }

    public override IEnumerable<Fact> Facts()
    {
        var diagram = Drawn.Diagram;
        var points = diagram.Bifurcations.Take(MostListed).Select(point =>
            $"{BifurcationWords.Of(point)} at {diagram.Place(Model, point.Values, 6)}"
            + (point.Period is > 0 and < double.PositiveInfinity ? $"\n   period {Numerals.Short(point.Period, 4)}" : ""));
        return [new("", string.Join('\n', points.Concat(Remarks)))];
    }

    public override Table Tabulate() => Drawn.Diagram.Tabulate();

    protected override void Fetch()
    {
        _equilibria.Want(new()
        {
            Model = Plan.Scene.Model.ToReference(),
            Preset = Plan.Scene.Preset ?? "",
            Values = { OtherValues },
            Vary =
            {
                Vary.Select((varied, axis) => new VariedParameter
                {
                    Name = varied.Name,
                    Range = new() { Low = Traced(axis).Low, High = Traced(axis).High },
                }),
            },
            EquilibriaOnly = true,
        });
        if (!WantsCycles || _equilibria.Last is null)
        {
            _cycles.Want(null);
        }
        else if (!_equilibria.IsBusy)
        {
            FollowWithCycles(_equilibria.Request!);
        }
    }

    protected override IEnumerable<KeyValuePair<string, double>> Carried() =>
        from state in Settings.Memory && !IsPair ? Model.States : []
        let values = Runs.Main.Trajectory[state]
        where !values.IsEmpty && double.IsFinite(values.Span[^1]) && !Drawn.Diagram.Header.Counters.Contains(state)
        select KeyValuePair.Create(state, values.Span[^1]);

    private static Func<double, double, (double X, double Y)> Offsets(Plot plot, double x, double y)
    {
        Scale across = new(plot.X.Fit([]), plot.X.IsLog, 0, 1), up = new(plot.Y.Fit([]), plot.Y.IsLog, 0, 1);
        return (a, b) => (across.Place(a) - across.Place(x), up.Place(b) - up.Place(y));
    }

    private static bool IsNear((double X, double Y) offset) => double.Hypot(offset.X, offset.Y) < Grip;

    /// <summary>A zoom does not narrow it, because a cycle in view may have been born outside.</summary>
    private Interval Traced(int axis) => Extent(axis).Including(InView(axis).Low).Including(InView(axis).High);

    private IEnumerable<KeyValuePair<string, double>> Parameters(TraceDiagramRequest request) =>
        request.Values.Where(value => !Model.IsState(value.Key));

    private void FollowWithCycles(TraceDiagramRequest equilibria)
    {
        var whole = equilibria.Clone();
        whole.EquilibriaOnly = false;
        _cycles.Want(WantsCycles ? whole : null);
    }

    private BranchDiagram Merged() => (_equilibria.Last?.Diagram, _cycles.Last?.Diagram) switch
    {
        (null, _) => BranchDiagram.Empty,
        ({ } quick, { } whole) when whole.Header.States.Equals(quick.Header.States) => quick with
        {
            Branches = quick.Branches.AddRange(whole.Branches.Where(branch => branch.Kind == BranchKind.Cycles)),
            Notes = [.. quick.Notes.Union(whole.Notes)],
        },
        ({ } quick, _) => quick,
    };

    private (BranchCurve Curve, double Index)? Under(Func<double, double, (double X, double Y)> offset) => Drawn.Curves
        .Select(curve => (Curve: curve, Place: curve.Nearest(offset))).Where(each => each.Place.Distance < Grip)
        .OrderBy(each => each.Place.Distance)
        .Select((BranchCurve, double)? (each) => (each.Curve, each.Place.Index)).FirstOrDefault();

    private IEnumerable<(string, string, Ink)> Read(Plot plot, double x, double y)
    {
        var offset = Offsets(plot, x, y);
        if (Drawn.Special.FirstOrDefault(each => IsNear(offset(each.Point.Values[0], each.Y))).Point is { } special)
        {
            return
            [
                (BifurcationWords.Of(special), "", Ink.Warning),
                .. Vary.Zip(special.Values, (varied, at) => (Model.InputSymbol(varied.Name), Numerals.Short(at, 6), Ink.Muted)),
                .. Lasting(special.Period),
            ];
        }

        if (IsPair || Under(offset) is not var (curve, index))
        {
            return Place(x, y);
        }

        string kind = curve.Branch.Kind == BranchKind.Cycles ? "cycle" : "equilibrium";
        return
        [
            ($"{BifurcationWords.Of(curve.StabilityAfter((int)index))} {kind}", "", Ink.Text),
            .. Place(Samples.At(curve.X, index)),
            (Settings.Period ? "period" : Model.Symbol(Variable), Numerals.Short(Samples.At(curve.Y, index), 4), plot.Y.Ink),
            .. Lasting(Settings.Period ? 0 : curve.Branch.Points[(int)Math.Round(index)].Period),
        ];

        static (string, string, Ink)[] Lasting(double period) =>
            period > 0 ? [("period", Numerals.Short(period, 4), Ink.Muted)] : [];
    }

    /// <summary>On a branch, starts the run there. Anywhere else it moves the parameter.</summary>
    private void Click(Plot plot, double x, double y)
    {
        var offset = Offsets(plot, x, y);
        if (Under(offset) is not var (curve, index))
        {
            Move(x, y);
            return;
        }

        // A computed point is exact, which an unstable branch needs. Points lie far apart only where the branch is straight.
        int nearest = (int)Math.Round(index);
        index = curve.Branch.Kind == BranchKind.Cycles || IsNear(offset(curve.X[nearest], curve.Y[nearest])) ? nearest : index;
        var (from, to) = (curve.Branch.Points[(int)index], curve.Branch.Points[(int)Math.Ceiling(index)]);
        var starts = IsPair ? [] : Between(Drawn.Diagram.Header.States, from.State, to.State);
        var values = Between(Vary.Select(varied => varied.Name), from.Values, to.Values).Concat(starts).ToList();

        // The other panels may have to go and find the new run.
        Workspace.Replan(now => now.WithPanels(panel => panel is VaryingSpec ? panel : panel.Released()) with
        {
            Values = now.Scene.Values.SetItems(values),
        });

        IEnumerable<KeyValuePair<string, double>> Between(IEnumerable<string> names, IList<double> first, IList<double> second) =>
            names.Select((name, i) => KeyValuePair.Create(name, double.Lerp(first[i], second[i], index % 1)))
                .Where(value => double.IsFinite(value.Value));
    }
}
