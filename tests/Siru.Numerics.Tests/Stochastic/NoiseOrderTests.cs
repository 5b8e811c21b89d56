using Siru.Numerics.Compilation;
using Siru.Numerics.Lowering;
using Siru.Numerics.Stochastic.Diffusions;
using Siru.Numerics.Stochastic.Sampling;
using Siru.Numerics.Tests.Solver;

namespace Siru.Numerics.Tests.Stochastic;

/// <summary>Measures the methods' orders, with their normal numbers given to them.</summary>
public sealed class NoiseOrderTests
{
    private const string Additive = "x' = x - x^3 + cos(t) a | x(0) = 0.5";
    private const string Commuting = "x' = -x + cos(x) a + 0.5 cos(x) b | x(0) = 0.5";
    private const string General = "x' = -x + a + x b | x(0) = 0.5";

    /// <summary>The error at t = 1 against 4,096 steps along the same Wiener path.</summary>
    [Theory]
    [InlineData(NoiseMethod.EulerMaruyama, Commuting, 0.5)]
    [InlineData(NoiseMethod.EulerMaruyama, Additive, 1)]
    [InlineData(NoiseMethod.Sra1, Additive, 1.5)]
    [InlineData(NoiseMethod.Platen, Commuting, 1)]
    [InlineData(NoiseMethod.Platen, General, 0.5)]
    public void StrongOrder_OfEachMethod_IsAsStated(NoiseMethod method, string model, double order)
    {
        const int Finest = 4096;
        var (stepper, best) =
            (new Stepper(model, method), new Stepper(model, model == Additive ? NoiseMethod.Sra1 : NoiseMethod.Platen));
        var (random, coarse, fine) = (new RandomStream(3, 1), 0.0, 0.0);
        for (var path = 0; path < 300; path++)
        {
            double[][] normals = [.. Enumerable.Range(0, Finest).Select(_ => new[] { Normal(), Normal(), Normal(), Normal() })];
            var truth = best.Follow(normals);
            coarse += Math.Abs(stepper.Follow(Joined(normals, Finest / 32)) - truth);
            fine += Math.Abs(stepper.Follow(Joined(normals, Finest / 256)) - truth);
        }

        Report(method, "strong", Math.Log2(coarse / fine) / 3, order, 0.15);

        double Normal() => Math.Sqrt(2 * random.Exponential()) * Math.Cos(Math.Tau * random.Uniform());
    }

    /// <summary>The error of one step's second moment, by Gauss and Hermite's rule, which has no sampling error.</summary>
    [Theory]
    [InlineData(NoiseMethod.EulerMaruyama, General, 1)]
    [InlineData(NoiseMethod.Sra1, "x' = -x + a + b | x(0) = 0.5", 2)]
    [InlineData(NoiseMethod.Platen, General, 2)]
    public void WeakOrder_OfEachMethod_IsAsStated(NoiseMethod method, string model, double order)
    {
        (double Node, double Weight)[] rule = [(-Math.Sqrt(3), 1.0 / 6), (0, 2.0 / 3), (Math.Sqrt(3), 1.0 / 6)];
        (double Node, double Weight)[] signs = [(-1, 0.5), (1, 0.5)];
        var stepper = new Stepper(model, method);

        Report(method, "weak", Math.Log2(Error(0.02) / Error(0.01)) - 1, order, 0.05);

        double Error(double h) => Math.Abs(
            (from a in rule
             from c in signs
             from b in rule
             from d in signs
             select a.Weight * b.Weight * c.Weight * d.Weight
                 * Math.Pow(stepper.Follow([[a.Node, c.Node, b.Node, d.Node]], h), 2))
            .Sum() - 1 + (0.75 * Math.Exp(model == General ? -h : -2 * h)));
    }

    private static void Report(NoiseMethod method, string kind, double measured, double order, double within)
    {
        TestContext.Current.TestOutputHelper!.WriteLine($"{method}: {kind} order {measured:F2}");
        Assert.Equal(order, measured, within);
    }

    // The normal numbers of longer steps along the same path: its increment, and its mean over the step.
    private static double[][] Joined(double[][] normals, int count) =>
    [
        .. normals.Chunk(count).Select(steps => Enumerable.Range(0, 2).SelectMany(noise =>
        {
            var (height, area) = (0.0, 0.0);
            foreach (var step in steps)
            {
                area += height + ((step[2 * noise] + (step[(2 * noise) + 1] / Math.Sqrt(3))) / 2);
                height += step[2 * noise];
            }

            return new[] { height / Math.Sqrt(count), ((2 * area / count) - height) * Math.Sqrt(3.0 / count) };
        }).ToArray()),
    ];

    private sealed class Stepper
    {
        private readonly Frame _frame;
        private readonly Kernel _kernel;
        private readonly Block _normals;
        private readonly int _state;

        public Stepper(string text, NoiseMethod method)
        {
            var model = Trajectory.Compile("noise a, b | " + text).Lowered;
            (_normals, _state) = (new Block(model.Slots.Count, 4), model.Slots.State[0]);
            var (b, equations) = (new KernelBuilder(Lanes.Single), new Diffusion(model));
            var (z, h) = (b[_normals], b[Slots.MaxStep]);
            var methods = new NoiseMethods(equations, b[Slots.Time], b[model.Slots.State], h, [(z[0], z[1]), (z[2], z[3])]);
            b[model.Slots.State] = method switch
            {
                NoiseMethod.Sra1 => methods.Sra1(),
                NoiseMethod.Platen => methods.Platen(NoiseMethods.Couplings(equations, 100)!),
                _ => methods.EulerMaruyama(),
            };
            b[Slots.Time] += h;
            (_frame, _kernel) = (new Frame(Lanes.Single, _normals.End), b.Compile());
        }

        public double Follow(double[][] normals, double span = 1)
        {
            (_frame[Slots.Time], _frame[_state], _frame[Slots.MaxStep]) = (0, 0.5, span / normals.Length);
            foreach (var step in normals)
            {
                step.CopyTo(_frame[_normals]);
                _frame.Run(_kernel);
            }

            return _frame[_state];
        }
    }
}
