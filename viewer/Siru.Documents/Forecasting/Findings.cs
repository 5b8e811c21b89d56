using System.Globalization;
using Siru.Documents.Data;
using Siru.Documents.Scenes;
using Siru.Figures.Description;
using Siru.V1;

namespace Siru.Documents.Forecasting;

/// <summary>A forecast in words and figures, few and short enough for the last row of a hall.</summary>
internal sealed class Findings(ForecastWorkspace workspace, CaseCurves cases)
{
    private const string Unknown = "–";
    private const int LongestNote = 50;

    private readonly ForecastScene _scene = workspace.Scene;
    private readonly Outlook? _main = workspace.Runs[0].Outlook;
    private readonly double _cutoff = cases.CutoffOf(workspace.Scene.Main);

    private bool Predicts => _scene.Shows(ForecastLayer.Forecast);

    public static string Whole(double number) => number.ToString("N0", CultureInfo.InvariantCulture);

    /// <summary>The region, and the column unless its name says nothing.</summary>
    public string Title() => cases.Data switch
    {
        { Measure: null or "" or "value" or SceneData.Cumulative } data => data.Label,
        var data => $"{data.Label}: {data.Measure}",
    };

    /// <summary>Where the search stands, while there is one.</summary>
    public string? Progress() => workspace.Runs[0].Search is [.., var step]
        ? $"{(step.Stage == ForecastStage.Search ? "Searching" : "Refining")}: after {Whole(step.Evaluations)} runs of the "
            + $"model, the best fit is off by {Deviation(step.Fit.Mad)} cases on average."
        : null;

    public string Caption() => _main is { Result: var result }
        ? $"{ForecastSpec.TitleOf(result.Model)} fitted to the counts up to {InFull(_main.Cutoff)}, "
            + $"and off by {Deviation(result.Best.Mad)} cases on average."
        : $"Counts from {InFull(cases.FirstDay)} to {InFull(cases.LastDay)}.";

    public List<Highlight> Highlights()
    {
        List<Highlight> highlights = workspace.Runs.Count > 1
            ? [.. workspace.Runs.Select((run, index) => Summary(run.Outlook, index))]
            : [Reproduction(), TurningPoint(), Reported(), Unreported()];
        if ((WhatIf() ?? (workspace.Runs.Count > 1 ? null : Outcome())) is { } last)
        {
            highlights.Add(last);
        }

        return highlights;
    }

    /// <summary>The warnings in brief. The side of the window and the commands have them in full.</summary>
    public Footnote Footnote()
    {
        var faults = workspace.File.Notes.Where(note => note.IsWarning)
            .Select(note => note.Text.Length <= LongestNote ? note.Text : "The counts have faults.");
        var warnings = workspace.Warnings(warning => $"{Headline(warning.Kind)}.").Union(faults).ToList();
        bool hasFamily = workspace.Runs.Count == 1 && _scene.Shows(ForecastLayer.Family) && _main is { Family.Count: > 0 };
        string?[] remarks =
        [
            hasFamily ? $"Faint lines: {_main!.Family.Count} fits nearly as good." : null,
            Predicts && _main is not null ? "The forecast blends fit and recent trend." : null,
            cases.Data.Credit is { Length: > 0 } credit ? $"Data: {credit}." : null,
        ];
        return warnings.Count > 0
            ? new(string.Join(' ', warnings), IsWarning: true)
            : new(string.Join(' ', remarks.OfType<string>()));
    }

    private static string Headline(ForecastWarningKind kind) => kind switch
    {
        ForecastWarningKind.BeforeTurningPoint => "Very uncertain before a clear turning point",
        ForecastWarningKind.SeveralWaves => "The model follows only one of several waves",
        ForecastWarningKind.PoorFit => "The fit misses the latest counts",
        ForecastWarningKind.FewCases => "There are too few cases to be sure",
        _ => "The data leave a value undetermined",
    };

    private static string Deviation(double mad) => mad < 10 ? Numerals.Short(mad, 2) : Whole(mad);

    private static string Count(double cases) => cases < 10_000 ? Whole(cases) : Numerals.Short(cases);

    private static string InFull(double day) => Numerals.Moment(day, DateOnly.MinValue);

    private string Brief(double day) => Dates.Brief(day, _cutoff);

    /// <summary>The final sizes of what is drawn: the forecast, or the fit alone where the forecast is hidden.</summary>
    private (double Reported, double Unreported) FinalSizes(Outlook outlook)
    {
        var size = outlook.Result.FinalSize;
        double fitted = outlook.Fit.Cumulative.Last;
        return Predicts ? (size.Reported, size.Unreported) : (fitted, fitted * (1 - size.F) / size.F);
    }

    private Highlight Reproduction() => _main is null ? new("R₀", Unknown, "") : new(
        "R₀",
        Numerals.Short(_main.Result.Best.R0),
        $"{Numerals.Short(Math.Round(_main.Fit.Re.At(_main.Cutoff) ?? double.NaN, 2))} on {Brief(_main.Cutoff)}");

    private Highlight TurningPoint() => _main?.PeakOf("DR") is { } peak
        ? new("Turning point", Brief(Dates.Number(peak.Date)), $"{Count(peak.Value)} cases a day")
        { Ink = ForecastStyle.Inks["DR"] }
        : new("Turning point", Unknown, _main is null ? "" : "none in sight");

    private Highlight Reported() => _main is null ? new("Reported in the end", Unknown, "") : new(
        "Reported in the end",
        Count(FinalSizes(_main).Reported),
        Predicts ? $"the fit alone: {Count(_main.Fit.Cumulative.Last)}" : "in the fit")
    {
        Ink = Predicts ? ForecastStyle.Forecast : ForecastStyle.Inks["CR"],
    };

    private Highlight Unreported() => _main is null ? new("Unreported", Unknown, "") : new(
        "Unreported", Count(FinalSizes(_main).Unreported), $"if f = {Numerals.Short(_main.Result.FinalSize.F, 2)}")
    {
        Ink = ForecastStyle.Inks["U"],
    };

    /// <summary>The what-if is a run of the fitted model, so it is set against the fit and not against the forecast.</summary>
    private Highlight? WhatIf() => workspace.WhatIf is var (question, answer)
        ? new(
            char.ToUpperInvariant(question.Label[0]) + question.Label[1..],
            Count(answer.Cumulative.Last),
            question.IsAsEarlyAsCanBe
                ? "the fit starts no sooner"
                : $"not the fit's {Count(question.Basis.Fit.Cumulative.Last)}")
        {
            Ink = ForecastStyle.Supposed,
        }
        : null;

    /// <summary>How the forecast fared, on the last of its days that has a count.</summary>
    private Highlight? Outcome()
    {
        if (_main is null || !Predicts || !_scene.Shows(ForecastLayer.Later)
            || cases.Cumulative.After(_main.Cutoff).Until(_main.Horizon) is not { IsEmpty: false } later)
        {
            return null;
        }

        double day = later.X.Span[^1];
        var (middle, low, high) = _main.Cumulative;
        string verdict = later.Last < low.At(day) ? "below the band"
            : later.Last > high.At(day) ? "above the band"
            : $"forecast: {Count(middle.At(day)!.Value)}";
        return new($"Counted by {Brief(day)}", Count(later.Last), verdict);
    }

    private Highlight Summary(Outlook? outlook, int index)
    {
        if (outlook is null)
        {
            return new(workspace.Labels[index], Unknown, "\n");
        }

        var (reported, unreported) = FinalSizes(outlook);
        string peak = outlook.PeakOf("DR") is { } point ? $"turns on {Brief(Dates.Number(point.Date))}" : "does not turn";
        string mu = outlook.Result.Best.Interventions is [{ HasMu: true } only] ? $", μ = {Numerals.Short(only.Mu, 2)}" : "";
        return new(
            workspace.Labels[index],
            $"ends at {Count(reported)}",
            $"{Count(unreported)} unreported if f = {Numerals.Short(outlook.Result.FinalSize.F, 2)}\n{peak}{mu}")
        {
            Ink = Ink.OfRun(index),
        };
    }
}
