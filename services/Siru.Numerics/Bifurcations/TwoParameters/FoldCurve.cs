using Siru.Numerics.Analysis;

namespace Siru.Numerics.Bifurcations;

/// <summary>The folds: f = 0 and Jv = 0.</summary>
internal sealed class FoldCurve(ContinuationProblem problem) : NullVectorCurve(problem, vectors: 1, numbers: 0)
{
    /// <summary>At a fold of a branch of equilibria, the branch's own direction is v.</summary>
    public Node? Start(Node fold, int held) => Hold([.. fold.Point, .. fold.Tangent[..Size]], held);

    /// <summary>The left null vector, on the side of a given one, so that it does not flip within a step.</summary>
    public double[] LeftVector(Node node, double[] weights, double[]? side = null)
    {
        var (matrix, jacobian, right) = (new SmallLU(Size + 1), Field.Jacobian(node.Point), Vector(node.Point));
        for (var i = 0; i < Size; i++)
        {
            for (var j = 0; j < Size; j++)
            {
                matrix.Row(i)[j] = jacobian[(j * Size) + i] * weights[j] / weights[i];
            }

            (matrix.Row(i)[Size], matrix.Row(Size)[i]) = (right[i] * weights[i], side?[i] / weights[i] ?? 2 + Math.Sin(i));
        }

        double[] left = [.. new double[Size], matrix.Factor() ? 1 : double.NaN];
        matrix.Solve(left);
        return [.. left[..Size].Select((part, i) => part * weights[i])];
    }

    /// <summary>The quadratic term of the normal form, which is zero at a cusp.</summary>
    public double Bend(Node node, double[] left)
    {
        var right = Vector(node.Point);
        double[] steady = [.. right, .. Field.Model.Forms.DelayedStates.Select(state => right[state])];
        return Vectors.Dot(left, Field.Derivative(node.Point, steady, steady));
    }

    /// <summary>What is zero where the zero eigenvalue is double: at a Bogdanov–Takens point.</summary>
    public double Overlap(Node node, double[] left)
    {
        var right = Vector(node.Point);
        return Vectors.Dot(left, right)
            + Field.DelayTerms(node.Point).Sum(term => term.Lag * right[term.State] * Vectors.Dot(left, term.Slopes));
    }

    protected override void Residual(double[] point, Span<double> residual)
    {
        Field.At(point)[..Size].CopyTo(residual);
        Times(Field.Jacobian(point), Vector(point)).CopyTo(residual[Size..]);
        residual[^1] = Moved(point, 0, Vector(Origin));
    }
}
