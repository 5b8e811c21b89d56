using Siru.Numerics.Compilation;
using static Siru.Numerics.Tests.Solver.Trajectory;

namespace Siru.Numerics.Tests.Solver;

/// <summary>Indexed models that are large enough for all their kernels to be loops, against closed forms.</summary>
public sealed class IndexedLoopTests
{
    private const string Hundred = "index i, j = 1..101 | ";

    [Theory]
    [InlineData(Method.Auto)]
    [InlineData(Method.Dop853)]
    [InlineData(Method.Rodas5P)]
    public void FullMatrix_OfRankOne_FollowsItsEigenvector(Method method)
    {
        // C = a b^T, whose one eigenvalue is b.a, and which is used both ways round.
        var run = Of(
            Hundred + "param C[i, j] = sin(i)/j | x[i]' = sum(j, C[i, j] x[j]) | y[i]' = sum(j, C[j, i] y[j])"
            + " | x[i](0) = sin(i) | y[i](0) = 1/i",
            to: 1,
            options: new() { Method = method });
        var growth = Math.Exp(Enumerable.Range(1, 101).Sum(j => Math.Sin(j) / j));
        ForEach(i => Near(growth * Math.Sin(i), run[$"x[{i}]"], 1e-7));
        ForEach(i => Near(growth / i, run[$"y[{i}]"], 1e-7));
    }

    [Fact]
    public void PairwiseSum_OfDifferences_RelaxesToTheMean()
    {
        var run = Of(Hundred + "x[i]' = sum(j, ln(exp(x[j] - x[i])))/101 | x[i](0) = i/10", to: 1);
        ForEach(i => Near(5.1 + (((i / 10.0) - 5.1) / Math.E), run[$"x[{i}]"], 1e-8));
    }

    [Fact]
    public void Delays_OfEachElement_AreItsOwn()
    {
        // Up to twice the lag, x = 1 - t + (t - lag)^2/2.
        var run = Of(Hundred + "param lag[i] = 1 + i/200 | x[i]' = -x[i](t - lag[i]) | x[i](0) = 1", to: 2);
        ForEach(i => Near(-1 + (Math.Pow(1 - (i / 200.0), 2) / 2), run[$"x[{i}]"], 1e-8));
    }

    [Fact]
    public void EventsAndSwitches_OfEachElement_AreItsOwn()
    {
        var run = Of(
            Hundred + "v[i]' = 1 + i/101 | when v[i] > 1: v[i] = 0 | v[i](0) = 0 | w[i]' = if(t > i/101, 1, 0) | w[i](0) = 0"
            + " | every 10 from 1.05: w[i] = w[102 - i]",
            to: 1.1);
        ForEach(i => Near((1.1 * (1 + (i / 101.0))) % 1, run[$"v[{i}]"], 1e-9));
        ForEach(i => Near(1.1 - ((102 - i) / 101.0), run[$"w[{i}]"], 1e-9));
    }

    [Fact]
    public void Inputs_ThatAreSet_ReachThoseThatFollowThem()
    {
        var model = Compile(Hundred + "param N[i] = i | x[i](0) = N[i]/sum(j, N[j]) | x[i]' = 0");
        var settings = Settings(model, to: 1);
        settings.Inputs.Set("N[3]", 52);
        settings.Inputs.Set("x[5]", 7);
        var run = Of(model, settings);
        ForEach(i => Near(i == 5 ? 7 : (i == 3 ? 52 : i) / 5200.0, run[$"x[{i}]"], 1e-15));
    }

    [Fact]
    public void EmptyGroup_AmongMany_TakesTheLimitOfItsIncidence()
    {
        var run = Of(
            Hundred + "S[i] -> I[i]: S[i] I[i]/(S[i] + I[i]) | S[i](0) = if(i == 7, 0, 1) | I[i](0) = S[i](0)", to: 1);
        ForEach(i => Near(i == 7 ? 0 : 2 / (1 + Math.Exp(-1)), run[$"I[{i}]"], 1e-8));
    }

    [Fact]
    public void Front_AtDefaultTolerances_TakesHundredsOfSteps()
    {
        var run = Of(Fisher(1000), to: 5).Completed();
        Assert.Equal(Method.Rodas5P, run.Summary.Method);
        Assert.InRange(run.Summary.Steps, 1, 999);
    }

    [Theory]
    [InlineData(10)]
    [InlineData(100)]
    [InlineData(300)]
    public void Samples_AtTheEdgeOfStability_AreAsGoodAsTheSteps(double diffusion)
    {
        var run = Of(
            $"index i = 1..100 periodic | u[i]' = {diffusion} (u[i-1] - 2 u[i] + u[i+1])"
            + " | u[i](0) = 2 + cos(pi i/50) + cos(pi i)",
            to: 3,
            every: 0.01);
        var decay = 2 * diffusion * (1 - Math.Cos(Math.PI / 50));
        Assert.All(run.Rows, row => Near(2 + Math.Exp(-decay * row[0]) + Math.Exp(-4 * diffusion * row[0]), row[^1], 2e-8));
    }

    [Fact]
    public void MachineCode_OfALongerIndex_IsNoLonger()
    {
        Assert.Equal(Parts(100), Parts(5000));

        static int Parts(int n)
        {
            var model = Compile(Fisher(n)).Lowered;
            var (prepare, rates) = (model.PrepareKernel(Lanes.Single), model.Frozen.RatesKernel(model.Slots, Lanes.Single));
            return prepare.Parts.Length + rates.Parts.Length;
        }
    }

    private static string Fisher(int n) => $"n = {n} | index i = 1..n | u[i](0) = if(i <= 50, 1, 0)"
        + " | u[i]' = 10000 (u[max(i - 1, 1)] - 2 u[i] + u[min(i + 1, n)]) + u[i]*(1 - u[i])";

    private static void ForEach(Action<int> check) => Assert.All(Enumerable.Range(1, 101), check);
}
