using Siru.Documents.Controls;
using Siru.Documents.Panels.Parameters;
using Siru.Documents.Scenes;
using Siru.Figures.Description;
using Siru.Figures.Export;
using Siru.V1;
using Interval = Siru.Figures.Description.Interval;

namespace Siru.Documents.Panels.Orbits;

internal sealed record OrbitDiagramSpec : VaryingSpec
{
    public Sampling? Sampling { get; init; }

    public override int MostVaried => 1;

    public override bool CanVaryStarts(bool hasFlows) => true;

    public override string? Fault() => Sampling?.Fault() ?? base.Fault();
}

/// <summary>What a variable keeps returning to, against a parameter. A zoom computes what is in view anew.</summary>
internal sealed class OrbitDiagramPanel : ParameterPanel
{
    private const int SketchColumns = 96, FlowColumns = 640, MapColumns = 1200;
    private const int FlowPoints = 120, MapPoints = 400;

    /// <summary>A model with more states gets a third of the columns.</summary>
    private const int FewStates = 8;

    private readonly OrbitFeed<TraceOrbitDiagramRequest> _feed;
    private readonly Kept<Plot?> _drawn = new();

    public OrbitDiagramPanel(PanelHost host) : base(host) => _feed = Own(new OrbitFeed<TraceOrbitDiagramRequest>(
        Workspace,
        (request, cancellation) => OrbitCloud.ReadAsync(
            host.Client.TraceOrbitDiagramAsync(request, cancellation).Select(message => (message.Header, message.Chunk))!)));

    public static PanelKind Kind { get; } = new(
        "orbits",
        "Orbit diagram",
        typeof(OrbitDiagramSpec),
        (model, preferred) => New<OrbitDiagramSpec>(model, preferred) with
        {
            Sampling = Forcing.PeriodOf(model) is { } period ? new() { Period = period } : null,
        },
        host => new OrbitDiagramPanel(host))
    {
        Suits = model => model.Parameters.Count > 0 && !(model.IsOneEquation && !model.Description.DependsOnTime),
        Axes = AxisNames,
    };

    public override string? Caveat => _feed.Cloud is { IsEmpty: false, Warnings: [var first, ..] } ? first : null;

    public override IEnumerable<string> Cautions => _feed.Cloud?.Warnings ?? [];

    protected override Interval? Heights => Spec.Axis(1).Range ?? (_feed.Cloud is { IsEmpty: false } ? Drawn?.Y.Range : null);

    private Sampling Sampling => ((OrbitDiagramSpec)Spec).Sampling ?? new();

    private Plot? Drawn => _drawn.Of(
        (_feed.Cloud, VariableInk, Spec.Axis(1).Log), () => _feed.Cloud?.ToDiagram(Model, VariableInk, Spec.Axis(1).Log));

    public override Plot Describe()
    {
        var upright = (Drawn?.Y ?? new(Model.Symbol(Variable)) { Ink = VariableInk })
            with
        { Range = Heights, IsLog = Spec.Axis(1).Log };
        var marks = Drawn?.Marks ?? [];
        return Steered(upright, Model.IsMap ? marks.Append(Head()) : marks, _feed, Drawn?.Message ?? "Following orbits…") with
        {
            Status = _feed.IsBusy && Drawn is not null ? "sharpening…" : "",
        };
    }

    public override IEnumerable<Choice> Choices() =>
    [
        .. base.Choices(),
        new($"Up: {Model.Symbol(Variable)}") { Children = [.. Model.Outputs.Select(name => Showing(name, name == Variable))] },
    ];

    public override Section Controls() => new(
        Kind.Name,
        [.. Sampling.Settings(
            Model.IsMap, null, changed => Change(panel => (OrbitDiagramSpec)panel with { Sampling = changed }))]);

    public override Table Tabulate() => _feed.Cloud?.Tabulate() ?? new([Vary[0].Name, Variable], []);

    protected override void Fetch()
    {
        bool isSmall = Model.States.Count <= FewStates;
        var request = new TraceOrbitDiagramRequest
        {
            Model = Plan.Scene.Model.ToReference(),
            Preset = Plan.Scene.Preset ?? "",
            Values = { OtherValues },
            Vary = new() { Name = Vary[0].Name, Low = InView(0).Low, High = InView(0).High, Logarithmic = IsLog(0) },
            Variable = Variable,
            Window = Spec.Axis(1) is { Range: var (low, high), Held: false } ? new() { Low = low, High = high } : null,
            Sampling = Sampling.ToMessage(Model.IsMap ? MapPoints : FlowPoints),
            Solver = (Plan.Scene.Solver ?? new()).ToSettings(),
        };

        // So many points that they would not fit in memory leave room for fewer columns.
        int columns = Math.Min(
            (Model.IsMap ? MapColumns : FlowColumns) / (isSmall ? 1 : 3), 4_000_000 / request.Sampling.PointCount);
        _feed.Want(
            $"{Vary[0].Name} {Variable}", Model.IsMap && isSmall ? null : With(Math.Min(SketchColumns, columns)), With(columns));

        TraceOrbitDiagramRequest With(int count) => new(request) { Vary = new(request.Vary) { Count = Math.Max(2, count) } };
    }
}
