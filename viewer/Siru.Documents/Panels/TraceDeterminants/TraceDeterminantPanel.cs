using Siru.Documents.Models;
using Siru.Documents.Panels.StateSpace;
using Siru.Documents.Scenes;
using Siru.Figures.Description;

namespace Siru.Documents.Panels.TraceDeterminants;

internal sealed record TraceDeterminantSpec : PanelSpec
{
    public override string? Fault() => Axis(0).Log || Axis(1).Log ? "its axes cannot be logarithmic" : base.Fault();
}

/// <summary>The equilibria of a plane, placed by their Jacobians among the kinds that there are.</summary>
internal sealed class TraceDeterminantPanel(PanelHost host) : EquilibriumPanel(host)
{
    private const int ParabolaPoints = 81;

    public static PanelKind Kind { get; } = new(
        "trace", "Trace and determinant", typeof(TraceDeterminantSpec), (_, _) => new TraceDeterminantSpec(),
        host => new TraceDeterminantPanel(host))
    {
        Suits = model => model.States.Count == 2 && model.Description is { HasDelays: false, IsMap: false },
        Axes = ["Trace", "Determinant"],
        CanBeLogarithmic = false,
    };

    public override View ViewToHold =>
        Ranges is var (traces, determinants) && Points.Count > 0 ? new(traces, determinants) : new();

    private List<V1.Equilibrium> Points => Linearised.FindAll(point => point.State.Count == 2);

    /// <summary>Determinants go as the square of traces, so that the parabola has the same shape at any scale.</summary>
    private (Interval Traces, Interval Determinants) Ranges
    {
        get
        {
            double reach = Points.Select(point => point.Jacobian)
                .Select(at => Math.Max(
                    1.3 * Math.Abs(at.Trace), (at.Determinant < 0 ? 4 : 3) * Math.Sqrt(Math.Abs(at.Determinant))))
                .DefaultIfEmpty().Max();
            reach = reach is > 1e-100 and < 1e100 ? reach : 4;
            return (Spec.Axis(0).Range ?? new(-reach, reach),
                Spec.Axis(1).Range ?? new(-0.09 * reach * reach, 0.16 * reach * reach));
        }
    }

    public override Plot Describe()
    {
        var (traces, determinants) = Ranges;
        double[] x = [.. Enumerable.Range(0, ParabolaPoints).Select(i => traces.Low + traces.Length * i / (ParabolaPoints - 1))];
        double[] parabola = [.. x.Select(trace => trace * trace / 4)];
        double top = Math.Max(0, determinants.High), left = Math.Min(0, traces.Low), right = Math.Max(0, traces.High);
        var places = Points.GroupBy(point => (Numerals.Short(point.Jacobian.Trace), Numerals.Short(point.Jacobian.Determinant)))
            .ToList();
        List<Mark> marks =
        [
            new Band(new[] { left, 0 }, new double[2], new[] { top, top }) { Ink = Ink.Series(0).Faded(0.16) },
            new Band(new[] { 0, right }, new double[2], new[] { top, top }) { Ink = Ink.Series(1).Faded(0.13) },
            new Line(x, parabola) { Ink = Ink.Muted, Width = 2.2f },
            new Line(new[] { traces.Low, traces.High }, new double[2]) { Ink = Ink.Muted, Width = 2.2f },
            new Line(new double[2], new[] { 0, top }) { Ink = Ink.Muted, Width = 2.2f, Dash = Dash.Dashed, Label = "centres" },
            .. places.Select(alike => alike.First().Jacobian).Select(
                at => new Points(new[] { at.Trace }, new[] { at.Determinant }) { Radius = 7.5f, Ink = Ink.Trace }),
            .. places.Select(alike => new Note(
                alike.First().Jacobian.Trace, alike.First().Jacobian.Determinant,
                Points.Count == 1 ? $"τ = {alike.Key.Item1}, Δ = {alike.Key.Item2}"
                : alike.Count() > 2 ? $"{alike.Count()} equilibria"
                : string.Join(", ", alike.Select(EquilibriumWords.Place)))
            { Ink = Ink.Trace }),
            Region(-Math.Sqrt(0.86 * top), 0.86 * top, "stable foci"),
            Region(Math.Sqrt(0.86 * top), 0.86 * top, "unstable foci"),
            Region(0.68 * left, Math.Min(0.02 * left * left, top / 2), "stable nodes"),
            Region(0.68 * right, Math.Min(0.02 * right * right, top / 2), "unstable nodes"),
            Region(traces.Low + 0.14 * traces.Length, Math.Min(0, determinants.Low) / 2, "saddles"),
        ];
        return new(new("τ  trace") { Range = traces }, new("Δ  determinant") { Range = determinants }, marks)
        {
            IsMinor = true,
            Weight = 1.4,
        };

        static Note Region(double trace, double determinant, string name) =>
            new(trace, determinant, name) { Ink = Ink.Muted, NamesRegion = true };
    }
}
