using Siru.Documents.Data;
using Siru.Figures.Description;

namespace Siru.Documents.Forecasting;

/// <summary>The colours and axes that the panels of a forecast share.</summary>
internal static class ForecastStyle
{
    public const float Bold = 3.2f;
    public const float Thin = 2.2f;

    private static readonly double[] Ladder = [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10];

    /// <summary>The colours that these variables have in every scene.</summary>
    public static IReadOnlyDictionary<string, Ink> Inks { get; } = Ink.Assign(["I", "R", "U", "CR", "DR"]);

    public static Ink Forecast { get; } = Ink.Series(0);

    /// <summary>The colour of a "what if".</summary>
    public static Ink Supposed { get; } = Ink.Series(5);

    /// <summary>How strongly a forecast is drawn: it steps back while the next is being fitted.</summary>
    public static double Strength(ForecastRun run) => run.Search.Count > 0 ? 0.4 : 1;

    public static Line WhatIfLine(Curve curve, string label = "") =>
        curve.ToLine(Supposed, 3.2f, label) with { Dash = Dash.Dashed, IsInLegend = false };

    /// <summary>An axis from zero. Its top moves in steps, so that it mostly holds still while the cut-off is dragged.</summary>
    public static Axis Upright(string name, double top, bool isLog = false)
    {
        top = top > 0 && double.IsFinite(top) ? top * 1.05 : 1;
        double power = Math.Pow(10, Math.Floor(Math.Log10(top)));
        top = power * Ladder.First(rung => rung * power >= top || rung == Ladder[^1]);
        double floor = Math.Min(top / 10, Math.Max(1, top / 1e4));
        return new(name) { IsLog = isLog, Range = isLog ? new(floor, 3.5 * top) : new(0, top) };
    }
}
