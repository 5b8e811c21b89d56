using System.Numerics;
using static Siru.Numerics.Tests.Analysis.Settings;

namespace Siru.Numerics.Tests.Analysis;

public sealed class EigenvectorTests
{
    [Fact]
    public void Find_ALinearSaddle_HasTheTextbooksMatrixAndVectors()
    {
        var saddle = Survey("x' = x + y\ny' = 4x - 2y\nx(0) = 2\ny(0) = -3\ntime 0 to 1").Equilibria.Single();

        AssertNear([1, 1, 4, -2, -1, -6], [.. saddle.Jacobian!.Entries, saddle.Jacobian.Trace, saddle.Jacobian.Determinant]);
        AssertNear([1, 1, 1, -4], saddle.Eigenvectors.SelectMany(vector => vector).Select(part => part.Real));
        Assert.True(saddle.Jacobian.IsConstant);
    }

    [Theory]
    [InlineData("x' = -x\ny' = -y", 2)]
    [InlineData("x' = -x + y\ny' = -y", 1)]
    [InlineData("x' = x - y\ny' = x + 3y", 1)]
    public void Find_ARepeatedEigenvalue_HasAsManyVectorsAsDirections(string equations, int directions)
    {
        var node = Survey($"{equations}\nx(0) = 1\ny(0) = 1\ntime 0 to 1").Equilibria.Single();

        Assert.Equal(directions, node.Eigenvectors.Where(vector => vector.Length > 0).DistinctBy(vector => vector[0]).Count());
    }

    [Theory]
    [InlineData("lorenz")]
    [InlineData("lotka-volterra")]
    [InlineData("pendulum")]
    public void Find_EveryVector_IsStretchedByItsEigenvalue(string model)
    {
        Assert.All(Survey(model).Equilibria, point =>
        {
            Assert.False(point.Jacobian!.IsConstant);
            Assert.Equal(point.State.Length, point.Eigenvectors.Count(vector => vector.Contains(Complex.One)));
            foreach (var (value, vector) in point.Eigenvalues.Zip(point.Eigenvectors))
            {
                var image = point.Jacobian.Entries.Chunk(vector.Length)
                    .Select(row => row.Zip(vector, (entry, part) => entry * part).Aggregate(Complex.Add));
                AssertNear(new double[vector.Length], image.Zip(vector, (a, b) => (a - (value * b)).Magnitude));
            }
        });
    }
}
