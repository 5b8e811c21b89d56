using System.Numerics;
using Siru.Documents.Controls;
using Siru.Figures.Description;
using Siru.Figures.Painting;
using Siru.Figures.Pointing;

namespace Siru.Viewer.Tests.Painting;

public sealed class FigurePainterTests
{
    private static readonly double[] Awkward =
        [0, 1, -1, 6e7, 6e7 + 1, 1e-320, 1e-300, 1e299, -1e299, double.MaxValue, double.NaN, double.PositiveInfinity];

    [Theory]
    [InlineData(1, true)]
    [InlineData(0.9, false)]
    public void Curve_ThatALaterOneWouldHide_IsWider(double ratio, bool isWider)
    {
        double[] times = [0, 1, 2];
        Line under = new(times, new[] { 0, 1, 0.5 }) { Ink = Ink.Series(0) };
        Line over = new(times, new[] { 0, ratio, ratio / 2 }) { Ink = Ink.Series(1) };

        var canvas = RecordingCanvas.Of(
            Figure.Arrange([new Plot(new(), new(), [under, over]) { IsTimeSeries = true }]), Look.Screen);

        Assert.Equal(isWider, canvas.Widths[Theme.Dark[under.Ink]] >= canvas.Widths[Theme.Dark[over.Ink]] + 4);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void Note_WhereACurveTurns_StandsOnItsOtherSide(int sign)
    {
        Axis axis = new() { Range = new(-1, 1) };
        Mark[] marks =
        [
            new Line(new[] { -1.0, 0, 1 }, new[] { 0.8 * sign, 0, 0.8 * sign }), new Note(0, 0, "half-stable"),
            new Note(0.8, 0, "level") { NamesRegion = true },
        ];

        var words = RecordingCanvas.Of(Figure.Arrange([new Plot(axis, axis, marks)]), Look.Screen).Words;

        Assert.Equal(sign, Math.Sign(Height("half-stable") - Height("level")));

        float Height(string text) => words.Single(word => word.Text == text).Box.Y;
    }

    [Fact]
    public void Paint_OfAwkwardValuesAtAnySize_DrawsOnlyAtFinitePlaces()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 600; trial++)
        {
            int count = random.Next(5);
            double[] Values() => random.GetItems(Awkward, count);
            Axis Axis() => new("axis") { IsLog = random.Next(3) == 0, Origin = random.Next(4) == 0 ? new(2020, 1, 1) : null };
            Mark[] marks =
            [
                new Line(Values(), Values()) { Z = Values(), HasHead = true, Tail = random.Next(3), Direction = 1 },
                new Line(Values(), Values()) { Z = Values(), Dash = (Dash)random.Next(4), Label = "line" },
                new Points(Values(), Values()) { Z = Values(), Label = "points" },
                new Bars(Values(), Values()),
                new Band(Values(), Values(), Values()) { Label = "band" },
                new Marker(random.GetItems(Awkward, 1)[0], "marker"),
            ];
            var portrait =
                new Portrait(Axis(), Axis(), Axis(), marks[..3]) { Camera = new(45 * random.Next(8), 45 * random.Next(3)) };
            var figure = Figure.Arrange([portrait, new Plot(Axis(), Axis(), marks) { IsTimeSeries = trial % 2 == 0 }]);
            var look = Look.Screen with { Size = new(random.Next(1, 1400), random.Next(1, 900)) };

            var canvas = RecordingCanvas.Of(figure, look, pointer: new(800, 300));

            Assert.NotEqual(0, canvas.PointCount);
        }
    }

    [Fact]
    public void Paint_OfASmallChangeInALargeValue_SpreadsItOverThePanel()
    {
        var line = new Line(new[] { 0.0, 1, 2 }, new[] { 6e7, 6e7 + 0.25, 6e7 + 1 });

        var frame = (PlotFrame)Paint(new Plot(new(), new(), [line]))[0];

        float Height(double value) => frame.Place(0, 6e7).Y - frame.Place(0, value).Y;
        Assert.Equal(0.25, Height(6e7 + 0.25) / Height(6e7 + 1), 1e-4);
        Assert.True(Height(6e7 + 1) > 0.8 * frame.Area.Height);
    }

    [Fact]
    public void Readout_OnTimeCurves_GivesTheValuesDrawnSoFar()
    {
        double[] days = [0, 10, 20];
        Mark[] marks =
        [
            new Line(days, new[] { 0.0, 1000, 4000 }) { Label = "whole" },
            new Line(days, days) { Label = "not yet there", Reach = 1 },
        ];
        var frame = (PlotFrame)Paint(new Plot(new() { Origin = new(2020, 3, 1) }, new(), marks) { IsTimeSeries = true })[0];

        var rows = Readout.Rows(frame, frame.Place(15.5, 100));

        Assert.Equal([("16 Mar 2020", ""), ("whole", "2650")], rows.Select(row => (row.Name, row.Value)));
    }

    [Fact]
    public void Gestures_OnALogarithmicPlane_PanAndZoomAboutThePointer()
    {
        View view = new();
        var axis = new Axis { Range = new(1, 1e4), IsLog = true };
        var gestures =
            new Gestures { Frames = Paint(new Plot(axis, new() { Range = new(0, 10) }, []) { Navigate = seen => view = seen }) };
        var frame = (PlotFrame)gestures.Frames[0];

        gestures.Press(frame.Place(10, 5));
        gestures.Move(frame.Place(100, 7));
        gestures.Release();
        AssertView(0.1, 1000, -2, 8);

        gestures.Zoom(frame.Place(1, 10), 2);
        AssertView(1, 100, 5, 10);

        void AssertView(params double[] expected) => Assert.Equal(
            expected, [view.X!.Value.Low, view.X.Value.High, view.Y!.Value.Low, view.Y.Value.High], (a, b) =>
                Math.Abs(a / b - 1) < 1e-4);
    }

    [Fact]
    public void Gestures_OnAPortrait_TurnItsCamera()
    {
        Camera? camera = null;
        var portrait = new Portrait(new(), new(), new(), []) { Camera = new(0, 20), Navigate = view => camera = view.Camera };
        var gestures = new Gestures { Frames = Paint(portrait) };

        gestures.Press(new Vector2(400, 300));
        gestures.Move(new Vector2(300, 350));

        Assert.Equal(new Camera(40, 40), camera);
    }

    private static List<Frame> Paint(Panel panel) => RecordingCanvas.Of(Figure.Arrange([panel]), Look.Screen).Frames;
}
