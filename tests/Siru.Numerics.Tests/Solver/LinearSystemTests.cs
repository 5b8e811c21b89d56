using Siru.Numerics.LinearAlgebra;

namespace Siru.Numerics.Tests.Solver;

public sealed class LinearSystemTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(100)]
    public void RandomMatrices_FactoredInTurn_AreSolved(double shift)
    {
        var random = new Random(1);
        for (var n = 2; n < 80; n += 3)
        {
            // The cycle keeps the matrix regular where its diagonal is zero.
            var pattern = Pattern(n, j => [(j + 1) % n, random.Next(n), random.Next(n)]);
            var system = Sparse(pattern);
            for (var turn = 0; turn < 6; turn++)
            {
                var entries = Array.ConvertAll(pattern.Rows, _ => (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-2, 3)));
                AssertSolves(system, pattern, shift, entries);
            }
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(5)]
    [InlineData(13)]
    public void Band_OfAnySize_IsSolved_WithRowsExchangedOnlyWhereNeeded(int width)
    {
        var random = new Random(width);
        for (var n = 2; n < 40; n++)
        {
            var pattern = Pattern(n, j => Enumerable.Range(j - width, (2 * width) + 1).Where(i => i >= 0 && i < n));
            var system = new BandLU(pattern, Band.AsListed(pattern));
            var entries = Array.ConvertAll(pattern.Rows, _ => random.NextDouble() - 0.5);
            AssertSolves(system, pattern, 0.1, entries);
            AssertSolves(system, pattern, 1e-9, [.. entries.Select((x, p) => pattern.Rows[p] == pattern.Columns[p] ? 0 : x)]);
            Assert.True(system.Pivots);
            AssertSolves(system, pattern, width + 1, entries);
            Assert.False(system.Pivots);
        }
    }

    [Theory]
    [InlineData("chain", 1000, nameof(BandLU), 3)]
    [InlineData("shuffled chain", 100_000, nameof(BandLU), 3)]
    [InlineData("ring", 1001, nameof(BandLU), 5)]
    [InlineData("two species", 1000, nameof(BandLU), 5)]
    [InlineData("total", 200_000, nameof(SparseLU), 9)]
    [InlineData("tree", 1000, nameof(SparseLU), 7)]
    [InlineData("grid", 900, nameof(SparseLU), 30)]
    [InlineData("grid", 10_000, nameof(SparseLU), 55)]
    [InlineData("half full", 400, nameof(DenseLU), 400)]
    public void CommonStructure_GetsTheFactorsThatSuitIt(string structure, int n, string kind, int costPerRow)
    {
        var pattern = Structure(structure, n);
        var system = LinearSystem.For(pattern);
        Assert.Equal(kind, system.GetType().Name);
        AssertSolves(system, pattern, 5, Array.ConvertAll(pattern.Rows, _ => 1.0));
        Assert.InRange(LinearSystem.CostOf(pattern).Solve / n, 1, costPerRow);
        Assert.InRange((system as SparseLU)?.Count ?? 0, 0, LinearSystem.CostOf(pattern).Solve);
    }

    [Fact]
    public void LargeRandomNetwork_IsKnownToBeHopeless() => Assert.False(LinearSystem.IsAffordable(Structure("network", 20_000)));

    [Fact]
    public void DenseRow_ThatWouldWinEveryPivot_DoesNotFillTheFactors()
    {
        var pattern = Structure("total", 5000);
        var system = Sparse(pattern);
        var weights = Enumerable.Range(0, pattern.Size).Select(i => i == 0 ? 1e12 : 1).ToArray();
        AssertSolves(system, pattern, 5, Array.ConvertAll(pattern.Rows, _ => 1.0), weights);
        Assert.InRange(system.Count, 0, 100_000);
    }

    [Fact]
    public void SingularMatrix_GivesNoFiniteSolution_AndSpoilsNoLaterOne()
    {
        var pattern = Pattern(2, _ => [0, 1]);
        var system = Sparse(pattern);
        double[] x = [1, 2];
        system.Factor(0, [1, 1, 1, 1], [1, 1]);
        system.Solve(x);
        Assert.DoesNotContain(x, double.IsFinite);
        AssertSolves(system, pattern, 0, [0, 1, 1, 0]);
    }

    [Fact]
    public void TinyUnknown_BesideALargeOne_KeepsItsDigits()
    {
        var system = Sparse(Pattern(2, _ => [0, 1]));
        double[] x = [1, 3e-40];
        system.Factor(0, [-1e-50, -1, -1, -1e-40], [1, 1e40]);
        system.Solve(x);
        Trajectory.Near(2e-40, x[0], 1e-12);
        Trajectory.Near(1, x[1], 1e-12);
    }

    private static SparseLU Sparse(SparsityPattern pattern) => new(pattern, MinimumDegree.Of(new Adjacency(pattern))!);

    private static SparsityPattern Structure(string structure, int n)
    {
        var (random, side) = (new Random(2), (int)Math.Sqrt(n));
        return Pattern(n, j => (structure switch
        {
            "chain" => [j - 1, j, j + 1],
            "shuffled chain" => new[] { (j + 7919) % n, (j + n - 7919) % n }.Where(i => i + j != 7919),
            "ring" => [(j + 1) % n, (j + n - 1) % n],
            "two species" => new[] { j - 1, j + 1 }.Where(i => 2 * i / n == 2 * j / n).Append((j + (n / 2)) % n),
            "total" => j == 0 ? Enumerable.Range(0, n) : [0, j - 1, j + 1],
            "tree" => [j / 2, 2 * j, (2 * j) + 1],
            "grid" => [j - side, j + side, j % side > 0 ? j - 1 : j, j % side < side - 1 ? j + 1 : j],
            "half full" => Enumerable.Range(0, n).Where(_ => random.Next(2) == 0),
            _ => [random.Next(n), random.Next(n), random.Next(n), random.Next(n)],
        }).Where(i => i >= 0 && i < n));
    }

    private static SparsityPattern Pattern(int n, Func<int, IEnumerable<int>> rowsOf)
    {
        var (starts, rows) = (new int[n + 1], new List<int>());
        for (var j = 0; j < n; j++)
        {
            rows.AddRange(rowsOf(j).Distinct());
            starts[j + 1] = rows.Count;
        }

        return new SparsityPattern(starts, [.. rows]);
    }

    private static void AssertSolves(
        LinearSystem system, SparsityPattern pattern, double shift, double[] entries, double[]? weights = null)
    {
        double[] residual = [.. Enumerable.Range(1, pattern.Size).Select(i => Math.Sin(i))];
        double[] x = [.. residual];
        system.Factor(shift, entries, weights ?? Array.ConvertAll(x, _ => 1.0));
        system.Solve(x);
        for (var p = 0; p < entries.Length; p++)
        {
            residual[pattern.Rows[p]] += entries[p] * x[pattern.Columns[p]];
        }

        Assert.True(Array.TrueForAll(x, double.IsFinite));
        var scale = (shift + entries.Max(Math.Abs)) * x.Max(Math.Abs);
        Assert.InRange(residual.Zip(x, (sum, value) => Math.Abs(sum - (shift * value))).Max(), 0, 1e-10 * scale);
    }
}
