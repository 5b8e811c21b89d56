using Siru.Numerics.LinearAlgebra;

namespace Siru.Numerics.Tests.Solver;

public sealed class SparseLUTests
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
            var system = new SparseLU(pattern);
            for (var turn = 0; turn < 6; turn++)
            {
                var entries = Array.ConvertAll(pattern.Rows, _ => (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-2, 3)));
                AssertSolves(system, pattern, shift, entries);
            }
        }
    }

    [Theory]
    [InlineData("shuffled chain", 100_000, 3)]
    [InlineData("ring", 100_000, 5)]
    [InlineData("total", 100_000, 5)]
    [InlineData("grid", 900, 25)]
    public void Factors_OfACommonStructure_StaySparse(string structure, int n, int entriesPerRow)
    {
        var pattern = Pattern(n, j => structure switch
        {
            "shuffled chain" => new[] { (j + 7919) % n, (j + n - 7919) % n }.Where(i => i + j != 7919),
            "ring" => [(j + 1) % n, (j + n - 1) % n],
            "total" => j == 0 ? Enumerable.Range(0, n) : [0, j - 1, Math.Min(j + 1, n - 1)],
            _ => new[] { j - 30, j + 30, j % 30 > 0 ? j - 1 : j, j % 30 < 29 ? j + 1 : j }.Where(i => i >= 0 && i < n),
        });
        var system = Assert.IsType<SparseLU>(LinearSystem.For(pattern));
        AssertSolves(system, pattern, 5, Array.ConvertAll(pattern.Rows, _ => 1.0));
        Assert.InRange(system.Count, n, entriesPerRow * n);
    }

    [Fact]
    public void SingularMatrix_GivesNoFiniteSolution_AndSpoilsNoLaterOne()
    {
        var pattern = Pattern(2, _ => [0, 1]);
        var system = new SparseLU(pattern);
        double[] x = [1, 2];
        system.Factor(0, [1, 1, 1, 1], [1, 1]);
        system.Solve(x);
        Assert.DoesNotContain(x, double.IsFinite);
        AssertSolves(system, pattern, 0, [0, 1, 1, 0]);
    }

    [Fact]
    public void TinyUnknown_BesideALargeOne_KeepsItsDigits()
    {
        var system = new SparseLU(Pattern(2, _ => [0, 1]));
        double[] x = [1, 3e-40];
        system.Factor(0, [-1e-50, -1, -1, -1e-40], [1, 1e40]);
        system.Solve(x);
        Trajectory.Near(2e-40, x[0], 1e-12);
        Trajectory.Near(1, x[1], 1e-12);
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

    private static void AssertSolves(SparseLU system, SparsityPattern pattern, double shift, double[] entries)
    {
        double[] residual = [.. Enumerable.Range(1, pattern.Size).Select(i => Math.Sin(i))];
        double[] x = [.. residual];
        system.Factor(shift, entries, Array.ConvertAll(x, _ => 1.0));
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
