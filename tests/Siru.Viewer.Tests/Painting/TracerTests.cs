using System.Numerics;
using Siru.Documents.Controls;
using Siru.Figures.Painting;

namespace Siru.Viewer.Tests.Painting;

public sealed class TracerTests
{
    [Fact]
    public void Trace_OfADenseCircle_KeepsFewPointsAndStaysOnIt()
    {
        var circle = Enumerable.Range(0, 100_001).Select(i => Math.SinCos(Math.Tau * i / 100_000));

        var run = Assert.Single(Trace(circle.Select(point => (500 + 400 * point.Cos, 500 + 400 * point.Sin))));

        Assert.InRange(run.Length, 50, 400);
        Assert.All(
            run.Zip(run.Skip(1), (a, b) => (a + b) / 2), middle => Assert.Equal(400, Vector2.Distance(middle, new(500)), 0.4));
    }

    [Fact]
    public void Trace_OfASpikeOneSampleWide_KeepsItsTip()
    {
        var run = Assert.Single(Trace(Enumerable.Range(0, 100_000).Select(i => (i / 100.0, i == 31_415 ? 100.0 : 900))));

        Assert.Equal(100, run.Min(point => point.Y));
        Assert.InRange(run.Length, 5, 8);
    }

    [Fact]
    public void Trace_ThroughAGap_BreaksThere() =>
        Assert.Equal(
            [[new(1, 1), new(9, 1)], [new(20, 5), new(30, 5)]], Trace([(1, 1), (9, 1), (15, double.NaN), (20, 5), (30, 5)]));

    [Fact]
    public void Trace_BetweenPointsFarOutside_CrossesTheBoxInTheRightPlace()
    {
        var run = Assert.Single(Trace([(-1e12, -1e12 + 250), (1e12, 1e12 + 250)]));

        Assert.Equal(0, Vector2.Distance(run[0], new(0, 250)) + Vector2.Distance(run[^1], new(750, 1000)), 0.01);
    }

    private static List<Vector2[]> Trace(IEnumerable<(double X, double Y)> points)
    {
        var runs = new List<Vector2[]>();
        var tracer = new Tracer(new(0, 0, 1000, 1000), 0.4f, run => runs.Add(run.ToArray()));
        foreach (var (x, y) in points)
        {
            tracer.Add(x, y);
        }

        tracer.Flush();
        return runs;
    }
}
