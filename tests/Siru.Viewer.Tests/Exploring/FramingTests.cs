using Siru.Documents.Controls;
using Siru.Documents.Exploring;
using Siru.Figures.Description;
using Siru.Figures.Painting;
using Siru.Viewer.Tests.Painting;

namespace Siru.Viewer.Tests.Exploring;

public sealed class FramingTests(Bench bench)
{
    private const string Saddle = "param a = 1\nx' = a x + 2y, y' = 3x - y\nx(0) = 1, y(0) = 0";
    private const string Sink = "param a = 1\nx' = a - x, y' = x - 2y\nx(0) = 0, y(0) = 0";

    [Theory]
    [InlineData(Saddle, 0, 0, 5)]
    [InlineData("x' = x^2, y' = -y\nx(0) = 1, y(0) = 1", 0, 0, 5)]
    [InlineData("x' = x(3 - x - 2y), y' = y(2 - x - y)\nx(0) = 0.5, y(0) = 0.5", 0, 2, 5)]
    [InlineData("x' = y, y' = -sin(x)\nx(0) = 2.5, y(0) = 0", -Math.PI, 0, 10)]
    public Task Plane_IsFramedByItsEquilibria(string text, double x, double y, double most) => With(text, workspace =>
    {
        var (across, up) = Ranges(workspace);

        Assert.True(across.Contains(x) && up.Contains(y) && across.Contains(workspace.Plan!.ValueOf("x")));
        Assert.InRange(across.Length, 2, most);
        Assert.InRange(up.Length, 2, most);
        Assert.InRange(workspace.PlotAt(1).Y.Range!.Value.Length, 1, 2 * most);
        return Task.CompletedTask;
    });

    [Fact]
    public Task Plane_KeepsStillUnderASlider_ButFollowsATypedValueUnlessLocked() => With(Sink, async workspace =>
    {
        var first = Ranges(workspace);
        workspace.Setting<Dial>("a").Set(2);
        await workspace.Settled();
        Assert.Equal(first, Ranges(workspace));

        workspace.Setting<Dial>("a").Enter("100");
        await workspace.Settled();
        var far = Ranges(workspace);
        Assert.True(far.Across.Contains(100));

        workspace.Setting<Switch>("Lock the axes").Set(true);
        workspace.Setting<Dial>("a").Enter("1");
        await workspace.Settled();
        Assert.Equal(far, Ranges(workspace));

        workspace.Setting<Switch>("Lock the axes").Set(false);
        await workspace.Settled();
        Assert.Equal(first, Ranges(workspace));
    });

    [Fact]
    public Task TypedRanges_WithEqualScales_ArePaintedWithOneUnit() => With(Saddle, async workspace =>
    {
        Assert.False(workspace.Setting<Entry>("x").Enter("3 to 1"));
        Assert.False(workspace.Setting<Entry>("x").Enter("1,5"));
        Assert.True(workspace.Setting<Entry>("x").Enter("-6 to 6"));
        Assert.True(workspace.Setting<Entry>("y").Enter("[-1/2, 7]"));
        workspace.PlotAt(0).Menu!().Choose("Equal scales");
        await workspace.Settled();

        var frame = (PlotFrame)RecordingCanvas.Of(workspace.Describe(), Look.Screen).Frames[0];
        Assert.Equal((new(-6, 6), new(-0.5, 7)), (frame.X.Range, frame.Y.Range));
        Assert.Equal(frame.Area.Width / 12, frame.Area.Height / 7.5, 1e-3);

        workspace.Setting<Entry>("y").Enter("");
        Assert.Equal(12, Ranges(workspace).Up.Length, 1e-9);
    });

    private static (Interval Across, Interval Up) Ranges(ModelWorkspace workspace) =>
        (workspace.PlotAt(0).X.Range!.Value, workspace.PlotAt(0).Y.Range!.Value);

    private Task With(string text, Func<ModelWorkspace, Task> test) => bench.WithAsync(Bench.Typed(text), test);
}
