using Siru.Documents.Models;
using Siru.Documents.Scenes;
using Siru.Documents.Solving;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;

namespace Siru.Documents.Panels.HeatMaps;

/// <summary>Its third axis is that of the colours.</summary>
internal sealed record HeatMapSpec : PanelSpec
{
    public override string? Fault() => Variables.Count != 1 ? "it needs one name in \"variables\""
        : Axis(0).Log || Axis(1).Log ? "only its colours, \"z\", can be logarithmic"
        : base.Fault();
}

/// <summary>A family of the main run as colours: against time or, if it has two indices, as a grid at the cursor.</summary>
internal sealed class HeatMapPanel(PanelHost host) : TimePanel(host)
{
    private const int Moments = 900;

    private readonly Kept<Raster> _painted = new();

    public static PanelKind Kind { get; } = new("heatmap", "Heat map", typeof(HeatMapSpec), New, host => new HeatMapPanel(host))
    {
        Suits = model => model.Leading is not null,
        Axes = ["Across", "Up"],
        CanBeLogarithmic = false,
    };

    public override string? Caveat => HasSeveralRuns ? $"The heat map is of the main run ({Runs.Labels[0]})." : null;

    private Trajectory Run => Runs.Main.Trajectory;

    public override Plot Describe()
    {
        if (Model.FamilyNamed(Spec.Variables[0]) is not { } family)
        {
            return new(new(), new(), [])
            {
                IsMinor = true,
                Message = $"A heat map needs a name with an index, such as u[i]. {Spec.Variables[0]} is none.",
            };
        }

        var colours = ColourScale.Fit(Spec.Axis(2).Range, Spec.Axis(2).Log, family.Shown.Select(Run.Extent));
        return family.IsGrid ? AtCursor(family, colours) : OverTime(family, colours);
    }

    public override IEnumerable<Choice> Choices()
    {
        var families = Model.Varying.Select(family => new Choice(
            Model.Caption(family.Name), () => Change(_ => New(Model, [family.Name])), Spec.Variables[0] == family.Name));
        yield return new("Family") { Children = [.. families] };
        yield return new("Logarithmic colours", () => Change(panel => panel.WithOtherScale(2)), Spec.Axis(2).Log);
    }

    private static HeatMapSpec New(ModelInfo model, IEnumerable<string> preferred) => new()
    {
        Variables = [(preferred.Select(model.FamilyOf).OfType<Family>().FirstOrDefault() ?? model.Leading)?.Name
            ?? model.States[0]],
    };

    /// <summary>Its name follows the title, and must not read as part of it.</summary>
    private static Axis Upright(Axis axis) => axis.Name.Length > 0 ? axis with { Name = $"↑ {axis.Name}" } : axis;

    /// <summary>Which of so many equal cells along an index a value lies in, if any.</summary>
    private static int? Cell(FamilyIndex index, int cells, double value) => index.Span.Contains(value)
        ? Math.Min(cells - 1, (int)((value - index.Span.Low) / index.Count * cells))
        : null;

    private Plot OverTime(Family family, ColourScale colours)
    {
        var (index, run) = (family.Line, Run);
        var plot = AgainstTime(Upright(index.ToLoneAxis(Spec.Axis(1).Range)), []) with { Title = Model.Caption(family.Name) };
        if (run.Count == 0)
        {
            return plot;
        }

        // An endless run scrolls, and is not painted again for that.
        var (held, view) = (Interval.Between(run.Times.Span[0], run.LastTime), Spec.Axis(0).Range);
        var times = view is var (low, high) ? new(Math.Max(low, held.Low), Math.Min(high, held.High)) : held;
        var played = Interval.Between(Plan.Start, Playback.Time);
        return !times.IsProper ? plot : plot with
        {
            Marks = [_painted.Of((run, run.Count, family.Name, times, colours), Paint) with { Revealed = played }, .. plot.Marks],
            Read = (time, y) => Cell(index, family.Shown.Count, y) is { } row && played.Contains(time) && held.Contains(time)
                ? [Reading(family.Shown[row], time)]
                : [],
        };

        Raster Paint()
        {
            double[] samples = [.. Enumerable.Range(0, Moments)
                .Select(moment => Samples.IndexOf(run.Times.Span, double.Lerp(times.Low, times.High, (moment + 0.5) / Moments)))];
            var pixels = new Rgba[Moments * family.Shown.Count];
            foreach (var (row, name) in family.Shown.Reverse().Index())
            {
                var values = run[name].Span;
                for (int moment = 0; moment < Moments; moment++)
                {
                    pixels[row * Moments + moment] = colours.Of(Samples.At(values, samples[moment]));
                }
            }

            return new(new(Moments, family.Shown.Count, pixels), times, index.Span, colours);
        }
    }

    /// <summary>The first index runs across and the second up, as x and y do.</summary>
    private Plot AtCursor(Family family, ColourScale colours)
    {
        var (across, up, time) = (family.Indices[0], family.Indices[1], Playback.Time);
        int height = family.ShownColumns, width = family.Shown.Count / height;
        var raster = _painted.Of((Run, Run.Count, family.Name, time, colours), Paint);
        return new(across.ToAxis(Spec.Axis(0).Range), Upright(up.ToAxis(Spec.Axis(1).Range)), [raster])
        {
            Title = $"{Model.Caption(family.Name, brief: true)} {Moment}",
            HasEqualScales = !across.IsNamed && !up.IsNamed && across.Count <= 2 * up.Count && up.Count <= 2 * across.Count,
            Read = (x, y) => Cell(across, width, x) * height + Cell(up, height, y) is { } cell
                ? [Reading(family.Shown[cell], time)]
                : [],
        };

        Raster Paint()
        {
            double[] values = Run.At(family, time);
            Rgba[] pixels = [.. values.Select((_, at) => colours.Of(values[at % width * height + height - 1 - at / width]))];
            return new(new(width, height, pixels), across.Span, up.Span, colours);
        }
    }

    private (string, string, Ink) Reading(string element, double time) => (
        Model.Symbol(element),
        Numerals.Short(Samples.At(Run[element].Span, Samples.IndexOf(Run.Times.Span, time)), 4),
        Ink.Text);
}
