using Siru.Modeling.Expressions;

namespace Siru.Modeling.Tests.Language;

public sealed class StatementTests
{
    [Theory]
    [InlineData("x' = -2x")]
    [InlineData("x′ = -2x")]
    [InlineData("x’ = -2x")]
    [InlineData("x'(t) = -2x(t)")]
    [InlineData("dx/dt = -2x")]
    [InlineData("dx(t)/dt = -2x")]
    [InlineData("d x / d t = -2x")]
    [InlineData("d/dt x = -2x")]
    [InlineData("ẋ = -2x")]
    [InlineData("d(x)/dt = -2x")]
    [InlineData("2 dx/dt = -4x")]
    [InlineData("x'/4 = -x/2")]
    [InlineData("x - (1 + x) x'(t) = 9x")]
    [InlineData("-x' = 2x")]
    [InlineData("x -> : 2x")]
    [InlineData("x → ∅: 2x")]
    [InlineData("0 -> x: -2x")]
    [InlineData("→ x: -2x")]
    [InlineData("x' = -x -\n  x")]
    [InlineData("x' = -x\n  # half each\n  - x")]
    [InlineData("x' = -(x\n  + x\n)")]
    public void Equation_InAnyNotation_IsTheSame(string equation) =>
        Assert.Equal([-6], Reading.Clean($"{equation}\nx(0) = 3").Rates());

    [Theory]
    [InlineData("x'' = -4x - x'")]
    [InlineData("d²x/dt² = -4x - x′")]
    [InlineData("d^2x/dt^2 = -4x - dx/dt")]
    [InlineData("m x'' + m x' + 8x = 0; param m = 2")]
    [InlineData("d²x/dt² + dx/dt = -4x")]
    public void Equation_OfSecondOrder_MakesTwoStates(string equation)
    {
        var model = Reading.Clean($"{equation}\nx(0) = 1\nx'(0) = 2");

        Assert.Equal(["x", "x'"], model.StateNames());
        Assert.Equal([2, -6], model.Rates());
    }

    [Fact]
    public void Prime_InAnExpression_IsTheStatesRate() =>
        Assert.Equal([-5, 5], Reading.Clean("y' = -x'; x' = 5y; x(0) = 0; y(0) = 1").Rates());

    [Theory]
    [InlineData("\uFEFF", "\n")]
    [InlineData("", "\r\n")]
    [InlineData("", "\r")]
    public void Lines_WithAnyEnding_AreCountedAlike(string start, string ending)
    {
        var error = Reading.Error(start + string.Join(ending, "# decay", "x(0) = 1", "", "x' = -k x"));

        Assert.Equal((4, 7, 1), (error.Line, error.Column, error.Length));
    }

    public static TheoryData<string> Words =>
    [
        "time", "title", "to", "every", "in", "log", "param", "when", "stop", "history", "infected", "preset", "plot", "phase",
        "portrait", "against", "output", "date", "format", "not", "if", "gamma", "e", "E", "I", "N", "pi", "sin", "max", "d",
        "dt",
    ];

    [Theory]
    [MemberData(nameof(Words))]
    public void Name_LikeAKeywordOrFunction_WorksAsAState(string name)
    {
        var model = Reading.Clean($"""
            {name}' = -2 {name} + exp(0)
            {name}(0) = 3 in [0, 5]
            when {name} < 1: {name} = 2
            preset p: {name} = 4
            plot {name}
            """);

        Assert.Equal([-5], model.Rates());
        Assert.Equal(4, model.Presets[0].Values[name]);
        Assert.False(model.Events[0].Stops);
    }

    [Theory]
    [MemberData(nameof(Words))]
    public void Name_LikeAKeywordOrFunction_WorksAsAParameterOrQuantity(string name)
    {
        Assert.Equal([12], Reading.Clean($"x' = {name} (1 + x)\nx(0) = 3\nparam {name} = 3 in [0, 4]").Rates());
        Assert.Equal([9], Reading.Clean($"x' = x {name}\n{name} = 3\nx(0) = 3").Rates());
    }

    [Fact]
    public void GreekName_KeepsItsSpellingAndAnswersToBoth()
    {
        var model = Reading.Clean("θ' = -µ theta; theta(0) = 2; param mu = 3; preset p: θ(0) = 1, μ = 2");

        Assert.Equal(["θ"], model.StateNames());
        Assert.Equal([-6], model.Rates());
        Assert.Equal(["θ", "mu"], model.Presets[0].Values.Keys);
    }

    [Fact]
    public void Defaults_MayUseOneAnotherInAnyOrder()
    {
        var model = Reading.Clean("param half = N/2; N = S(0) + I(0); S' = 0; I' = 0; S(0) = 9 I(0); I(0) = t; time 2 to 3");

        Assert.Equal(10, model.Parameters[0].DefaultValue);
        Assert.True(model.Parameters[0].Default.DependsOn(Dependence.Inputs));
    }

    [Theory]
    [InlineData("0.3", 0, 1)]
    [InlineData("28", 0, 100)]
    [InlineData("0", 0, 1)]
    [InlineData("-2", -5, 0)]
    [InlineData("2.4e-8", 0, 5e-8)]
    [InlineData("1 in [-pi, 2 x(0)]", -Math.PI, 6)]
    public void Parameter_GetsASliderRange(string value, double low, double high) =>
        Assert.Equal(new Interval(low, high), Reading.Clean($"param a = {value}\nx' = a\nx(0) = 3").Parameters[0].Range);

    [Fact]
    public void Flows_AreSummedIntoRates_BesideEquations()
    {
        var model = Reading.Clean("-> S: 1\nS -> I: 2 S I\nI -> : 3I\nC' = I\ninfected I\nS(0) = 5, I(0) = 7, C(0) = 0");

        Assert.Equal(["S", "I", "C"], model.StateNames());
        Assert.Equal([-69, 49, 7], model.Rates());
        Assert.Equal(
            [(null, 0, "1"), (0, 1, "2 S I"), (1, null, "3I")], model.Flows.Select(flow => (flow.From, flow.To, flow.Label)));
        Assert.Equal([1], model.Infected);
    }

    [Fact]
    public void Event_MayAssignSeveralStatesAndStop()
    {
        var model = Reading.Clean("x' = 1; y' = 0; x(0) = 1; y(0) = 2\nwhen x > 3  and y > 0: x = y; y = x, stop");

        var fired = Assert.Single(model.Events);
        Assert.Equal(("x > 3 and y > 0", true), (fired.Label, fired.Stops));
        Assert.Equal([(0, 2.0), (1, 1.0)], fired.Assignments.Select(set => (set.State, model.ValueOf(set.Value))));
    }

    [Fact]
    public void Every_WithParameters_GivesATimetable()
    {
        var model = Reading.Clean("param T = 12\nx' = 0; x(0) = 0\nevery T from T/2 to 6 T: x = x + 1");

        var (label, times) = (model.Events[0].Label, model.Events[0].Timetable!);
        Assert.Equal("every T from T/2 to 6 T", label);
        Assert.Equal([12, 6, 72], new[] { times.Period, times.From!, times.To! }.Select(time => model.ValueOf(time)));
    }

    [Theory]
    [InlineData("every = 2; x' = every")]
    [InlineData("param every = 2\nevery x' = 4")]
    [InlineData("every(a) = 2 a; from = 1; x' = every(from)")]
    public void Every_AsAName_IsNotReserved(string text) => Assert.Equal([2], Reading.Clean(text + "\nx(0) = 0").Rates());

    [Theory]
    [InlineData("every 0", "above zero")]
    [InlineData("every x", "cannot change")]
    [InlineData("every 1 from 5 to 2", "never happen")]
    [InlineData("every 1 to 5 from 2", "every 12 from 0 to 72")]
    public void Every_WithTimesThatCannotBe_SaysWhy(string head, string words) =>
        Assert.Contains(words, Reading.Error($"x' = 0; x(0) = 0\n{head}: x = 1").Message, StringComparison.Ordinal);

    [Theory]
    [InlineData("x(0) = am(-40)", 1)]
    [InlineData("param V = -40\nx(0) = am(V)/(am(V) + 3)", 0.25)]
    [InlineData("k = 0; a = 2\nx(0) = a*(exp(3 k) - 1)/k", 6)]
    [InlineData("trap(u, w) = u/(exp(u/w) - 1)\nx(0) = trap(0, 10)", 10)]
    public void InitialValue_OnARemovableSingularity_IsTheLimit(string text, double limit) => Assert.Equal(
        limit, Reading.Clean("am(V) = 0.1(V + 40)/(1 - exp(-(V + 40)/10))\nx' = 0\n" + text).States[0].DefaultValue, 1e-14);

    [Theory]
    [InlineData("a = 0; b = 0\nx(0) = a/b")]
    [InlineData("param a = 0, b = 0\nx(0) = a/(a + b)")]
    [InlineData("param a = 0\nx(0) = abs(a)/a")]
    public void InitialValue_OnAZeroOverZeroWithNoLimit_IsAnError(string text) =>
        Assert.Contains("not a finite number", Reading.Error("x' = 0\n" + text).Message, StringComparison.Ordinal);

    [Fact]
    public void Event_WithOneEqualsSign_Compares() =>
        Assert.Equal(Op.Equal, Reading.Clean("x' = 0; x(0) = 0\nwhen t = 5: x = 1").Events[0].Condition.Op);

    [Fact]
    public void Settings_AreCarriedByTheFile()
    {
        var model = Reading.Clean("""
            # A test
            # of settings.
            format 1
            title “Decay # one”
            x' = -k x  "stuff"
            y = 2x  "twice"
            x(0) = 1
            param k = 2 "rate"
            time -1 to 2 pi every 0.5
            date 2020-02-23
            output t, y, x
            preset "South Korea": k = 1/4, x(0) = 3,
                time 0 to 9, date 2020-02-19
            plot x, y in [0.1, 10] log against t in [0, 5] "Curves"
            phase x in [0, 1], y log
            portrait x, y, k
            """);

        Assert.Equal(("Decay # one", "A test of settings."), (model.Title, model.Description));
        Assert.Equal((-1, 2 * Math.PI, 0.5, new DateOnly(2020, 2, 23)),
            (model.StartTime, model.EndTime, model.SampleInterval, model.DayZero));
        Assert.Equal(("stuff", "twice", "rate"), (model.States[0].Label, model.Quantities[0].Label, model.Parameters[0].Label));
        Assert.Equal(["x' = -k x", "y = 2x"], model.Equations);
        Assert.Equal(["y", "x"], model.DefaultOutputs);
        var preset = model.FindPreset("south-korea")!;
        Assert.Equal(
            (0.25, 3, 9, new DateOnly(2020, 2, 19)), (preset.Values["k"], preset.Values["x"], preset.EndTime, preset.DayZero));
        Assert.Equal([PanelKind.TimeCurves, PanelKind.PhasePlane, PanelKind.Portrait], model.Panels.Select(panel => panel.Kind));
        Assert.Equal([new PanelAxis(new Interval(0, 5)), new PanelAxis(new Interval(0.1, 10), true)], model.Panels[0].Axes);
        Assert.Equal([new PanelAxis(new Interval(0, 1)), new PanelAxis(null, true)], model.Panels[1].Axes);
        Assert.Equal("Curves", model.Panels[0].Title);
    }

    [Fact]
    public void ExtraQuantities_JoinTheModel_AndTheirErrorsHaveNoLine()
    {
        const string Text = "I' = -I\nI(0) = 2";

        var good = ModelReader.Read(Text, extraQuantities: [("83000*I", "83000*I"), ("I", "I")]);
        var bad = ModelReader.Read(Text, extraQuantities: [("q", "2*J"), ("r", ""), ("s", "I, I")]);

        Assert.Equal(166_000, good.Model!.Quantity("83000*I"));
        Assert.Single(good.Model!.Quantities);
        Assert.Equal([(0, 1), (0, 2), (0, 3)], bad.Diagnostics.Select(found => (found.Line, found.Column)));
    }
}
