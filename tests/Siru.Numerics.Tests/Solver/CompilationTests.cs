using System.Diagnostics.Tracing;
using CsCheck;
using Siru.Modeling.Expressions;
using Siru.Numerics.Compilation;
using static Siru.Numerics.Tests.Solver.Trajectory;

namespace Siru.Numerics.Tests.Solver;

public sealed class CompilationTests
{
    private const int Variables = 4;

    private static readonly Op[] Binary =
    [
        Op.Add, Op.Add, Op.Subtract, Op.Subtract, Op.Multiply, Op.Multiply, Op.Divide,
        Op.Less, Op.LessOrEqual, Op.Equal, Op.NotEqual,
        Op.And, Op.Or, Op.Min, Op.Max, Op.Mod, Op.Atan2,
    ];

    private static readonly Op[] Unary =
    [
        Op.Negate, Op.Not, Op.Abs, Op.Sign, Op.Floor,
        .. Enum.GetValues<Op>().Where(op => op is >= Op.Sqrt and <= Op.Erfc and not Op.Atan2),
    ];

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 2)]
    [InlineData(4, 1)]
    [InlineData(8, 4)]
    public void RandomExpressions_Compiled_EqualTheirDirectEvaluation(int width, int vectors) =>
        Gen.Select(Gen.Int, Gen.OneOf(Gen.Int[1, 80], Gen.Int[1, 1500]))
            .ForAll(24, sample => AssertCompiles(new Lanes(width, vectors), sample.Item1, sample.Item2));

    [Fact]
    public void VectorFunctions_OverTheWholeRange_StayWithinTheirStatedErrors()
    {
        var lanes = Lanes.For(1);
        var b = new KernelBuilder(lanes);
        (b[2], b[3], b[4]) = (VectorMath.Exp(b[0]), VectorMath.Log(b[0]), VectorMath.Pow(b[0], b[1]));
        var (kernel, frame, random) = (b.Compile(), new Frame(lanes, 5), new Random(1));
        double[] special =
            [0, 1, -1, 2, -2, 3, 0.5, -0.5, 709.7, 709.8, -745, -746, 1e-310, 1e300, double.NaN, double.PositiveInfinity];
        var pairs = special.SelectMany(x => special[..8].Append(double.NaN).Select(y => (x, y)))
            .Concat(Enumerable.Range(0, 20_000).Select(_ => ((random.NextDouble() * 1400) - 700, random.NextDouble() * 3)))
            .Concat(Enumerable.Range(0, 20_000)
                .Select(_ => (Math.Exp(Math.Pow((random.NextDouble() * 16) - 8, 3)), random.NextDouble() - 0.5)));
        foreach (var batch in pairs.Chunk(lanes.Count))
        {
            foreach (var (lane, pair) in batch.Index())
            {
                (frame[0, lane], frame[1, lane]) = pair;
            }

            frame.Run(kernel);
            foreach (var (lane, (x, y)) in batch.Index())
            {
                AssertUlps(Math.Exp(x), frame[2, lane], 2);
                AssertUlps(Math.Log(x), frame[3, lane], 3);
                AssertUlps(Math.Pow(x, y), frame[4, lane], 3 * (1 + Math.Abs(y * Math.Log(Math.Abs(x)))));
            }
        }

        static void AssertUlps(double expected, double actual, double ulps) => Assert.True(
            expected.Equals(actual)
                || Math.Abs(actual - expected) <= ulps * (Math.BitIncrement(Math.Abs(expected)) - Math.Abs(expected)),
            $"{actual:R} is not within {ulps} ulp of {expected:R}");
    }

    [Fact]
    public void Root_OfADifferenceOfEqualProducts_IsNotSpoiltByFusing() =>
        Assert.Equal(0, Of("param r = 0.1 | x' = 0 | y' = sqrt(r^2 - x^2) | x(0) = r | y(0) = 0", to: 1).Completed()["y"]);

    [Fact]
    public void Parameter_Changed_CompilesNothing()
    {
        var model = Compile("siru");
        var settings = Settings(model, to: 100);
        var before = (Of(model, settings, every: 1)["CR"], Compiled());
        settings.Inputs.Set("N", 9);
        Assert.NotEqual(before.Item1, Of(model, settings, every: 1)["CR"]);
        Assert.Equal(before.Item2, Compiled());

        int Compiled() => model.Lowered.Kernels.Compiled + model.Lowered.Frozen.Kernels.Compiled;
    }

    [Fact]
    public void Rates_WithRepeatedAndParameterOnlyParts_ComputeEachOnceOrNever()
    {
        var rates =
            Compile("param a = 2 | x' = sin(x + y)*exp(a) | y' = sin(y + x)/log(a) | x(0) = 1 | y(0) = 1").Lowered.Frozen.Rates;
        Assert.Equal([Op.Sin], Expr.PostOrder(rates).Select(node => node.Op).Where(op => op is Op.Sin or Op.Exp or Op.Log));
    }

    [Theory]
    [InlineData("lorenz", Method.Auto)]
    [InlineData("lorenz", Method.Rk4)]
    [InlineData("lorenz", Method.Dop853)]
    [InlineData("lorenz", Method.Rodas5P)]
    [InlineData("mackey-glass", Method.Auto)]
    [InlineData("v' = 2 - abs(v) + if(mod(t, 1) < 0.5, 1, 0) | v(0) = 0 | when v > 1: v = -1", Method.Auto)]
    public void Step_OnceWarm_AllocatesNothing(string text, Method method) =>
        WarmSteps.AllocateNothing(text, method, steps: 3000);

    [Fact]
    public async Task Model_OfTwoHundredStates_CompilesToOptimisedCode()
    {
        using var jit = new JitListener();
        LoopBuilder.ForgetCompiled();
        var text = string.Join(" | ", Enumerable.Range(0, 200).Select(i =>
            $"x{i}' = (x{(i + 1) % 200} - x{(i + 198) % 200})*x{(i + 199) % 200} - x{i} + 8 | x{i}(0) = 8 + sin({i})"));
        Of(text, to: 0.1).Completed();
        var tiers = await jit.TiersAsync().WaitAsync(TimeSpan.FromMinutes(1), TestContext.Current.CancellationToken);
        Assert.True(tiers.Count > 5);
        Assert.All(tiers, tier => Assert.Equal(JitListener.Optimised, tier));
    }

    private static void AssertCompiles(Lanes lanes, int seed, int size)
    {
        var (random, graph, hasCalls) = (new Random(seed), new ExprGraph(), seed % 2 == 0);
        List<Expr> nodes = [.. Enumerable.Range(0, Variables).Select(graph.State), graph.Constant(0.5), graph.Constant(-3)];
        while (nodes.Count < Variables + 2 + size)
        {
            nodes.Add(random.Next(hasCalls ? 0 : 4, 10) switch
            {
                0 => graph.If(Any(), Any(), Any()),
                1 => graph.Apply(Op.Power, Any(), nodes[random.Next(Variables)]),
                < 4 => graph.Apply(Unary[random.Next(Unary.Length)], Any()),
                _ => graph.Apply(Binary[random.Next(Binary.Length - (hasCalls ? 0 : 1))], Any(), Any()),
            });
        }

        // The results overwrite the variables first, which a kernel must bear.
        Expr[] roots = [.. nodes.Where((_, i) => i % 3 == 0).Reverse()];
        var b = new KernelBuilder(lanes);
        var variables = b[new Block(0, Variables)];
        b[new Block(0, roots.Length)] = new Translator(b.Constant(0), i => variables[i], b.Constant(1)).Translate(roots);

        var frame = new Frame(lanes, Variables + roots.Length);
        var inputs = Enumerable.Range(0, Variables * lanes.Count).Select(_ => (random.NextDouble() * 6) - 2).ToArray();
        inputs.CopyTo(frame[new Block(0, Variables)]);
        frame.Run(b.Compile());
        for (var lane = 0; lane < lanes.Count; lane++)
        {
            var expected = Evaluator.Evaluate(roots, state => inputs[(state.Index * lanes.Count) + lane]);
            Assert.Equal(expected, roots.Select((_, i) => frame[i, lane]));
        }

        Expr Any() => nodes[random.Next(2) == 0 ? random.Next(Math.Min(nodes.Count, 40)) : random.Next(nodes.Count)];
    }

    /// <summary>Hears from the runtime how each kernel was compiled.</summary>
    private sealed class JitListener : EventListener
    {
        public const uint Optimised = 2;

        private readonly List<uint> _tiers = [];
        private readonly TaskCompletionSource<List<uint>> _heard = new();

        // Events arrive later and in order, so a method of another name marks the end.
        public Task<List<uint>> TiersAsync()
        {
            var marker = new System.Reflection.Emit.DynamicMethod("EndOfKernels", null, null);
            marker.GetILGenerator().Emit(System.Reflection.Emit.OpCodes.Ret);
            marker.CreateDelegate<Action>()();
            return _heard.Task;
        }

        protected override void OnEventSourceCreated(EventSource eventSource)
        {
            if (eventSource.Name == "Microsoft-Windows-DotNETRuntime")
            {
                EnableEvents(eventSource, EventLevel.Verbose, (EventKeywords)0x10);
            }
        }

        protected override void OnEventWritten(EventWrittenEventArgs eventData)
        {
            if (eventData.EventName?.StartsWith("MethodLoadVerbose", StringComparison.Ordinal) != true)
            {
                return;
            }

            var name = eventData.Payload![eventData.PayloadNames!.IndexOf("MethodName")];
            if (name is "SiruKernel")
            {
                _tiers.Add(((uint)eventData.Payload[eventData.PayloadNames.IndexOf("MethodFlags")]! >> 7) & 7);
            }
            else if (name is "EndOfKernels")
            {
                _heard.TrySetResult([.. _tiers]);
            }
        }
    }
}
