using Siru.Numerics.Compilation;

namespace Siru.Numerics.Tests.Stochastic;

public sealed class ReproducibilityTests
{
    public static TheoryData<string> Models =>
    [
        "S -> I: 2 S I/300 | I -> : I | S(0) = 297 | I(0) = 3 | every 1.5: I = I/2 | when I > 30: S = S - 1",
        "-> I: 20 (1 + sin(3 t)) | I -> : z I | z' = I/20 - z | I(0) = 0 | z(0) = 1",
        "S -> I: 3 S I/1e6 | I -> : I | S(0) = 1e6 | I(0) = 2e4",
        "noise xi | I' = I - I^3 + 0.7 xi + sin(t) | I(0) = 1 | when I > 1.5: I = 0",
        "noise a, b | I' = -I y + sqrt(I) a + 1 | y' = 1 - y + 0.3 y I b | I(0) = 1 | y(0) = 1",
    ];

    [Theory]
    [MemberData(nameof(Models))]
    public void Runs_InAnyLanesThreadsOrGrid_HaveTheSameBits(string model)
    {
        var sample = new Sample(model, 45, 2, 6) { Peaks = ["I"], Lanes = Lanes.Single };

        var alone = sample.Of("I");

        foreach (var lanes in new Lanes[] { new(2, 1), new(4, 2), new(8, 4) })
        {
            Assert.Equal(alone, (sample with { Lanes = lanes, Threads = lanes.Vectors }).Of("I"));
        }

        var dense = (sample with { Lanes = null, Times = [.. Enumerable.Range(0, 193).Select(i => i / 32.0)] }).Of("I");
        Assert.Equal(alone, [dense[64], dense[192], dense[193], dense[194]]);
        Assert.Equal(alone[0][41], Sample.Single(model, 3, 0.01, run: 42)["I", 2]);
        Assert.NotEqual(alone[1], (sample with { Chance = new(Seed: 2025) }).Of("I")[1]);
    }
}
