using System.Globalization;
using Siru.Documents.Controls;
using Siru.Documents.Models;
using Siru.Documents.Panels.StateSpace;
using Siru.Documents.Scenes;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;
using Siru.Figures.Export;
using Siru.V1;
using Interval = Siru.Figures.Description.Interval;

namespace Siru.Documents.Panels.Orbits;

internal sealed record SectionSpec : PanelSpec
{
    public Sampling? Sampling { get; init; }

    public override int AxisCount => 2;

    public override IEnumerable<string> Outputs(IReadOnlyList<string> states) =>
        Variables.Union(states.Except(Variables).Take(1));

    public override string? Fault() => Sampling?.Fault() ?? base.Fault();
}

/// <summary>Where the main run and the scene's orbits cross a surface, or where they are once in each period.</summary>
internal sealed class SectionPanel : LivePanel
{
    private const int SketchPoints = 400, FewestPoints = 2000, AllPoints = 12_000;

    private readonly OrbitFeed<TraceSectionRequest> _feed;
    private readonly Kept<Plot?> _drawn = new();
    private string? _usualSurface;

    public SectionPanel(PanelHost host) : base(host) => _feed = Own(new OrbitFeed<TraceSectionRequest>(
        Workspace,
        (request, cancellation) => OrbitCloud.ReadAsync(
            host.Client.TraceSectionAsync(request, cancellation).Select(message => (message.Header, message.Chunk))!)));

    public static PanelKind Kind { get; } = new(
        "section", "Poincaré section", typeof(SectionSpec), New, host => new SectionPanel(host))
    {
        Suits = model => !model.IsMap && model.States.Count >= (model.Description.DependsOnTime ? 2 : 3),
        Axes = ["Across", "Up"],
    };

    public override View? ViewToHold => _feed.Cloud is { IsEmpty: false } ? new(Range(0), Range(1)) : null;

    public override string? Caveat => _feed.Cloud is { IsEmpty: false, Warnings: [var first, ..] } ? first : null;

    public override IEnumerable<string> Cautions => _feed.Cloud?.Warnings ?? [];

    private Sampling Sampling => ((SectionSpec)Spec).Sampling ?? new();

    private bool IsGiven => Sampling is not { Surface: null, Period: null };

    private Plot? Drawn => _drawn.Of(
        (_feed.Cloud, Spec.Axis(0).Log, Spec.Axis(1).Log, Plan.Inks[Spec.Variables[0]], Plan.Inks[Spec.Variables[1]]),
        () => _feed.Cloud?.ToSection(Model, Spec.Variables, Plan.Inks, [Spec.Axis(0).Log, Spec.Axis(1).Log]));

    public override Plot Describe()
    {
        if (Drawn is not { } plot)
        {
            return new(new(), new(), [])
            {
                IsMain = true,
                Message = _feed.Failure is { } failure ? Report.Explain(failure)
                    : _feed.IsBusy || Runs.Main.IsBusy ? "Following the orbit…"
                    : "Type a surface or a period at the side, under Section.",
            };
        }

        // Only at a moment of the forcing is a point of the plane a whole start.
        var (x, y) = (Spec.Variables[0], Spec.Variables[1]);
        bool takesStarts = Sampling.Period is not null && x != y && Spec.Variables.All(Model.IsState);
        return plot with
        {
            IsMain = true,
            X = plot.X with { Range = Range(0) },
            Y = plot.Y with { Range = Range(1) },
            Marks = takesStarts ? [.. plot.Marks, .. OrbitStarts.Handles(Workspace, Plan, x, y)] : plot.Marks,
            Clicked = takesStarts ? (a, b) => Workspace.Replan(now => Held(now).WithOrbit(now, (x, a), (y, b))) : null,
        };
    }

    public override Section Controls() => new(
        "Section",
        [.. Sampling.Settings(Model.IsMap, _usualSurface,
            changed => Change(panel => (SectionSpec)panel.Released() with { Sampling = changed }))],
        StartsOpen: true);

    public override Table Tabulate() => _feed.Cloud?.Tabulate() ?? new([RunPlan.Time, .. Spec.Variables], []);

    protected override void Fetch()
    {
        _usualSurface = IsGiven || Model.IsMap ? null : Runs.Main.Trajectory.Count == 0 ? _usualSurface : ThroughTheMiddle();
        var sampling = IsGiven ? Sampling : Sampling with { Surface = _usualSurface };
        var starts = Plan.Scene.Orbits.Insert(0, ModelScene.NoValues);
        var names = starts.SelectMany(start => start.Keys).Distinct().Except([RunPlan.Time]).ToList();
        var values = starts.SelectMany(start => names.Select(name => start.GetValueOrDefault(name, Plan.ValueOf(name))));
        _feed.Want(
            string.Join(' ', Spec.Variables),
            Request(sampling with { Points = Math.Min(SketchPoints, sampling.Points ?? SketchPoints) }),
            IsGiven || Model.IsMap || _usualSurface is not null ? Request(sampling) : null);

        TraceSectionRequest Request(Sampling kept) => new()
        {
            Model = Plan.Scene.Model.ToReference(),
            Preset = Plan.Scene.Preset ?? "",
            Values = { Plan.Scene.Values },
            Sampling = kept.ToMessage(Math.Max(FewestPoints, AllPoints / starts.Count)),
            Outputs = { Spec.Variables.Distinct() },
            List = names.Count == 0 ? null : new() { Names = { names }, Values = { values } },
            Solver = (Plan.Scene.Solver ?? new()).ToSettings(),
        };
    }

    private static SectionSpec New(ModelInfo model, IEnumerable<string> preferred)
    {
        var names = preferred.Where(model.Outputs.Contains).Union(model.Outputs).ToList();
        return new()
        {
            Variables = [names[0], names[1 % names.Count]],
            Sampling = Forcing.PeriodOf(model) is { } period ? new() { Period = period } : null,
        };
    }

    /// <summary>A few points say nothing of the scale, so the run is framed with them.</summary>
    private Interval Range(int axis)
    {
        var own = (axis == 0 ? Drawn!.X : Drawn!.Y).Range!.Value;
        return Spec.Axis(axis).Range is null && !Drawn.Marks.OfType<Points>().Any() && !_feed.Cloud!.IsEmpty
            ? own
            : RangeOf(axis, Spec.Variables[axis], null, margin: 0.08);
    }

    /// <summary>The plane on which the first state that is on no axis has its mean over the later half of the run.</summary>
    private string? ThroughTheMiddle()
    {
        var run = Runs.Main.Trajectory;
        if (Model.States.Except(Spec.Variables).FirstOrDefault(run.Has) is not { } state)
        {
            return null;
        }

        double[] later = [.. run[state][(run.Count / 2)..].ToArray().Where(double.IsFinite).DefaultIfEmpty()];
        double step = Math.Pow(10, Math.Floor(Math.Log10(Math.Max(later.Max() - later.Min(), 1e-9) / 20)));
        return string.Create(CultureInfo.InvariantCulture, $"{state} = {Math.Round(later.Average() / step) * step + 0.0:g10}");
    }
}
