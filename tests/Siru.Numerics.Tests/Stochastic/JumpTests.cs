using Siru.Numerics.Tests.Solver;
using static Siru.Numerics.Tests.Stochastic.Sample;

namespace Siru.Numerics.Tests.Stochastic;

public sealed class JumpTests
{
    /// <summary>Arrivals whose rate has this integral up to t = 4, so that their number is Poisson's with that mean.</summary>
    [Theory]
    [InlineData("-> X: z | z' = -z | z(0) = 10", 9.816843611)]
    [InlineData("table r = (0, 0), (1, 0), (2, 6), (3, 0) | -> X: r", 6)]
    [InlineData("-> X: 5000 exp(-((t - 3)/0.001)^2)", 8.862269255)]
    [InlineData("-> X: 3 (mod(t, 1) > 0.75)", 3)]
    [InlineData("-> X: 4 (z > 2) | z' = 1 | z(0) = 0", 8)]
    [InlineData("-> X: 2 on | on' = 0 | on(0) = 0 | when t >= 1: on = 1", 6)]
    [InlineData("-> X: z | z' = 1e6 (t - z) | z(0) = 0", 8)]
    [InlineData("param k = 0 | -> X: 2 (k + Y)/(1 - exp(-(k + Y))) | Y -> : Y | Y(0) = 0", 8)]
    public void Arrivals_AtARateThatMoves_ArePoisson(string model, double mean) =>
        HasMoments(new Sample(model + " | X(0) = 0", 3000, 4).Of("X")[0], mean, mean);

    [Fact]
    public void ShotNoise_OfACounterThatDecays_HasCampbellsMoments()
    {
        var columns = new Sample("param k = 3 | -> X: k | V' = k - 2 V | count V | X(0) = 0 | V(0) = 0", 4000, 5).Of("V");

        HasMoments(columns[0], 1.5, 0.75);
    }

    [Fact]
    public void Network_OfHundredsOfFlows_MovesEachMemberAsTheEquationsSay()
    {
        const string Ring = "index i = 1..150 periodic | X[i] -> X[i + 1]: 2 X[i] | X[i] -> X[i - 1]: X[i] | X[i](0) = 0 | "
            + "X[1](0) = 40 | all = sum(X)";
        var share = Trajectory.Of(Ring, 2)["X[3]"] / 40;

        var columns = new Sample(Ring, 1000, 2).Of("X[3]", "all");

        HasMoments(columns[0], 40 * share, 40 * share * (1 - share));
        Assert.All(columns[1], total => Assert.Equal(40, total));
    }

    [Theory]
    [InlineData("2 A -> B: A^2 | A(0) = 7 | B(0) = 0", 1)]
    [InlineData("A -> B: 5 | A(0) = 7 | B(0) = 0", 0)]
    [InlineData("A -> B: 5 + sin(t) | A(0) = 7 | B(0) = 0", 0)]
    [InlineData("A -> : 9 A/(A + B) | B -> : B | A(0) = 7 | B(0) = 1", 0)]
    public void Flow_WhoseSourceRunsOut_Ceases(string model, double left) =>
        Assert.All(new Sample(model, 50, 100).Of("A")[0], count => Assert.Equal(left, count));

    [Fact]
    public void Counters_OfSiruFromOneCase_CountTheJumpsThemselves()
    {
        var text = Siru.Modeling.Catalogue.Find("siru")!.Replace("I1 = chi2 chi3/nu1", "I1 = 1", StringComparison.Ordinal);

        var columns = new Sample(text, 100, 40).Of("S", "I", "CR", "CU");

        Assert.Contains(columns[2], reported => reported > 10);
        Assert.All(Enumerable.Range(0, 100), run => Assert.Equal(60_480_001, columns.Sum(column => column[run])));
    }

    [Fact]
    public void Event_ThatMovesAShare_KeepsTheMeanAndTheTotal()
    {
        var columns = new Sample("S -> V: 0 S | S(0) = 7 | V(0) = 0 | when t >= 1: S = 0.7 S, V = V + 0.3 S", 2000, 2)
            .Of("S", "V");

        HasMoments(columns[0], 4.9, 0.09);
        Assert.All(columns[0].Zip(columns[1]), both => Assert.Equal(7, both.First + both.Second));
    }

    [Fact]
    public void Events_OnACountAndOnATimetable_FireAtTheirInstants()
    {
        var run = Single("-> X: 30 | X(0) = 0 | n' = 0 | n(0) = 0 | when X == 10: X = 0 | every 0.1 from 0.1: n = n + 1", 3, 0.1);

        Assert.Equal(Enumerable.Range(0, 31).Select(i => (double)i), run.Rows.Select(row => row[2]));
        Assert.Equal(run.Summary.Jumps, (10 * run.Events.Count(fired => fired.Label == "X == 10")) + run["X"]);
        Assert.All(run.Events, fired => Assert.Equal(2, fired.State.Count));
    }

    [Fact]
    public void Peak_OfACount_IsItsGreatestValueAtAnyJump()
    {
        // A walk from 1 that goes up with chance 1/2 reaches 5 before 0 with chance 1/5.
        var sample = new Sample("-> X: X | X -> : X | X(0) = 1 | when X == 9: stop", 5000, 1000) { Peaks = ["X"] };

        Assert.InRange(ShareScore(sample.Of("X")[1], peak => peak >= 5, 0.2), -Bound, Bound);
    }

    [Fact]
    public void Start_ThatIsNotWhole_IsRoundedWithItsTotalKept()
    {
        var run = Single("param N = 101 | S -> I: S I/N | S(0) = N - I(0) | I(0) = 2.5", 1, 1);

        Assert.Equal([0, 98, 3], run.Rows[0]);
        Assert.Contains("I(0) = 2.5 to 3", Assert.Single(run.Warnings).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("S -> I: S I | S(0) = 0.99 | I(0) = 0.01", "looks like a share")]
    [InlineData("S -> I: S I/100 | infected I | S(0) = 99.9 | I(0) = 0.1", "I(0) = 0.1 looks like a share")]
    [InlineData("S -> : S | S(0) = -3", "is no count")]
    [InlineData("seiru-delay", "'E -> I' has a delay")]
    [InlineData("lorenz", "has no flows")]
    [InlineData("A -> 0.5 B: A | A(0) = 5 | B(0) = 0", "whole numbers")]
    public void Model_ThatCannotJump_IsRefusedWithTheCause(string model, string words) =>
        Assert.Contains(words, Assert.Throws<InvalidRunException>(() => Single(model, 1, 1)).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData("-> X: X (1 - X/10) | X(0) = 12", Outcome.NotANumber, "cannot fire backward")]
    [InlineData("-> X: 0.01 ((t - 20)^2 - 25)/400 | X(0) = 0", Outcome.NotANumber, "cannot fire backward")]
    [InlineData("-> X: sqrt(2.5 - X) | X(0) = 0", Outcome.NotANumber, "takes a root")]
    [InlineData("X -> : X | X(0) = 5 | when t >= 1: X = X - 9", Outcome.NotANumber, "which is no count")]
    [InlineData("X -> 2 X: X | X(0) = 5", Outcome.BlowUp, "beyond 9e15")]
    [InlineData("X -> 2 X: X^2 | X(0) = 5", Outcome.BlowUp, "X has reached")]
    public void Run_ThatCannotGoOn_EndsWithTheCause(string model, Outcome outcome, string words)
    {
        var summary = Single(model, 50, 50).Summary;

        Assert.Contains(words, summary.Message, StringComparison.Ordinal);
        Assert.Equal(outcome, summary.Outcome);
    }

    [Fact]
    public void Explosion_InExactJumps_EndsAtTheLimitOfWork()
    {
        var sample = new Sample("X -> 2 X: X^2 | X(0) = 5", 40, 9)
        {
            Chance = new(1) { Jumps = JumpMethod.Exact },
            Options = new() { MaxStepsWithoutOutput = 10_000 },
        };

        Assert.All(sample.Run("X").Outcomes, outcome => Assert.Equal(Outcome.LimitReached, outcome.Outcome));
    }
}
