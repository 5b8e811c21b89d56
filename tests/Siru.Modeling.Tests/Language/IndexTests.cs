using Siru.Modeling.Expressions;
using static Siru.Modeling.Tests.Reading;

namespace Siru.Modeling.Tests.Language;

public sealed class IndexTests
{
    private const string Three = "index i, j = 1..3\nx[i](0) = [2, 3, 5]\n";

    private const string Ages = """
        index a, b = young, adult, old
        param C[a, b] = [[3, 1, 0.5],
                         [1, 2, 0.5],
                         [0.2, 0.6, 1]] "contacts"
        param N[a] = [200, 500, 300] in [0, 1000]
        param β = 0.1
        force[a] = beta sum(b, C[a, b] I[b]/N[b])
        S[a] -> I[a]: force[a] S[a]
        I[a] -> : 0.25 I[a]
        infected I
        S[a](0) = N[a] - I[a](0)
        I[a](0) = 0
        I[adult](0) = 10

        """;

    [Fact]
    public void AgeGroups_AreExpandedIntoFamilies()
    {
        var model = Clean(Ages);

        Assert.Equal(["S[young]", "S[adult]", "S[old]", "I[young]", "I[adult]", "I[old]"], model.StateNames());
        Assert.Equal([-0.4, -1.96, -0.36, 0.4, -0.54, 0.36], model.Rates(), (x, y) => Math.Abs(x - y) < 1e-14);
        Assert.Equal([3, 4, 5], model.Infected);
        Assert.Equal(6, model.Flows.Count);
        Assert.Equal(4, model.Equations.Count);
        Assert.Equal(
            [("S", 0, 3), ("I", 3, 3), ("C", 0, 9), ("N", 9, 3), ("force", 0, 3)],
            model.Families.Select(family => (family.Name, family.First, family.Count)));
        Assert.Equal(("C[old,adult]", 0.6), (model.Parameters[7].Name, model.Parameters[7].DefaultValue));
        Assert.Equal(("contacts", new Interval(0, 1000)), (model.FindFamily("C")!.Label, model.Parameters[10].Range));
    }

    [Theory]
    [InlineData("C[old,adult]", 7)]
    [InlineData("C[3, adult]", 7)]
    [InlineData("C[3][2]", 7)]
    [InlineData("N[ 2 ]", 10)]
    [InlineData("beta", 12)]
    [InlineData("I[2](0)", 17)]
    [InlineData("N[4]", null)]
    [InlineData("N[1, 1]", null)]
    [InlineData("N", null)]
    public void FindInput_InAnySpelling_GivesTheElement(string name, int? place) =>
        Assert.Equal(place, Clean(Ages).FindInput(name));

    [Fact]
    public void FindState_OnACopyWithOtherStates_LooksAtThose()
    {
        var model = Clean("x' = 1; y' = 1; x(0) = 0; y(0) = 0");

        Assert.Equal((1, 0), (model.FindState("y"), (model with { States = [model.States[1]] }).FindState("y")));
    }

    [Theory]
    [InlineData("x[i]' = x[i-1] - x[i+1]; x[1]' = 7; x[3]' = 8", 7, -3, 8)]
    [InlineData("index k = 2..2; x[1]' = 7; dx[k]/dt = x[k-1]; d/dt x[3] = 8", 7, 2, 8)]
    [InlineData("x[i]' = if(i > 1, x[i-1], 0) + (i < 3) x[i+1]", 3, 7, 3)]
    [InlineData("x[i]' = if(i > 1 and x[i-1] > 2, 1, 0)", 0, 0, 1)]
    [InlineData("x[i]' = x[mod(i, n) + 1]; n = 3", 3, 5, 2)]
    [InlineData("index r = 1..3 periodic; x[r]' = x[r + 1] - x[r - 2] + x[r - 4]", 5, 2, 3)]
    [InlineData("x[i]' = x[i-1] + x[i+1]; x[0] = x[3]; x[4] = 100", 8, 7, 103)]
    [InlineData("x[i]' = x[next[i]]; next[i] = [3, 1, 1]", 5, 2, 2)]
    [InlineData("x[i]' = x[back(i)]; back(k) = 4 - k", 5, 3, 2)]
    [InlineData("x[i]' = i x[i]", 2, 6, 15)]
    [InlineData("m[i] x[i]' = 30; param m[i] = 10 [1, 2, 3]", 3, 1.5, 1)]
    [InlineData("x[i]' = sum(j, x[j]) - sum(x) + x[i]/sum(i, x[i])", 0.2, 0.3, 0.5)]
    [InlineData("x[i]' = sum(j, C[j][i] x[j]); C[i, j] = 10 i + j; C[i, i] = 0", 218, 184, 95)]
    [InlineData("x[i]' = sum(j, (i != j) x[j]/(i - j))", -5.5, -3, 4)]
    [InlineData("x[i]' = sum(j, 30 i/x[j])", 31, 62, 93)]
    [InlineData("index k = 1..2; x[i]' = sum(j, k, i x[j] k) - sum(k, sum(j, k x[j]))", 0, 30, 60)]
    [InlineData("x[i]' = c[i]; c[i] = c[i-1] + x[i]; c[1] = x[1]", 2, 5, 10)]
    [InlineData("x[i]' = a[i]; a[i] = b[i] + x[i]; b[i] = sum(j, if(j > i, a[j], 0))", 15, 8, 5)]
    [InlineData("x[i]' = c[i]; c[i] = c[i-1] + x[i]; c[0] = 1", 3, 6, 11)]
    [InlineData("x[i]' = x[i+1]' + 1; x[3]' = 0", 2, 1, 0)]
    [InlineData("x[i]' = f(x[i]); f(u) = sum(j, u x[j])", 20, 30, 50)]
    [InlineData("x[i]' = k[1 + x[i]]; param k = 2", 6, 8, 12)]
    [InlineData("x[i]' = x[i](t - tau[i]); param tau[i] = i; history x[i] = i t", -1, -4, -9)]
    [InlineData("index k = 1..2; x[k] -> x[k + 1]: x[k]", -2, -1, 3)]
    [InlineData("x[i] -> x[i + 1]: if(i < 3, x[i], 0)", -2, -1, 3)]
    [InlineData("x[i] -> x[j]: x[i]", 4, 1, -5)]
    [InlineData("index s = u, v, w; index late = v, w; x[s]' = (s == u); x[late]' = late + x[u]", 1, 4, 5)]
    public void Rates_OfAFamily_AreAsWritten(string text, double first, double second, double third) =>
        Assert.Equal([first, second, third], Clean(Three + text).Rates(), (x, y) => Math.Abs(x - y) < 1e-13);

    [Fact]
    public void Grid_WithEdgesHeldStill_HasTheLastIndexFastest()
    {
        var model = Clean("""
            n = 3
            index i = 0..n-1, j = 0..n-1
            u[i, j]' = u[i-1, j] + u[i+1, j] + u[i, j-1] + 2 u[i, j+1]
            u[0, j]' = 0; u[n-1, j]' = 0; u[i, 0]' = 0; u[i, n-1]' = 0
            u[i, j](0) = 3 i + j
            """);

        Assert.Equal([0, 0, 0, 0, 21, 0, 0, 0, 0], model.Rates());
        Assert.Equal("u[1,2]", model.States[5].Name);
        Assert.Empty(model.Constants);
    }

    [Fact]
    public void SecondOrder_MakesAFamilyOfSpeeds()
    {
        var model = Clean(Three + "x[i]'' = -x[i] - x[i]'; x[i]'(0) = i");

        Assert.Equal([1, 2, 3, -3, -5, -8], model.Rates());
        Assert.Equal((4, 4), (model.FindState("x'[2]"), model.FindState("x[2]'")));
    }

    [Fact]
    public void MatrixProduct_SharesItsVectorBetweenTheRows()
    {
        var quotients = Expr.PostOrder(Clean(Ages).States.Select(state => state.Rate)).Where(node => node.Op == Op.Divide);

        Assert.Equal([(Op.State, Op.Parameter), (Op.State, Op.Parameter), (Op.State, Op.Parameter)],
            quotients.Select(quotient => (quotient.Args[0].Op, quotient.Args[1].Op)));
    }

    [Fact]
    public void MeanField_OfManyStates_IsBoundOnce()
    {
        var model = Clean("index i, j = 1..20000; x[i]' = sum(j, x[j]) - x[i]; x[i](0) = 1");

        Assert.Equal(19_999, model.ValueOf(model.States[^1].Rate));
    }

    [Fact]
    public void Events_AreOneForEachElement_AndTheNarrowerAssignmentWins()
    {
        var model = Clean(Three + "x[i]' = 1\nwhen x[i] > 9: x[j] = x[j] + i, x[i] = 0\nevery 7: x[i] = 2 x[i]");

        Assert.Equal(
            ["x[i] > 9 (i = 1)", "x[i] > 9 (i = 2)", "x[i] > 9 (i = 3)", "every 7"], model.Events.Select(one => one.Label));
        Assert.Equal([4, 0, 7], After(model.Events[1]));
        Assert.Equal([4, 6, 10], After(model.Events[3]));

        IEnumerable<double> After(ModelEvent one) =>
            one.Assignments.OrderBy(set => set.State).Select(set => model.ValueOf(set.Value));
    }

    [Fact]
    public void Settings_NameFamiliesAndElements()
    {
        var model = Clean(Ages + """
            output S, I[2]
            plot S, I[old], C[young, b]
            phase S[1], I[1]
            profile S, I in [0, 9]
            heatmap force[a]
            preset shield: C = 1, C[old, b] = 0, N = [1, 2, 3], I[a](0) = a
            """);

        Assert.Equal(["S[young]", "S[adult]", "S[old]", "I[adult]"], model.DefaultOutputs);
        Assert.Equal(
            ["S I[old] C[young,young] C[young,adult] C[young,old]", "S[young] I[young]", "S I", "force"],
            model.Panels.Select(panel => string.Join(' ', panel.Variables)));
        var values = model.Presets[0].Values;
        Assert.Equal(
            (15, 1, 0, 2, 3),
            (values.Count, values["C[adult,old]"], values["C[old,adult]"], values["N[adult]"], values["I[old]"]));
    }

    [Fact]
    public void ExtraQuantity_MayUseElementsAndSums()
    {
        var model = ModelReader.Read(Ages, extraQuantities: [("all", "sum(a, S[a]) + I[2]")]).Model!;

        Assert.Equal(1000, model.Quantity("all"));
    }

    [Theory]
    [InlineData("index = 3; table = 2; x' = index table", 6)]
    [InlineData("param index = 2; index x' = 8", 4)]
    [InlineData("param k = 2 in[0, 5]; x' = k[1 + x]", 4)]
    [InlineData("index = 2; f[u] = u; x' = max(0, index x, f[1])", 2)]
    [InlineData("f[u] = 3 u; x' = f[x]", 3)]
    [InlineData("index i = 1..2; sum(a, b) = a + b; x' = sum(x, 2)", 3)]
    [InlineData("from = 2; x' = from \"rate\"", 2)]
    public void NewWords_AreNotReserved(string text, double rate) => Assert.Equal([rate], Clean("x(0) = 1\n" + text).Rates());

    [Theory]
    [InlineData("x[i]' = x[i-1]", 9, "x[0] does not exist (at i = 1)")]
    [InlineData("x[i] -> x[i+1]: x[i]", 9, "x[4] does not exist")]
    [InlineData("x[i]' = -x", 10, "'x' has an index")]
    [InlineData("x[i]' = x[j]", 11, "'j' has no value here")]
    [InlineData("x[i]' = j", 9, "'j' has no value here")]
    [InlineData("x[i]' = x[k]", 11, "index k = 1..3")]
    [InlineData("x[i]' = x[i/2]", 11, "comes to 0.5")]
    [InlineData("x[i]' = x[i, j]", 9, "has 1 subscript")]
    [InlineData("x[i]' = k[i]; param k = 1", 9, "'k' has no index")]
    [InlineData("x[i]' = x[k]; param k = 1", 11, "leave out the word 'param'")]
    [InlineData("x[i]' = y[i]", 9, "'y' is not defined")]
    [InlineData("x[i]' = sum(k, x[k])", 13, "'k' is not an index")]
    [InlineData("x[1]' = 0; x[3]' = 0", 1, "x[2] needs an equation too")]
    [InlineData("x[i]' = 0; x[j]' = 1", 12, "already has an equation")]
    [InlineData("x[i]' = 0; x[2] = 1", 12, "x[2](0) = ...")]
    [InlineData("x[i]' = 0; x[4](0) = 1", 12, "x[4] does not exist")]
    [InlineData("x[i]' = 0; x[4]' = 1", 1, "'x[4]' has no initial value")]
    [InlineData("x[i]' = 0; C[i, 1] = i; C[1, j] = j; C[i, j] = 0", 25, "neither is the narrower")]
    [InlineData("x[i]' = 0; param N[i] = [1, 2]", 25, "2 values, but the index i has 3")]
    [InlineData("x[i]' = 0; C[i, j] = [[1, 2, 3], [1, 2], [1, 2, 3]]", 34, "2 values")]
    [InlineData("x[i]' = 0; C[i, j] = [1, 2, 3]", 23, "A row belongs here")]
    [InlineData("x[i]' = 0; c[i] = c[4 - i]", 12, "c[1] → c[3] → c[1]")]
    [InlineData("x[i]' = 0; param p[i] = x[i]", 25, "write x[i](0)")]
    [InlineData("x[i]' = 0; phase x, x[1]", 18, "one element")]
    [InlineData("x[i]' = 0; every 1: x[i] = 0, x[j] = 1", 31, "twice")]
    [InlineData("x[i]' + x[i]'^3 = 0", 1, "one derivative on its left")]
    [InlineData("x[i]' = 0; param n = 3; index k = 1..n", 38, "Leave out the word 'param'")]
    [InlineData("x[i]' = 0; index k = 3..1", 22, "counts upwards")]
    [InlineData("index a = u, v, w; index c = p, q, r; x[a]' = sum(c, x[c])", 56, "not by c (p, q, r)")]
    [InlineData("index a = u, v, w; index c = p, q, r; x[a]' = x[q]", 49, "not by c (p, q, r)")]
    [InlineData("index a = young, adult, old; x[a]' = x[odl]", 40, "Did you mean 'old'")]
    public void Fault_IsReportedOnceWithItsPlace(string line, int column, string words)
    {
        var error = Error(Three + line);

        Assert.Contains(words, error.Message);
        Assert.Equal((3, column), (error.Line, error.Column));
    }

    [Theory]
    [InlineData("x[i]' = N[i]; param N[i] = 1, N[0] = 5", "N[0] is beyond")]
    [InlineData("x[i]' = 0; x[0] = 5", "x[0] is beyond")]
    public void Element_BeyondTheIndexAndUnused_DrawsAWarning(string text, string words) => Warned(Three + text, words);

    [Theory]
    [InlineData("index k in 1:2")]
    [InlineData("index k = 1...2")]
    [InlineData("index k = 1 to 2")]
    [InlineData("index k = [\"0-4\", \"65+\"]")]
    public void Index_InOtherSpellings_IsRead(string text) =>
        Assert.Equal([1, 2], Clean(text + "\ny[k]' = k; y[k](0) = 0").Rates());

    [Fact]
    public void Flow_ThatIsNarrowerThanAnother_AddsWithAWarning() =>
        Assert.Equal([-4, -3, -5], Warned(Three + "x[i] -> : x[i]\nx[1] -> : x[1]", "adds to the one on line 3").Rates());
}
