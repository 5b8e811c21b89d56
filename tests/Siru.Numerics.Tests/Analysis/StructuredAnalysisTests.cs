using Siru.Numerics.Analysis;
using static Siru.Numerics.Tests.Analysis.Settings;

namespace Siru.Numerics.Tests.Analysis;

public sealed class StructuredAnalysisTests
{
    private const string Start = " | S(0) = 0.99 | I(0) = 0.01";
    private const string Cells = "-> T: 10 | T -> : 0.1 T | T + V -> I: 0.01 T V | V -> : 3 V | infected I, V | T(0) = 100 | ";

    // Its spectral radius is 4.
    private const string Groups = "index i, j = 1..2 | param C[i, j] = [[3, 2], [1, 2]] | infected I | S[i](0) = 0.99"
        + " | I[i](0) = 0.01 | force[i] = 0.1 sum(j, C[i, j] I[j]) | ";

    [Theory]
    [InlineData("S + I -> 2 I: 0.3 S I | I -> : 0.1 I | infected I" + Start, 3, "S + I -> 2 I: 0.3 S I")]
    [InlineData("I + S -> I + E: 0.3 S I | E -> I: E | I -> : 0.1 I | infected E, I | E(0) = 0" + Start, 3, "I + S -> I + E")]
    [InlineData(Cells + "I -> I + V: 20 I | I -> : 0.5 I | I(0) = 0 | V(0) = 0", 10, "T + V -> I")]
    [InlineData(Cells + "I -> 40 V: 0.5 I | I(0) = 0 | V(0) = 0", 10, "T + V -> I")]
    [InlineData(Groups + "S[i] -> I[i]: force[i] S[i] | I[i] -> : 0.2 I[i]", 2, "S -> I: force[i] S[i]")]
    [InlineData(Groups + "S[i]' = -force[i] S[i] | I[i]' = force[i] S[i] - 0.2 I[i]", 2, "and 3 like it")]
    [InlineData(Groups + "S[i] -> I[i]: force[i] S[i] | I[i] -> : force[i](t - 6) S[i](t - 6)", 2.4, "S -> I")]
    public void ReproductionNumber_OfReactionsAndGroups_HasItsClosedFormAndOneLine(string model, double r0, string term)
    {
        var result = NextGeneration.Of(Of(model), null, Cancellation);

        Assert.Equal(r0, result.R0!.Value, 1e-6);
        Assert.Contains(term, Assert.Single(result.NewInfections));
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void Survey_MichaelisMenten_HasItsTwoTotalsAndEndsAsProduct()
    {
        var survey = Survey("C -> E + P: 2 C | C -> S + E: C | S + E -> C: 3 S E | S(0) = 10 | E(0) = 1 | C(0) = 0 | P(0) = 0");

        // The states are C, E, P and S.
        var totals = survey.Totals.OrderBy(total => total.Total).SelectMany(total => total.Weights.Append(total.Total));
        AssertNear([1, 1, 0, 0, 1, 1, 0, 1, 1, 10], totals);
        var rest = Assert.Single(survey.Equilibria, equilibrium => equilibrium.WithinTotals is not null).WithinTotals!;
        AssertNear([0, 1, 10, 0], rest.State);
        Assert.Equal(EquilibriumKind.StableNode, rest.Kind);
    }

    [Fact]
    public void Survey_ReactionsFromNothing_HaveNoNegativeAmounts() =>
        AssertNear([2], Assert.Single(Survey("-> A: 8 | 2 A -> : A^2 | A(0) = 0").Equilibria).State);

    [Fact]
    public void Survey_ChainWhoseWaveHasNotArrived_HasEveryLevelState()
    {
        var survey = Survey("index i = 1..12 periodic | u[i]' = 30 (u[i-1] - 2 u[i] + u[i+1]) + u[i] (1 - u[i]) (u[i] - 0.3)"
            + " | u[i](0) = if(i <= 2, 1, 0)");

        AssertNear(
            new[] { 0, 0.3, 1 }.SelectMany(level => Enumerable.Repeat(level, 12)),
            survey.Equilibria.SelectMany(equilibrium => equilibrium.State));
    }
}
