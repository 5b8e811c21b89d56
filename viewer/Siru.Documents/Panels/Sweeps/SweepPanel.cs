using Siru.Documents.Panels.Parameters;
using Siru.Documents.Scenes;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;
using Siru.Figures.Export;
using Siru.V1;
using Interval = Siru.Figures.Description.Interval;

namespace Siru.Documents.Panels.Sweeps;

/// <summary>What a sweep keeps of each run.</summary>
internal enum SweepResult
{
    Final,
    Peak,
    PeakTime,
}

/// <summary>Over two parameters its third axis is that of the colours.</summary>
internal sealed record SweepSpec : VaryingSpec
{
    public SweepResult Result { get; init; }

    public override bool CanVaryStarts(bool hasFlows) => true;

    public override IEnumerable<string> Outputs(IReadOnlyList<string> states) => [];
}

/// <summary>A result of the run against one parameter, or as a heat map over two. It comes coarse first.</summary>
internal sealed class SweepPanel : ParameterPanel
{
    /// <summary>A model with more states is not swept at the finest level.</summary>
    private const int MostStatesForFinest = 24;

    private static readonly int[] LineCounts = [49, 193, 769], GridCounts = [16, 48, 144];

    private readonly Feed<Order> _feed;
    private readonly Kept<Raster> _raster = new();
    private (Order Order, SweepGrid Grid)? _last;

    public SweepPanel(PanelHost host) : base(host) => _feed = Own(Workspace.AddFeed<Order>(async (order, cancellation) =>
    {
        // A row ends with the final value, or else with the peak and its time.
        var column = order.Result == SweepResult.Peak ? ^2 : ^1;
        foreach (int count in (order.Request.Grid.Axes.Count == 1 ? LineCounts : GridCounts).Take(order.Levels))
        {
            _last = (order, await SweepGrid.FetchAsync(host.Client, order.Request, count, column, cancellation));
            Workspace.NotifyChanged();
            if (!order.Equals(_feed!.Request))
            {
                break;
            }
        }
    }));

    public static PanelKind Kind { get; } = new(
        "sweep",
        "Sweep",
        typeof(SweepSpec),
        (model, preferred) => New<SweepSpec>(model, preferred) with
        {
            Result = model.Description.Infected.Count > 0 ? SweepResult.Peak : SweepResult.Final,
        },
        host => new SweepPanel(host))
    {
        Axes = AxisNames,
    };

    public override string? Caveat => Grid?.Warnings.FirstOrDefault();

    public override IEnumerable<string> Cautions => Grid?.Warnings ?? [];

    protected override Interval? Heights =>
        Spec.Axis(1).Range ?? (Grid is { } grid ? ParameterAxes.Around(grid.Values, Spec.Axis(1).Log) : null);

    private SweepResult Result => ((SweepSpec)Spec).Result;

    private double End => Plan.IsEndless ? Plan.Start + Plan.Direction * Plan.Window : Plan.End;

    /// <summary>The newest answer, unless it is of another result or along other axes.</summary>
    private SweepGrid? Grid =>
        _feed.Failure is null && _last is var (order, grid) && order.Subject == _feed.Request?.Subject ? grid : null;

    private string ResultName => Result switch
    {
        SweepResult.Peak => $"peak of {Model.Symbol(Variable)}",
        SweepResult.PeakTime => $"time of the peak of {Model.Symbol(Variable)}",
        _ => $"{Model.Symbol(Variable)} at t = {Numerals.Short(End, 4)}",
    };

    public static string NameOf(SweepResult result) =>
        result switch { SweepResult.Peak => "Peak", SweepResult.PeakTime => "Time of the peak", _ => "Final value" };

    public override Plot Describe()
    {
        var upright = new Axis(ResultName) { Range = Heights, IsLog = Spec.Axis(1).Log, Ink = VariableInk };
        var plot = Steered(upright, Grid is { } grid ? Marks(grid) : [], _feed, Grid is null ? "Solving…" : "");
        return plot with
        {
            Title = IsPair ? ResultName : "",
            Y = IsPair ? plot.Y with { Name = $"↑ {plot.Y.Name}" } : plot.Y,
            Read = (x, y) => [.. Place(x, y), (ResultName, Numerals.Short(Grid?.At(x, y) ?? double.NaN, 4), Ink.Text)],
        };
    }

    public override IEnumerable<Choice> Choices() =>
    [
        .. base.Choices(),
        .. Enum.GetValues<SweepResult>().Select(result => new Choice($"{NameOf(result)} of", IsChosen: result == Result)
        {
            Children =
            [
                .. Model.Outputs.Select(name =>
                    Showing(name, name == Variable && result == Result, panel => (SweepSpec)panel with { Result = result })),
            ],
        }),
        .. IsPair ? [new("Logarithmic colours", () => Change(panel => panel.WithOtherScale(2)), Spec.Axis(2).Log)] : (Choice[])[],
    ];

    public override Table Tabulate()
    {
        string suffix = Result switch { SweepResult.Peak => "_peak", SweepResult.PeakTime => "_peak_time", _ => "" };
        var rows = Grid is not { } grid ? [] : grid.Values.Select(IEnumerable<object?> (value, member) => grid.Places switch
        {
            [var x, var y] => [x[member / y.Length], y[member % y.Length], value],
            var line => [line[0][member], value],
        });
        return new(
            [.. Vary.Select(varied => Model.IsState(varied.Name) ? $"{varied.Name}(0)" : varied.Name), Variable + suffix], rows);
    }

    protected override void Fetch()
    {
        var axes = Vary.Select((varied, axis) =>
            new GridAxis { Name = varied.Name, Low = InView(axis).Low, High = InView(axis).High, Logarithmic = IsLog(axis) })
                .ToList();
        var request = new SweepRequest
        {
            Model = Plan.Scene.Model.ToReference(),
            Preset = Plan.Scene.Preset ?? "",
            Values = { OtherValues },
            StartTime = Plan.Start,
            EndTime = End,
            Solver = (Plan.Scene.Solver ?? new()).ToSettings(),
            Outputs = { Variable },
            Peaks = { Result == SweepResult.Final ? [] : (string[])[Variable] },
            Grid = new() { Axes = { axes } },
        };
        string subject = $"{Result} {Variable} {string.Join(' ', axes.Select(axis => (axis.Name, axis.Logarithmic)))}";
        _feed.Want(new(request, Result, Model.States.Count > MostStatesForFinest ? 2 : 3, subject));
    }

    private Mark[] Marks(SweepGrid grid)
    {
        var (range, isLog, _) = Spec.Axis(2);
        if (IsPair)
        {
            return [_raster.Of((grid, range, isLog), () => grid.Paint(ColourScale.Fit(range, isLog, [grid.Values])))];
        }

        double x = Plan.ValueOf(Vary[0].Name), y = grid.At(x, 0);
        return
        [
            new Line(grid.Places[0], grid.Values) { Ink = VariableInk, Width = 3.6f },
            new Points(new[] { x }, new[] { y }) { Ink = Ink.Trace, Radius = 6.5f },
            new Note(x, y, Numerals.Short(y)) { Ink = Ink.Trace, IsProminent = true },
        ];
    }

    private sealed record Order(SweepRequest Request, SweepResult Result, int Levels, string Subject);
}
