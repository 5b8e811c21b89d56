using Siru.Documents.Data;
using Siru.Figures.Export;

namespace Siru.Documents.Forecasting;

/// <summary>The numbers behind a forecast's figure: a row for each day, and the forecasts one after another.</summary>
internal static class ForecastTable
{
    private static readonly (string Name, Func<Outlook, Curve> Of)[] Curves =
    [
        ("fit", outlook => outlook.Fit.Cumulative),
        ("daily_fit", outlook => outlook.Fit.Daily),
        ("forecast", outlook => outlook.Cumulative.Middle.After(outlook.Cutoff)),
        ("low", outlook => outlook.Cumulative.Low.After(outlook.Cutoff)),
        ("high", outlook => outlook.Cumulative.High.After(outlook.Cutoff)),
        ("daily_forecast", outlook => outlook.Daily.Middle),
        ("daily_low", outlook => outlook.Daily.Low),
        ("daily_high", outlook => outlook.Daily.High),
        ("I", outlook => outlook.Fit.I),
        ("R", outlook => outlook.Fit.R),
        ("U", outlook => outlook.Fit.U),
        ("tau", outlook => outlook.Fit.Tau),
        ("Re", outlook => outlook.Fit.Re),
    ];

    public static Table Of(ForecastWorkspace workspace)
    {
        var whatIf = workspace.WhatIf?.Answer;
        string[] extra = whatIf is null ? [] : ["what_if", "daily_what_if"];
        return new(
            ["series", "date", "reported", "daily_reported", .. Curves.Select(curve => curve.Name), .. extra],
            workspace.Cases is { } cases ? workspace.Runs.SelectMany((run, index) => Rows(cases, run.Outlook, index)) : []);

        IEnumerable<IEnumerable<object?>> Rows(CaseCurves cases, Outlook? outlook, int index)
        {
            string label = workspace.Runs.Count > 1 ? workspace.Labels[index] : cases.Data.Label;
            List<Curve> curves = [.. Curves.Select(curve => outlook is null ? default : curve.Of(outlook))];
            curves.AddRange(whatIf is null ? [] : index == 0 ? [whatIf.Cumulative, whatIf.Daily] : new Curve[2]);
            double fitted = Math.Min(workspace.Days.High, outlook?.FirstDay + outlook?.Fit.Cumulative.X.Length - 1 ?? 0);
            double last = Math.Max(cases.LastDay, Math.Max(outlook?.Horizon ?? 0, fitted));
            for (double day = Math.Min(cases.FirstDay, outlook?.FirstDay ?? cases.FirstDay); day <= last; day++)
            {
                double? count = cases.Cumulative.At(day), rise = count - cases.Cumulative.At(day - 1);
                yield return [label, Dates.Of(day), count, rise, .. curves.Select(curve => curve.At(day))];
            }
        }
    }
}
