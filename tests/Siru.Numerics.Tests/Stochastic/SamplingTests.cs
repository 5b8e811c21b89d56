using Siru.Modeling.Expressions;
using Siru.Numerics.Compilation;
using Siru.Numerics.Stochastic.Sampling;
using static Siru.Numerics.Tests.Stochastic.Sample;

namespace Siru.Numerics.Tests.Stochastic;

public sealed class SamplingTests
{
    [Theory]
    [InlineData(0UL, 0xc2b6e3a8c2c69865, 0x6f81ed42f350084d)]
    [InlineData(ulong.MaxValue, 0xe02cb7c4d95d277a, 0xd06633d0893b8b68)]
    public void Threefry_OfItsAuthorsInputs_GivesTheirAnswersAtAnyWidth(ulong input, ulong first, ulong second)
    {
        Assert.Equal((first, second), Threefry.Words(input, input, input, input));
        foreach (var lanes in new Lanes[] { Lanes.Single, new(2, 1), new(4, 2), new(8, 4) })
        {
            var (b, frame) = (new KernelBuilder(lanes), new Frame(lanes, 3));
            (b[1], b[2]) = Threefry.Words(b[0], b[0], b[0], b[0]);
            frame.Across(0).Fill(BitConverter.UInt64BitsToDouble(input));
            frame.Run(b.Compile());
            Assert.Equal((first, second), (BitsOf(1), BitsOf(2)));

            ulong BitsOf(int slot) => BitConverter.DoubleToUInt64Bits(frame[slot, lanes.Count - 1]);
        }
    }

    [Fact]
    public void CosSin_RoundTheCircle_IsWithinRounding()
    {
        var (b, frame) = (new KernelBuilder(Lanes.Single), new Frame(Lanes.Single, 3));
        (b[1], b[2]) = VectorMath.CosSin(b[0]);
        var kernel = b.Compile();
        for (frame[0] = -Math.PI; frame[0] <= Math.PI; frame[0] += 0.001)
        {
            frame.Run(kernel);
            Assert.Equal(Math.Cos(frame[0]), frame[1], 1e-15);
            Assert.Equal(Math.Sin(frame[0]), frame[2], 1e-15);
        }
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(9.9)]
    [InlineData(10)]
    [InlineData(700)]
    [InlineData(5e8)]
    [InlineData(1e13)]
    public void Poisson_OfAnyMean_HasItsMomentsAndChances(double mean)
    {
        var random = new RandomStream(5, 1);

        var counts = Enumerable.Range(0, 200_000).Select(_ => random.Poisson(mean)).ToArray();

        HasMoments(counts, mean, mean);
        var some = new[] { -2.0, 0, 1, 3 }.Select(z => Math.Floor(mean + (z * Math.Sqrt(mean))));
        foreach (var k in some.Where(k => k is >= 0 and < 1e4))
        {
            var chance = Math.Exp((k * Math.Log(mean)) - mean - ScalarMath.Apply(Op.LogGamma, k + 1, k + 1));
            Assert.InRange(ShareScore(counts, count => count == k, chance), -Bound, Bound);
        }
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(4000, 0)]
    [InlineData(500_000, 2e-4)]
    public void Quantiles_OfManyValues_AreThoseOfTheSortedValues(int count, double rankError)
    {
        var (random, distribution) = (new RandomStream(6, 1), new Distribution());
        var values = Enumerable.Range(0, count).Select(i => i % 3 == 1 ? 0 : (i % 3 * 3e7) + random.Exponential() - 1).ToArray();

        Array.ForEach(values, distribution.Add);

        Assert.Equal(values.Average(), distribution.Mean, 1e-4);
        Array.Sort(values);
        foreach (var level in new[] { 0, 0.001, 0.05, 0.25, 0.5, 0.7, 0.95, 1 })
        {
            Assert.InRange(distribution.Quantile(level), Exact(level - rankError), Exact(level + rankError));
        }

        double Exact(double level)
        {
            var place = Math.Clamp(level, 0, 1) * (count - 1);
            return values[(int)place] + ((values[(int)Math.Ceiling(place)] - values[(int)place]) * (place % 1));
        }
    }
}
