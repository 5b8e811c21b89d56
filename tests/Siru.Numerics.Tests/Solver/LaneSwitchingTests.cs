using System.Numerics;
using CsCheck;
using Siru.Numerics.Compilation;
using Siru.Numerics.Ensembles;
using Siru.Numerics.Runs;
using Siru.Testing;
using static Siru.Numerics.Tests.Solver.Trajectory;

namespace Siru.Numerics.Tests.Solver;

public sealed class LaneSwitchingTests
{
    private const int Members = 32;

    // Every model has the parameter k that is varied, and a count n.
    private const string Preamble = "param k = 1 | n' = 0 | n(0) = 0 | ";
    private const string Neuron = "v' = (k - v)/10 | v(0) = 0 | when v > 1: v = 0, n = n + 1";
    private const string Ball = "h' = v | v' = -9.8 | h(0) = 1 | v(0) = 0 | when h < 0: v = -k v, n = n + 1";
    private const string Wave = "x' = w | w' = -x | x(0) = 0 | w(0) = 1 | ";
    private const string Epidemic = "S' = -b S I | I' = b S I - 0.1 I | S(0) = 0.99 | I(0) = 0.01 | ";
    private const string Doses = "A' = -k A | A(0) = 0 | every 0.1: A = A + 1 | when t > 0.6: A = 2 A | when A > 9: n = n + 1";

    private const string Refractory =
        "v' = if(r > 0, 0, k - v) | r' = -1 | v(0) = 0 | r(0) = 0 | when v > 1: v = 0, r = 0.3, n = n + 1";

    private const string Thermostat =
        "T' = k on - 0.1 (T - 10) | on' = 0 | T(0) = 15 | on(0) = 1 | when T > 22: on = 0, n = n + 1 | when T < 18: on = 1";

    private const string Cascade =
        "x' = k | y' = 0 | x(0) = 0 | y(0) = 0 | when y > 0.5: y = 0, n = n + 1 | when x^2 > 2: x = 0, y = 1";

    public static TheoryData<string, double, double, double, Method> Plain => new()
    {
        { Neuron, 0.5, 3, 100, Method.Auto },
        { Neuron, 0.5, 3, 100, Method.Dop853 },
        { Neuron, 0.5, 3, 30, Method.Rk4 },
        {
            "v' = 0.04 v^2 + 5 v + 140 - u + k | u' = 0.02 (0.2 v - u) | v(0) = -65 | u(0) = -13"
            + " | when v >= 30: v = -65, u = u + 8, n = n + 1",
            0, 20, 200, Method.Auto
        },
        { Refractory, 1.1, 3, 20, Method.Auto },
        { Ball, 0.8, 0.99, 3.5, Method.Auto },
        { Thermostat, 1.3, 4, 60, Method.Auto },
        { Epidemic + "b = if(I > k, 0.25, 0.3)", 0.02, 0.2, 100, Method.Auto },
        { Epidemic + "b = 0.3 | when I > k: n = t, stop", 0.02, 0.5, 100, Method.Auto },
        { Wave + "y' = min(x, k) + max(w, 0) - abs(x + w) | y(0) = 0", -0.9, 1.2, 20, Method.Auto },
        { Wave + "y' = floor(3 x + k) | y(0) = 0", 0.1, 0.9, 20, Method.Auto },
        { Wave + "table f = (-0.5, 1), (0.2, 3), (0.6, 0) | y' = f(x + k) | y(0) = 0", -0.85, 0.9, 20, Method.Auto },
        { "table f = (0, 0), (3, 4) | v' = k f(t) - v | v(0) = 0 | when v > 1: v = 0, n = n + 1", 0.5, 2, 9, Method.Auto },
        { Wave + "when x == k: n = n + 1", -0.9, 1.2, 20, Method.Auto },
        { Wave + "when (x - k)^2 < 1e-3 and t > 3: n = n + 1", -0.8, 0.8, 20, Method.Auto },
        { "A' = -0.1 A | A(0) = 0 | every k: A = A + 1, n = n + 1", 0.25, 8, 24, Method.Auto },
        { Doses, 0.1, 5, 1.2, Method.Auto },
        { Cascade, 1, 3, 10, Method.Auto },
    };

    public static TheoryData<string, double, double, double> Delicate => new()
    {
        { Ball, 0, 0.9, 6 },
        { Epidemic + "b = if(I > k, 0.05, 0.3)", 0.02, 0.4, 100 },
        { "v' = k - v | v(0) = 0 | when v > 1: n = n + 1", 1 - 1e-9, 1 + 1e-9, 100 },
        { "v' = w - v | w' = k - w | v(0) = 0 | w(0) = 0 | when v > 1: n = n + 1", 1 - 3e-7, 1 + 3e-7, 100 },
        { Wave + "when x > k: n = n + 1", 1 - 3e-6, 1 + 3e-6, 10 },
        { Wave + "when x > k: n = n + 1", 1 - 1e-7, 1 + 1e-7, 10 },
        { "x' = -0.1 | x(0) = k | when x < 1: n = n + 1", 0, 2, 5 },
        { "x' = 1 | x(0) = 0 | when t >= k: n = n + 1", -1, 30, 5 },
        { "x' = 1 | x(0) = 0 | every k: n = n + 1", -1, 2.1, 5 },
        { "x' = 1 | x(0) = 0 | when x >= 1: x = 0, n = n + k", 1, 2, 8 },
        { "x' = if(x > 0, -k sqrt(x), 0) | x(0) = 1", 0.1, 2, 5 },
        { "x' = 1 | x(0) = 0 | when x > 0.7: x = sqrt(k) - 9", -1, 1, 5 },
        { "x' = 1 | y' = 1 | x(0) = 0 | y(0) = 0 | when x > k: x = 0 | when y > k: y = 0, n = n + 1", 0.7, 2, 5 },
        { "v' = k (t/2 - v) | v(0) = 0 | when v > 1: n = n + 1", 1, 1e6, 5 },
    };

    [Theory]
    [MemberData(nameof(Plain))]
    public void PlainMembers_StayInTheirLanes_AndAgreeWithSingleRuns(
        string text, double low, double high, double to, Method method)
    {
        var sweep = new Sweep(text, to, method);
        var values = Grid(low, high);
        sweep.AssertAgrees(values);
        Assert.InRange(sweep.KeptInLanes(values), Members - 2, Members);
    }

    [Theory]
    [MemberData(nameof(Delicate))]
    public void DelicateMembers_EndAndWarn_AsSingleRunsDo(string text, double low, double high, double to)
    {
        var sweep = new Sweep(text, to, Method.Auto);
        var values = Grid(low, high);
        sweep.AssertAgrees(values);
        Assert.InRange(sweep.KeptInLanes(values), 0, Members - 1);
    }

    [Fact]
    public void LooseTolerance_StillKeepsNeuronsInTheirLanes()
    {
        var sweep = new Sweep(Neuron, to: 100, Method.Auto, tolerance: 1e-4);
        sweep.AssertAgrees(Grid(1.1, 3));
        Assert.Equal(Members, sweep.KeptInLanes(Grid(1.1, 3)));
    }

    [Fact]
    public void RandomModels_InLanes_AgreeWithSingleRuns()
    {
        var number = Gen.Int[-9, 9].Select(i => FormattableString.Invariant($"({i / 10.0})"));
        var condition = Gen.Select(
            AnyOf("x", "w", "x + w", "x w", "abs(x)", "y", "sin(t^2/9)", "t/9"),
            AnyOf("<", ">", ">=", "=="),
            Gen.OneOf(number, Gen.Const("k")),
            (left, relation, right) => $"{left} {relation} {right}");
        var term = Gen.OneOf(
            Gen.Select(condition, number, (holds, value) => $"if({holds}, {value}, 0)"),
            number.Select(value => $"min(x, {value})"),
            AnyOf("0", "abs(w - k)/5", "sign(x)/9"));
        var due = Gen.OneOf(
            condition.Select(holds => $"when {holds}"),
            Gen.Select(condition, condition, (first, second) => $"when {first} and {second}"),
            AnyOf("every 1.5", "every 2 + k from 1"));
        var action = AnyOf("y = 0", "w = -0.9 w", "x = x/2", "y = y + x", "x = k", "stop");
        var events = Gen.Select(due, action, (when, then) => $" | {when}: n = n + 1, {then}").Array[0, 2];
        Gen.Select(term, term, events, Gen.Int[3, 10]).ForAll(25, model => new Sweep(
            $"x' = w | w' = -x - w/9 + {model.Item1} | y' = {model.Item2} - y | x(0) = 0 | w(0) = 1 | y(0) = 0"
            + string.Concat(model.Item3),
            to: 12,
            Method.Auto,
            Math.Pow(10, -model.Item4)).AssertAgrees(Grid(-0.93, 0.97)));
    }

    [Fact]
    public void LargeModel_RunsItsMembersOneAtATime()
    {
        var text = string.Join(" | ", Enumerable.Range(0, 64).Select(i => $"x{i}' = -k x{i} | x{i}(0) = 1"));
        var sweep = new Sweep(text, to: 1, Method.Auto);
        Assert.Equal(Lanes.Single, sweep.PlanFor(new Lanes(2, 1)).Lanes);
        Near(Math.Exp(-2), sweep.Run([1, 2], new Lanes(2, 1)).Results[1][^3], 1e-7);
    }

    private static Gen<string> AnyOf(params string[] texts) => Gen.Int[0, texts.Length - 1].Select(i => texts[i]);

    private static double[] Grid(double low, double high) =>
        [.. Enumerable.Range(0, Members).Select(i => double.Lerp(low, high, i / (Members - 1.0)))];

    private sealed class Sweep
    {
        private readonly string _text;
        private readonly CompiledModel _model;
        private readonly RunSettings _settings;
        private readonly EnsemblePlan _plan;

        public Sweep(string text, double to, Method method, double? tolerance = null)
        {
            (_text, _model) = (text, Compile(Preamble + text));
            _settings = Settings(_model, to, new() { Method = method, RelativeTolerance = tolerance });
            _plan = new() { Varied = ["k"], Times = [0, to / 4, to / 2, to], Peaks = [_model.Model.States[1].Name] };
        }

        private static Lanes Wide => Lanes.For(states: 1);

        public MemberPlan PlanFor(Lanes lanes) =>
            new(new RunPlan(_model, _settings, _plan.Peaks), _settings.Inputs, _plan, lanes);

        public int KeptInLanes(double[] values)
        {
            var plan = PlanFor(Wide);
            var (runner, results) = (new LaneRunner(plan), new double[Members * plan.Width]);
            return values.Chunk(Wide.Count)
                .Sum(batch => BitOperations.PopCount(runner.Run(batch.Length, batch, results, default)));
        }

        public (double[][] Results, MemberOutcome[] Outcomes) Run(double[] values, Lanes lanes)
        {
            var ensemble = new Ensemble(_model, _settings, _plan, lanes);
            var (results, outcomes) = (new double[values.Length * ensemble.Width], new MemberOutcome[values.Length]);
            ensemble.Run(values, results, outcomes, new ParallelOptions { MaxDegreeOfParallelism = 1 });
            return ([.. results.Chunk(ensemble.Width)], outcomes);
        }

        public void AssertAgrees(double[] values)
        {
            var (together, alone) = (Run(values, Wide), Run(values, Lanes.Single));
            Assert.Equal(together.Results[3..].Reverse(), Run([.. values[3..].Reverse()], new Lanes(2, 1)).Results);
            for (var i = 0; i < values.Length; i++)
            {
                var (expected, actual) = (alone.Outcomes[i], together.Outcomes[i]);
                Assert.Equal(expected.Outcome, actual.Outcome);
                Assert.Equal(expected.Message.Split("t = ")[0], actual.Message.Split("t = ")[0]);
                Assert.Equal(expected.Warnings, actual.Warnings);

                // The last value is the peak's time, which rounding chooses among equal spikes.
                Assert.True(
                    alone.Results[i][..^1].Zip(together.Results[i], IsNear).All(near => near),
                    $"{_text}, k = {values[i]}:\n{string.Join(' ', alone.Results[i])}\n{string.Join(' ', together.Results[i])}");
            }

            bool IsNear(double a, double b) =>
                a.Equals(b) || Math.Abs(a - b) <= 200 * (_settings.Options.RelativeTolerance ?? 1e-8) * (1 + Math.Abs(a));
        }
    }
}
