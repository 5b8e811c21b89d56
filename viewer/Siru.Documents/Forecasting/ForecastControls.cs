using System.Globalization;
using Siru.Documents.Controls;
using Siru.Documents.Data;
using Siru.Documents.DataFiles;
using Siru.Documents.Scenes;
using Siru.Figures.Description;
using Siru.V1;

namespace Siru.Documents.Forecasting;

/// <summary>The side controls of a forecast's scene.</summary>
internal sealed class ForecastControls(ForecastWorkspace workspace)
{
    private const int MostInterventions = 8;
    private const int LongestHorizon = 730;

    private readonly ForecastScene _scene = workspace.Scene;
    private readonly ForecastSpec _spec = workspace.Scene.Main;
    private readonly Outlook? _outlook = workspace.Runs[0].Outlook;

    private EpidemicFit? Best => _outlook?.Result.Best;

    public List<Section> Sections()
    {
        var reading =
            new ReadingControls(workspace.File, _scene.Data, data => workspace.Update(scene => scene with { Data = data }));
        var file = new Section("Reading the data", [.. reading.All(readsCounts: true)]);
        if (workspace.Cases is not { } cases)
        {
            var open = new FileButton("Open a case file…", path => workspace.Update(_ => new() { Data = SceneData.At(path) }));
            return [new("", [.. reading.Usual(readsCounts: true), open]), file];
        }

        List<Section> sections =
        [
            new("", [.. reading.Usual(readsCounts: true), Population()]),
            new("Forecast", [.. Forecasting(cases)], StartsOpen: true),
            new("Fit", [.. Fitting()]),
            new("Results", _outlook is null ? [] : [.. Results(_outlook)]),
            new("Compare", [.. Comparing()]),
            new("Show", [.. Menu().Where(choice => choice != Choice.Separator)
                .Select(choice => new Switch(choice.Text, choice.IsChosen == true, _ => choice.Choose?.Invoke()))]),
            file,
            new("Warnings", [.. workspace.Report.Cautions.Select(caution => new Fact("", caution))], StartsOpen: true),
        ];
        return sections.FindAll(section => section.Settings.Count > 0);
    }

    /// <summary>What can be shown or hidden.</summary>
    public List<Choice> Menu()
    {
        var panels = _scene.ShownPanels;
        return
        [
            new("Log scale", () => workspace.Press('l'), _scene.Log),
            Layer("Counts after the cut-off", ForecastLayer.Later),
            Layer("Fits nearly as good", ForecastLayer.Family),
            Layer("The forecast", ForecastLayer.Forecast),
            Layer("Its band", ForecastLayer.Band),
            Choice.Separator,
            Panel("Cumulative cases", ForecastPanel.Cumulative),
            Panel("Daily cases", ForecastPanel.Daily),
            Panel("I, R and U", ForecastPanel.Infected),
            Panel("Transmission rate", ForecastPanel.Transmission),
            Panel("Reproduction number", ForecastPanel.Reproduction),
        ];

        Choice Layer(string name, ForecastLayer layer) =>
            new(name, () => workspace.Update(scene => scene.Toggling(layer)), _scene.Shows(layer));

        Choice Panel(string name, ForecastPanel panel) =>
            new(name, () => workspace.Update(scene => scene.Toggling(panel)), panels.Contains(panel));
    }

    /// <summary>Reads 60480000, 60.48e6 or 60.48M.</summary>
    private static double? People(string text)
    {
        text = text.Trim().ToUpperInvariant();
        int thousands = text.Length > 1 ? "KMB".IndexOf(text[^1], StringComparison.Ordinal) + 1 : 0;
        double? people = Entry.Parse(thousands > 0 ? text[..^1] : text) * Math.Pow(1000, thousands);
        return people is >= 1 and <= 1e12 ? Math.Round(people.Value) : null;
    }

    private Entry Population()
    {
        return Entry.Optional("Population", _scene.Population, People, Set) with
        {
            Text = workspace.Population is { } known ? Numerals.Short(known, 10) : "",
            Placeholder = "such as 60M",
        };

        void Set(double? people) => workspace.Update(scene => scene with { Population = people });
    }

    private IEnumerable<Setting> Forecasting(CaseCurves cases)
    {
        double cutoff = cases.CutoffOf(_spec);
        var typed = Entry.Optional(
            "Cut-off", _spec.Until, Dates.Parse, until => workspace.UpdateMain(spec => spec with { Until = until }));
        yield return new Dial(
            typed.Name, Dates.Iso(Dates.Of(cutoff)), typed.Enter, cutoff, new(cases.FirstCutoff, cases.LastDay),
            day => workspace.UpdateMain(spec => spec with { Until = Dates.Of(day) }))
        {
            Step = 1,
        };

        bool isFixed = _spec.F is var (low, high) && low == high;
        double f = isFixed ? _spec.F!.Value.Low : Best?.F ?? 0.5;
        var range = Span("f", _spec.F, null, (spec, span) => spec with { F = span });
        yield return new Dial(
            "f", isFixed ? Entry.Format(f) : Best is null ? "" : Entry.Format(Math.Round(f, 3)), range.Enter, f, new(0.05, 1),
            share => workspace.UpdateMain(spec => spec with { F = new(share, share) }))
        {
            Hint = isFixed ? "share reported" : "share reported, fitted",
            Step = 0.01,
        };

        yield return Dial.Of("Horizon", _spec.Horizon ?? ForecastSpec.UsualHorizon, new(7, 120), SetHorizon) with
        {
            Hint = "days",
            Step = 1,
        };
        yield return Dial.Of(
            "What if", _scene.Shift ?? 0, new(-21, 21), days => workspace.Update(scene => scene.Shifted(days))) with
        {
            Hint = "days added to N",
            Step = 1,
        };
        yield return new Buttons(
            new("A week earlier", _outlook is null ? null : () => workspace.Press('w')),
            new("Replay the fit", _outlook is null ? null : () => workspace.Press('f')));

        void SetHorizon(double? days) => workspace.UpdateMain(spec =>
            spec with { Horizon = days is { } given ? (int)Math.Clamp(Math.Round(given), 1, LongestHorizon) : null });
    }

    private IEnumerable<Setting> Fitting()
    {
        yield return new Picker("Model", _spec.ModelTitle, () => [.. ForecastSpec.Models.Select(model =>
            new Choice(model.Value, () => workspace.UpdateMain(spec => spec.For(model.Key)), model.Value == _spec.ModelTitle))]);
        yield return Day("t₁", _spec.T1, Best?.T1, (spec, span) => spec with { T1 = span }) with { Hint = "growth from" };
        if (!_spec.HasPeriods)
        {
            yield return Day("t₂", _spec.T2, Best?.T2, (spec, span) => spec with { T2 = span }) with { Hint = "growth to" };
        }

        var days = _spec.Interventions.IsEmpty ? [DateSpan.Auto] : _spec.Interventions;
        foreach (var (index, day) in days.Index())
        {
            string name = Symbols.Typeset(index == 0 ? "N" : $"N{index + 1}");
            string? fitted = Best?.Interventions.ElementAtOrDefault(index)?.Date;
            yield return Day(
                name, day, fitted, (spec, span) => spec with { Interventions = days.SetItem(index, span ?? default) }) with
            {
                Hint = "measures",
            };
        }

        yield return new Buttons(
            new("Another N", days.Count < MostInterventions
                ? Use(spec => spec with { Interventions = days.Add(DateSpan.Auto) })
                : null),
            new("One fewer", days.Count > 1 ? Use(spec => spec with { Interventions = days.RemoveAt(days.Count - 1) }) : null));
        yield return Span(
            "1/ν", _spec.AsymptomaticDays, Best?.AsymptomaticDays, (spec, span) => spec with { AsymptomaticDays = span }) with
        {
            Hint = "days, no symptoms",
        };
        yield return Span(
            "1/η", _spec.SymptomaticDays, Best?.SymptomaticDays, (spec, span) => spec with { SymptomaticDays = span }) with
        {
            Hint = "days of symptoms",
        };
        if (_spec.HasLatency)
        {
            yield return Span(
                "Latency", _spec.LatencyDays, Best?.LatencyDays, (spec, span) => spec with { LatencyDays = span }) with
            {
                Hint = "days",
            };
        }

        if (!_spec.HasPeriods)
        {
            yield return Span("μ", _spec.Mu, Best?.Interventions[0].Mu, (spec, span) => spec with { Mu = span }) with
            {
                Hint = "decay of τ",
            };
        }

        yield return new Switch("Refine the best of the grid", _spec.Refine != false, on =>
            workspace.UpdateMain(spec => spec with { Refine = on ? null : false }));
        yield return new Fact("", "A value stays fixed, and LOW:HIGH is searched. An empty entry shows what was fitted.");

        Action Use(Func<ForecastSpec, ForecastSpec> change) => () => workspace.UpdateMain(change);
    }

    private static IEnumerable<Setting> Results(Outlook outlook)
    {
        var (best, size) = (outlook.Result.Best, outlook.Result.FinalSize);
        yield return new Fact("MAD", best.Mad.ToString("N1", CultureInfo.InvariantCulture));
        yield return new Fact("χ₂, χ₃", $"{Numerals.Short(best.Chi2)}, {Numerals.Short(best.Chi3)}");
        yield return new Fact("τ₁", Numerals.Short(best.Tau1));
        yield return new Fact("Start t₀", best.T0);
        foreach (var peak in outlook.Result.TurningPoints)
        {
            string day = Dates.Brief(Dates.Number(peak.Date), outlook.Cutoff);
            yield return new Fact($"Peak of {peak.Variable}", $"{Findings.Whole(peak.Value)} on {day}");
        }

        yield return new Fact("Reported in the end", Findings.Whole(size.Reported));
        yield return new Fact($"Unreported, f = {Numerals.Short(size.F, 2)}", Findings.Whole(size.Unreported));
        yield return new Fact("", "Reported cases hardly determine f." + (size.UnreportedLow < size.UnreportedHigh
            ? $" Over its range, {Numerals.Short(size.UnreportedLow)} to {Numerals.Short(size.UnreportedHigh)} go unreported."
            : ""));
    }

    private IEnumerable<Setting> Comparing()
    {
        bool hasRoom = _scene.Comparisons.Count < ForecastScene.MostComparisons;
        yield return new Buttons(
            new("Pin this forecast", hasRoom ? () => workspace.Press('p') : null),
            new("Clear", _scene.Comparisons.IsEmpty ? null : () => workspace.Update(scene => scene with { Comparisons = [] })));
        foreach (var (index, other) in _scene.Comparisons.Index())
        {
            yield return new Picker($"Run {index + 2}", workspace.Labels[index + 1], () =>
                [new("Remove", () => workspace.Update(scene => scene with { Comparisons = scene.Comparisons.Remove(other) }))]);
        }
    }

    private Entry Day(string name, DateSpan? span, string? fitted, Func<ForecastSpec, DateSpan?, ForecastSpec> set) =>
        Entry.Optional(
            name, span == DateSpan.Auto ? null : span, DateSpan.Parse, typed =>
                workspace.UpdateMain(spec => set(spec, typed))) with
        {
            Placeholder = fitted ?? "",
        };

    private Entry Span(string name, ValueSpan? span, double? fitted, Func<ForecastSpec, ValueSpan?, ForecastSpec> set) =>
        Entry.Optional(name, span, ValueSpan.Parse, typed => workspace.UpdateMain(spec => set(spec, typed))) with
        {
            Placeholder = fitted is { } value ? Numerals.Short(value) : "",
        };
}
