using Siru.Documents.Data;
using Siru.Documents.Scenes;
using Siru.Figures.Description;
using static Siru.Documents.Forecasting.ForecastStyle;

namespace Siru.Documents.Forecasting;

/// <summary>The panels of what the best fit says lies behind the counts: I, R and U, τ(t) and the reproduction number.</summary>
internal sealed class CoursePlots(ForecastWorkspace workspace, CaseCurves cases)
{
    /// <summary>Room above a curve for the label of a marker.</summary>
    private const double Headroom = 1.35;

    private static readonly (string Name, Func<Course, Curve> Of)[] Classes =
        [("I", course => course.I), ("R", course => course.R), ("U", course => course.U)];

    private readonly Interval _days = workspace.Days;
    private readonly double _cutoff = cases.CutoffOf(workspace.Scene.Main);
    private readonly Outlook? _main = workspace.Runs[0].Outlook;

    private bool HasSeveralRuns => workspace.Runs.Count > 1;

    public Plot Of(ForecastPanel panel)
    {
        var plot = panel switch
        {
            ForecastPanel.Infected when HasSeveralRuns =>
                ByRun("Infected, I + R + U", course => course.Infected, workspace.Scene.Log),
            ForecastPanel.Infected => ByClass(),
            ForecastPanel.Transmission => With(ByRun("Transmission rate τ(t)", course => course.Tau, room: Headroom), Measures()),
            _ => Reproduction(),
        };
        return With(plot, [new Marker(_cutoff) { Ink = Ink.Muted.Faded(0.6), Dash = Dash.Solid }]) with
        {
            Weight = panel == ForecastPanel.Infected && !HasSeveralRuns ? 1.4 : panel == ForecastPanel.Transmission ? 0.95 : 1.1,
            Message = workspace.Runs.Any(run => run.Outlook is not null) ? ""
                : workspace.Population is null ? "This needs the population."
                : workspace.Runs[0].IsStale ? "Fitting…"
                : "There is no fit.",
        };
    }

    private static Plot With(Plot plot, IEnumerable<Mark> marks) => plot with { Marks = [.. marks, .. plot.Marks] };

    private Plot ByRun(string name, Func<Course, Curve> of, bool isLog = false, double room = 1)
    {
        var lines = new List<Line>();
        foreach (var (index, run) in workspace.Runs.Index().Where(each => each.Item.Outlook is not null))
        {
            var ink = (HasSeveralRuns ? Ink.OfRun(index) : Ink.Text).Faded(Strength(run));
            lines.Add(of(run.Outlook!.Fit).ToLine(ink, Bold, HasSeveralRuns ? workspace.Labels[index] : "fit"));
        }

        if (workspace.WhatIf is var (question, answer))
        {
            lines.Insert(0, WhatIfLine(of(answer), question.Label));
        }

        return new(new(), Upright(name, room * Top(lines), isLog), lines) { HasLegend = false };
    }

    /// <summary>The legend has the turning points, whose labels would cover the curves.</summary>
    private Plot ByClass()
    {
        var marks = new List<Mark>();
        foreach (var (name, of) in _main is null ? [] : Classes)
        {
            var ink = Inks[name].Faded(Strength(workspace.Runs[0]));
            if (workspace.WhatIf is var (_, answer))
            {
                marks.Add(of(answer).ToLine(ink, 2) with { Dash = Dash.Dashed });
            }

            var peak = _main!.PeakOf(name);
            marks.Add(of(_main.Fit).ToLine(ink, Bold, peak is null ? name : $"{name}: {Brief(Dates.Number(peak.Date))}"));
            if (peak is not null)
            {
                double[] day = [Dates.Number(peak.Date)], height = [peak.Value];
                marks.Add(new Points(day, height) { Ink = ink, Radius = 5.5f });
            }
        }

        var y = Upright("no symptoms, reported, unreported", Top(marks.OfType<Line>()), workspace.Scene.Log);
        return new(new(), y, marks) { Title = "I, R, U" };
    }

    /// <summary>The days on which the measures began. Dragging the first asks what another day would have done.</summary>
    private IEnumerable<Mark> Measures()
    {
        if (_main is null)
        {
            yield break;
        }

        var days = _main.InterventionDays.ToList();
        double shift = workspace.WhatIf?.Question.Shift ?? 0;
        yield return new Marker(days[0] + shift, (days.Count == 1 ? "measures " : "") + Brief(days[0] + shift))
        {
            Ink = Supposed,
            Dash = Dash.Dotted,
            Moved = day => workspace.Update(scene => scene.Shifted(Math.Round(day - days[0]))),
        };
        foreach (double day in days.Skip(shift == 0 ? 1 : 0))
        {
            yield return new Marker(day, shift == 0 ? Brief(day) : "") { Ink = Ink.Muted, Dash = Dash.Dotted };
        }
    }

    /// <summary>With the line at 1, and the day from which the fit stays below it.</summary>
    private Plot Reproduction()
    {
        const string Name = "Reproduction number";
        var plot = With(ByRun(Name, course => course.Re), [new Marker(1) { IsHorizontal = true, Ink = Ink.Muted }]);
        double[] numbers = HasSeveralRuns ? [] : _main?.Fit.Re.Y.ToArray() ?? [];
        return Array.FindLastIndex(numbers, number => number >= 1) is >= 0 and var last && last < numbers.Length - 1
            ? plot with { Title = Name, Y = plot.Y with { Name = $"< 1 from {Brief(_main!.FirstDay + last + 1)}" } }
            : plot;
    }

    private string Brief(double day) => Dates.Brief(day, _cutoff);

    private double Top(IEnumerable<Line> lines) =>
        lines.Select(line => new Curve(line.X, line.Y).Within(_days).Top()).Append(0).Max();
}
