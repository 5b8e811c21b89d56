using Siru.Numerics.Analysis;
using static Siru.Numerics.Tests.Analysis.Settings;

namespace Siru.Numerics.Tests.Analysis;

public sealed class NextGenerationTests
{
    [Theory]
    [InlineData("sir")]
    [InlineData("sir-delay")]
    [InlineData("siru")]
    [InlineData("seiru")]
    [InlineData("seiru-delay")]
    public void Of_CatalogueModel_AgreesWithItsOwnFormula(string name)
    {
        var setting = Of(name);
        var own = new double[2];
        new Simulation(setting.Compiled, new RunSettings { Inputs = setting.Inputs, End = 1, Outputs = ["R0"] }, 1).Read(own);

        Assert.Equal(own[1], NextGeneration.Of(setting, null, Cancellation).R0!.Value, 1e-10);
    }

    [Theory]
    [InlineData( // Births and deaths carry S to 500.
        "-> S: 10 | S -> : 0.02 S | S -> E: 0.001 S I | E -> I: 0.3 E | E -> : 0.02 E | I -> : 0.12 I | infected E, I"
        + " | S(0) = 100 | E(0) = 0 | I(0) = 1", 0.5 * 0.3 / (0.32 * 0.12))]
    [InlineData( // Vaccination and waning leave a quarter susceptible.
        "S -> V: 0.03 S | V -> S: 0.01 V | S -> I: 0.002 S I | I -> S: 0.1 I | infected I"
        + " | S(0) = 1000 | V(0) = 0 | I(0) = 1", 5)]
    [InlineData( // Host and vector: the geometric mean of 8 and 2.
        "S -> I: 0.8 S W | I -> : 0.1 I | M -> W: 0.2 M I | W -> : 0.1 W | infected I, W | S(0) = 1 | I(0) = 0 | M(0) = 1 "
        + "| W(0) = 0.1", 4)]
    [InlineData( // Shed virus is no new infection.
        "T -> I: 0.01 T V | I -> : 0.5 I | -> V: 30 I | V -> : 3 V | infected I, V | T(0) = 100 | I(0) = 0 | V(0) = 1", 20)]
    public void Of_FlowModel_MatchesTheClosedForm(string model, double expected) =>
        Assert.Equal(expected, NextGeneration.Of(Of(model), null, Cancellation).R0!.Value, 1e-6);

    [Theory]
    [InlineData("lorenz", "flows")]
    [InlineData("S -> I: 0.1 S I | infected I | S(0) = 1 | I(0) = 0.1", "infinite")]
    [InlineData("S -> I: 0.1 S*(I + 1) | I -> S: I | infected I | S(0) = 1 | I(0) = 0.1", "nobody is infected")]
    [InlineData("-> S: 1 | S -> I: 0.1 S I | I -> : I | infected I | S(0) = 1 | I(0) = 0.1", "do not come to rest")]
    public void Of_ModelWithoutOne_SaysWhy(string model, string reason)
    {
        var result = NextGeneration.Of(Of(model), null, Cancellation);

        Assert.Null(result.R0);
        Assert.Contains(reason, Assert.Single(result.Notes), StringComparison.Ordinal);
    }
}
