using Siru.Figures.Description;
using Siru.Figures.Painting;

namespace Siru.Documents.Panels;

/// <summary>A map's run as points. It has no values between its steps, so a curve through them would mislead.</summary>
internal static class Iterates
{
    private const int MostDiscs = 6000, MostJoined = 160, Newest = 16;

    /// <summary>Points against time, with a faint thread to guide the eye while there are few steps in view.</summary>
    public static IEnumerable<Mark> AgainstTime(Line run, double stepsInView)
    {
        var points = Reached(run, (float)Math.Clamp(36 / Math.Sqrt(stepsInView), 1.3, 5));
        Mark[] thread = stepsInView > MostJoined ? []
            : [run with { Ink = run.Ink.Faded(0.4), Width = 1.5f, Label = "", HasHead = false }];
        return [.. thread, .. stepsInView > MostDiscs ? Stippled(points) : [points], Head(run)];
    }

    /// <summary>Points among the states. The newest are larger, so that a short cycle shows among the many before it.</summary>
    public static IEnumerable<Mark> AmongStates(Line run)
    {
        var points = Reached(run, (float)Math.Clamp(70 / Math.Sqrt(run.X.Length), 1.4, 4));
        var last = Math.Max(0, points.X.Length - Newest)..;
        var newest = new Points(points.X[last], points.Y[last])
        {
            Z = points.Z.IsEmpty ? default : points.Z[last],
            Ink = run.Ink,
            Radius = 4,
            Fits = false,
        };
        return [.. run.X.Length > MostDiscs && run.Z.IsEmpty ? Stippled(points) : [points], newest, Head(run)];
    }

    private static Points Reached(Line run, float radius)
    {
        var part = ..(int)Math.Max(0, Math.Floor(run.End) + 1);
        return new(run.X[part], run.Y[part])
        {
            Z = run.Z.IsEmpty ? default : run.Z[part],
            Ink = run.Ink,
            Label = run.Label,
            Radius = radius,
            Symbol = run.Dash == Dash.Solid ? Symbol.Disc : Symbol.Ring,
            Fits = run.Fits,
        };
    }

    private static Mark[] Stippled(Points points) => [new Stipple([points]), points with { X = default, Y = default }];

    private static Line Head(Line run) => run.End >= 0 && (int)run.End is var at && run.HasHead
        ? new(run.X.Slice(at, 1), run.Y.Slice(at, 1))
        {
            Z = run.Z.IsEmpty ? default : run.Z.Slice(at, 1),
            Ink = run.Ink,
            HasHead = true,
        }
        : new(default, default);
}
