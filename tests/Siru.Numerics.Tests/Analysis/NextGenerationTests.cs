using Siru.Numerics.Analysis;
using static Siru.Numerics.Tests.Analysis.Settings;

namespace Siru.Numerics.Tests.Analysis;

public sealed class NextGenerationTests
{
    private const string Sir = " | infected I | S(0) = 0.99 | I(0) = 0.01 | R(0) = 0";
    private const string Seir = " | infected E, I | S(0) = 0.9 | E(0) = 0.06 | I(0) = 0.04";
    private const string Open = "N = S + I + R | S -> I: 0.33 S I/N | I -> R: 0.1 I | S -> : 0.01 S | I -> : 0.01 I"
        + " | R -> : 0.01 R | infected I | S(0) = 900 | I(0) = 10 | R(0) = 90";

    [Theory]
    [InlineData("sir")]
    [InlineData("sir-delay")]
    [InlineData("siru")]
    [InlineData("seiru")]
    [InlineData("seiru-delay")]
    public void Of_CatalogueModel_IsItsOwnFormulaWithTheInfectedSusceptibleAgain(string name)
    {
        var setting = Of(name);
        var (own, start) = (new double[2], setting.InitialState);
        new Simulation(setting.Compiled, new RunSettings { Inputs = setting.Inputs, End = 1, Outputs = ["R0"] }, 1).Read(own);

        var result = NextGeneration.Of(setting, null, Cancellation);

        Assert.Equal(own[1] * (1 + (setting.Model.Infected.Sum(state => start[state]) / start[0])), result.R0!.Value, 1e-10);
        Assert.Empty(result.Warnings);
    }

    [Theory]
    [InlineData( // Births and deaths carry S to 500.
        "-> S: 10 | S -> : 0.02 S | S -> E: 0.001 S I | E -> I: 0.3 E | E -> : 0.02 E | I -> : 0.12 I | infected E, I"
        + " | S(0) = 100 | E(0) = 0 | I(0) = 1", 0.5 * 0.3 / (0.32 * 0.12))]
    [InlineData( // Vaccination and waning leave a quarter susceptible.
        "S -> V: 0.03 S | V -> S: 0.01 V | S -> I: 0.002 S I | I -> S: 0.1 I | infected I"
        + " | S(0) = 999 | V(0) = 0 | I(0) = 1", 5)]
    [InlineData( // Host and vector: the geometric mean of 8 and 2.
        "S -> I: 0.8 S W | I -> : 0.1 I | M -> W: 0.2 M I | W -> : 0.1 W | infected I, W | S(0) = 1 | I(0) = 0 | M(0) = 0.9 "
        + "| W(0) = 0.1", 4)]
    [InlineData( // Shed virus is no new infection, and was never a cell.
        "T -> I: 0.01 T V | I -> : 0.5 I | -> V: 30 I | V -> : 3 V | infected I, V | T(0) = 100 | I(0) = 0 | V(0) = 1", 20)]
    [InlineData("S -> I: 0.3 S I | I -> S: 0.1 I | infected I | S(0) = 0.2 | I(0) = 0.8", 3)]
    [InlineData("S -> I: 0.3 S I | I -> R: 0.1 I | S -> : 0.001 S" + Sir, 3)]
    [InlineData("S -> I: 0.3 S I | R -> I: 0.03 R I | I -> : 0.1 I | S -> R: 0.001 S" + Sir, 3)]
    [InlineData(
        "N = S + I + R | -> S: 0.03 N | S -> I: 0.33 S I/N | I -> R: 0.1 I | S -> : 0.01 S | I -> : 0.01 I | R -> : 0.01 R"
        + Sir, 3)]
    [InlineData("S -> I: 0.3 S I | I -> R: 0.1 I | infected I, R | S(0) = 1 | I(0) = 0 | R(0) = 0", 3)]
    [InlineData( // Nobody travels, so each town gets its own infected back.
        "param m = 0 | S -> I: 0.3 S I | T -> J: 0.1 T J | I -> : 0.1 I | J -> : 0.1 J | I -> J: m I | J -> I: m J"
        + " | infected I, J | S(0) = 0.9 | I(0) = 0.1 | T(0) = 1 | J(0) = 0", 3)]
    [InlineData("-> S: 0.02 N | -> R: 0.03 N | " + Open, 1.2)]
    [InlineData("-> S: 0.002 N | -> R: 0.003 N | " + Open, 1.2)]
    [InlineData("-> S: 0.05 N | " + Open, 3)]
    [InlineData("param b = 0 | S -> I: b S I | I -> R: 0.1 I" + Sir, 0)]
    public void Of_FlowModel_MatchesTheClosedForm(string model, double expected) => AssertR0(expected, model);

    [Theory]
    [InlineData("S -> I: 0.5 S I | I -> R: 0.5 S(t - 4) I(t - 4)" + Sir, 2)]
    [InlineData("S -> I: 0.1 S I | I -> R: 0.1 S(t - 4) I(t - 4)" + Sir, 0.4)]
    [InlineData("q = 0.5 (1 + 0.2 cos(t)) S I | S -> I: q | I -> R: q(t - 4)" + Sir, 2.4)]
    [InlineData("S' = -0.5 S I | I' = 0.5 S I - 0.5 S(t - 4) I(t - 4) | R' = 0.5 S(t - 4) I(t - 4)" + Sir, 2)]
    [InlineData( // (1 - exp(-0.4))/0.1 days of infection, since some die first.
        "q = 0.5 S I | S -> I: q | I -> R: exp(-0.4) q(t - 4) | I -> : 0.1 I" + Sir, 1.6483997698)]
    [InlineData("q = 0.5 S I | S -> E: q | E -> I: q(t - 3) | I -> : q(t - 10)" + Seir, 3.5)]
    [InlineData("q = S (0.5 I + 0.1 E) | S -> E: q | E -> I: q(t - 3) | I -> : 0.2 I" + Seir, 2.8)]
    [InlineData("S -> E: 0.5 S I | E -> I: 0.2 E | I -> : 0.2 E(t - 6)" + Seir, 3)]
    [InlineData("S -> E: 0.5 S I | E -> I: 0.4 S(t - 5) I(t - 5) | E -> : 0.04 E | I -> : 0.1 I" + Seir, 4)]
    [InlineData("S' = -0.5 S I | E' = 0.5 S I - 0.4 S(t - 5) I(t - 5) - 0.04 E | I' = 0.4 S(t - 5) I(t - 5) - 0.1 I" + Seir, 4)]
    [InlineData(
        "S' = -0.5 S I | I' = 0.4 S(t - 5) I(t - 5) - 0.1 I | R' = 0.1 I | infected I | S(0) = 1 | I(0) = 0 | R(0) = 0", 4)]
    [InlineData("S -> I: 0.3 S I | I -> R: 0.1 I(t - 2)" + Sir, 3)]
    public void Of_Delays_FollowsACohort(string model, double expected) => AssertR0(expected, model);

    [Theory]
    [InlineData("S' = -0.3 S I | I' = (0.3 S - 0.1) I | R' = 0.1 I" + Sir, 3, "I': 0.3*S*I")]
    [InlineData("S' = -0.3 S I | R' = 0.1 I | I' = -S' - R'" + Sir, 3, "I': 0.3*S*I")]
    [InlineData("I' = 0.3 (1 - I) I - 0.1 I | infected I | I(0) = 0.4", 3, "I': 0.3*(1 - I)*I")]
    [InlineData("I' = 0.3 I - 0.3 I^2 - 0.1 I | infected I | I(0) = 0.4", 3, "I': 0.3*I")]
    [InlineData("N = S + E + I | S' = -0.3 S I/N | E' = 0.3 S I/N - 0.2 E | I' = 0.2 E - 0.1 I" + Seir, 3, "E': 0.3*S*I/N")]
    [InlineData( // Ross and Macdonald.
        "x' = 0.8 y (1 - x) - 0.1 x | y' = 0.2 x (1 - y) - 0.1 y | infected x, y | x(0) = 0.1 | y(0) = 0.1", 4,
        "x': 0.8*(1 - x)*y")]
    [InlineData( // Each virion that infects is used up.
        "T' = 10 - 0.1 T - 0.01 T V | I' = 0.01 T V - 0.5 I | V' = 30 I - 3 V - 0.01 T V | infected I, V"
        + " | T(0) = 100 | I(0) = 0 | V(0) = 1", 15, "I': 0.01*T*V")]
    [InlineData( // Deaths from the total are no infections.
        "N' = 1 - 0.01 N - 0.05 I | I' = 0.004 (N - I - A) I - 0.2 I | A' = 0.1 I - 0.5 A | infected I, A"
        + " | N(0) = 100 | I(0) = 1 | A(0) = 0", 2, "I': 0.004*(N - I - A)*I")]
    [InlineData( // Bacteria multiply in the water, but more slowly than they die.
        "S' = -0.03 S B | I' = 0.03 S B - 0.1 I | B' = 0.1 B - 0.4 B + 2 I | infected I, B | S(0) = 1 | I(0) = 0 | B(0) = 5", 2,
        "I': 0.03*S*B")]
    [InlineData("E' = 0.3 I - 0.2 E | I' = 0.2 E - 0.1 I | infected E, I | E(0) = 1 | I(0) = 0", 3, "E': 0.3*I")]
    public void Of_Equations_ShowsTheNewInfections(string model, double expected, string term)
    {
        var result = AssertR0(expected, model);

        Assert.Equal(term, result.NewInfections[0]);
        Assert.Empty(result.Warnings);
    }

    [Theory]
    [InlineData("S -> I: 0.2 S I | I -> R: 0.2 I | R -> I: 0.1 R | R -> : 0.1 R" + Sir, 2, "infected I, R")]
    [InlineData("S' = -0.2 S I | I' = 0.2 S I - 0.2 I + 0.1 R | R' = 0.2 I - 0.2 R" + Sir, 2, "infected I, R")]
    [InlineData("S -> E: 0.3 S I | E -> I: E | I -> R: 0.1 I | E(0) = 0" + Sir, 3, "infected I, E")]
    [InlineData("S -> I: S (0.2 I + 0.1 A) | I -> A: 0.1 I | A -> R: 0.1 A | A(0) = 0" + Sir, 3, "infected I, A")]
    public void Of_InfectedLineThatLeavesAStateOut_CountsItAndWarns(string model, double expected, string remedy) =>
        Assert.EndsWith(remedy, Assert.Single(AssertR0(expected, model).Warnings), StringComparison.Ordinal);

    [Theory]
    [InlineData("S -> I: 0.3 S I | I -> R: 0.1 I | infected I | S(0) = 0.4 | I(0) = 0.1 | R(0) = 0.5", 1.5, "it would be 3")]
    [InlineData(
        "S' = -0.3 S I | I' = 0.3 S I - 0.1 I | R' = 0.1 I | infected I | S(0) = 0.4 | I(0) = 0.1 | R(0) = 0.5", 1.5, "be 3")]
    [InlineData("S -> I: 0.3 S I | I -> : 0.1 I | S -> R: 0.001 S" + Sir, 3, "tends to 0")]
    [InlineData("S -> I: 0.3 S I | I -> : 0.1 I | S -> R: 0.01 S | R -> S: 0.01 R" + Sir, 1.5, "the number is 3")]
    public void Of_TwoPopulationsToChooseFrom_GivesTheOtherNumberToo(string model, double expected, string words) =>
        Assert.Contains(words, Assert.Single(AssertR0(expected, model).Notes), StringComparison.Ordinal);

    [Theory]
    [InlineData("S -> I: 0.3 (1 + 0.5 cos(2 pi t/365)) S I | I -> R: 0.32 I" + Sir, 0.3 / 0.32)]
    [InlineData("S' = -b S I | I' = b S I - 0.1 I | R' = 0.1 I | b = if(mod(t, 365) > 292, 1, 0)" + Sir, 2)]
    [InlineData("S -> I: (0.3 + 0.1 sin(t) + 0.1 cos(1.5 t)) S I | I -> R: 0.1 (1 + cos(t)) I" + Sir, 3)]
    [InlineData("-> S: 0.1 (1 + cos(t/9)) | S -> : 0.1 S | S -> I: 0.3 S I | I -> R: 0.1 I" + Sir, 3)]
    public void Of_Seasons_IsTheRatioOfTheMeansForOneClass(string model, double expected) =>
        Assert.Contains("whole seasons", Assert.Single(AssertR0(expected, model).Notes), StringComparison.Ordinal);

    [Fact]
    public void Of_SeasonsWithLatency_IsWhatTransmissionMustBeDividedByToBreakEven()
    {
        const string Model = "param b = 1 | S -> E: b (1 + 0.8 cos(2 pi t/20)) S I | E -> I: 0.2 E | I -> : 0.5 I | infected E, I"
            + " | S(0) = 1 | E(0) = 0 | I(0) = 1e-12";

        var r0 = NextGeneration.Of(Of(Model), null, Cancellation).R0!.Value;

        var even = Model.Replace("b = 1", FormattableString.Invariant($"b = 1/{r0}"), StringComparison.Ordinal);
        var run = Solver.Trajectory.Of(even, 400, 200);
        Assert.Equal(1, run["I", 400] / run["I", 200], 1e-4);
        Assert.InRange(Math.Abs(r0 - 2), 0.01, 0.5);
        Assert.Equal(3.6, NextGeneration.Of(Of(Model), 0, Cancellation).R0!.Value, 1e-9);
    }

    [Theory]
    [InlineData("lorenz", "infected E, I")]
    [InlineData("S -> I: 0.1 S I | infected I | S(0) = 1 | I(0) = 0.1", "infinite")]
    [InlineData("S -> I: 0.5 S I | I -> R: 0.4 S(t - 4) I(t - 4)" + Sir, "infinite")]
    [InlineData("S -> I: 0.1 S*(I + 1) | I -> S: I | infected I | S(0) = 1 | I(0) = 0.1", "nobody is infected")]
    [InlineData("S -> I: 0.1 S | I -> S: I | infected I | S(0) = 1 | I(0) = 0.1", "nobody is infected")]
    [InlineData("-> S: 1 | S -> I: 0.1 S I | I -> : I | infected I | S(0) = 1 | I(0) = 0.1", "do not come to rest")]
    [InlineData("S -> I: 0.1 S I | I -> R: 0.5 I(t - 10)" + Sir, "yet the infection grows")]
    [InlineData("S -> I: 0.5 S I | I -> R: 0.5 S(t - 4) I(t - 4) | I -> : 0.1 I" + Sir, "takes more out")]
    [InlineData("S -> I: 0.5 S sqrt(I) | I -> R: 0.1 I" + Sir, "no derivative")]
    public void Of_ModelWithoutOne_SaysWhy(string model, string reason)
    {
        var result = NextGeneration.Of(Of(model), null, Cancellation);

        Assert.Null(result.R0);
        Assert.Contains(reason, Assert.Single(result.Notes), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("S -> I: 0.3 S I/(S + I + R) | I -> R: 0.1 I | infected I", 3.0)]
    [InlineData("-> S: 2 | S -> : 0.02 S | S -> I: 0.003 S I | I -> : 0.1 I | infected I", 3.0)]
    [InlineData("S -> I: 0.3 S I | I -> R: 0.1 I | infected I", null)]
    public void Of_NoInitialValues_IsGivenOnlyWhereTheyDoNotMatter(string model, double? expected) => AssertR0(expected, model);

    private static ReproductionNumber AssertR0(double? expected, string model)
    {
        var result = NextGeneration.Of(Of(model), null, Cancellation);
        Assert.True(
            expected is null ? result.R0 is null : Math.Abs((result.R0 - expected) ?? 1) < 1e-6,
            $"{result.R0} for {expected}: {string.Join(' ', [.. result.Notes, .. result.NewInfections])}");
        return result;
    }
}
