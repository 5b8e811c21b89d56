using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using Siru.Modeling.Expressions;

namespace Siru.Numerics.Analysis;

/// <summary>
/// The characteristic roots of a delay equation at an equilibrium. The past of each delayed state is a polynomial through
/// Chebyshev points, which turns the equation into a matrix (Breda, Maset and Vermiglio, SIAM J. Sci. Comput. 27, 2005).
/// </summary>
internal sealed class DelayRoots(Matrix<double> present, List<DelayRoots.Term> terms)
{
    private const int MaxOrder = 320;

    /// <summary>The size of the matrix that <see cref="Rightmost"/> last took the roots from.</summary>
    public int Order { get; private set; }

    /// <summary>The linearisation at a point, or null if no lag matters there.</summary>
    public static DelayRoots? At(SteadyField field, double[] point)
    {
        var setting = field.Setting;
        var slopes = setting.Calculus.Derive(
            string.Join(',', field.States), graph => Slopes.Compile(setting.Calculus, graph, field.States));
        var (n, count) = (field.Size, slopes.States.Length);
        var values = new double[count * (n + 1)];
        slopes.Formula.Bind(setting.Inputs, setting.Start).Evaluate(field.Time, field.WholeState(point), values);
        var terms = slopes.States
            .Select((state, k) => new Term(
                state, values[k], [.. Enumerable.Range(0, n).Select(row => values[count * (row + 1) + k])]))
            .Where(term => term.Lag > 0 && term.Slopes.Any(slope => slope != 0)).ToList();

        // The steady Jacobian is the sum over the present and all lags.
        var present = Matrix<double>.Build.DenseOfRowMajor(n, n, field.At(point).Jacobian.ToArray());
        terms.ForEach(term => present.SetColumn(term.State, present.Column(term.State) - new DenseVector(term.Slopes)));
        return terms.Count > 0 ? new DelayRoots(present, terms) : null;
    }

    /// <summary>The leading roots, or null where the lags are too long against the rates for the polynomials to follow.</summary>
    /// <param name="beyondUnstable">Whether to give all that grow, however many, before the usual few.</param>
    public Complex[]? Rightmost(bool beyondUnstable = false)
    {
        var n = present.RowCount;
        var sizes = present.PointwiseAbs();
        terms.ForEach(term =>
            sizes.SetColumn(term.State, sizes.Column(term.State) + new DenseVector(term.Slopes).PointwiseAbs()));

        // No root with a real part of zero or more is larger than this.
        var bound = sizes.ForAll(double.IsFinite) ? Linearization.Eigenvalues(sizes).Max(value => value.Magnitude) : double.NaN;
        var (longest, delayed) = (terms.Max(term => term.Lag), terms.Select(term => term.State).Distinct().ToList());
        var wanted = 20 + (0.7 * bound * longest);
        if (!(wanted * delayed.Count <= MaxOrder))
        {
            return null;
        }

        var degree = (int)wanted;
        var nodes = Enumerable.Range(0, degree + 1).Select(j => longest * (Math.Cos(Math.PI * j / degree) - 1) / 2).ToArray();
        var weights = nodes.Select((_, j) => (j % 2 == 0 ? 1.0 : -1) / (j == 0 || j == degree ? 2 : 1)).ToArray();
        var matrix = new DenseMatrix(Order = n + (delayed.Count * degree));
        matrix.SetSubMatrix(0, 0, present);
        var offDiagonal =
            from state in delayed
            from i in Enumerable.Range(1, degree)
            from j in Enumerable.Range(0, degree + 1)
            where i != j
            select (state, i, j);

        // The past moves by its own slope, which at each node is a weighted sum over the nodes (Berrut and Trefethen, 2004).
        foreach (var (state, i, j) in offDiagonal)
        {
            var slope = weights[j] / weights[i] / (nodes[i] - nodes[j]);
            matrix[Place(state, i), Place(state, j)] = slope;
            matrix[Place(state, i), Place(state, i)] -= slope;
        }

        // The present moves by the polynomials' values at the lags.
        foreach (var term in terms)
        {
            var exact = Array.IndexOf(nodes, -term.Lag);
            var shares = nodes.Select((node, j) => exact < 0 ? weights[j] / (-term.Lag - node) : j == exact ? 1 : 0).ToArray();
            var sum = shares.Sum();
            for (var k = 0; k < n * shares.Length; k++)
            {
                matrix[k % n, Place(term.State, k / n)] += term.Slopes[k % n] * shares[k / n] / sum;
            }
        }

        var roots = Linearization.Eigenvalues(matrix)
            .Where(root => root.Magnitude * longest < Math.Max(0.8 * degree, 1.01 * bound * longest))
            .Select(root => new Complex(Clean(root.Real), Clean(root.Imaginary))).OrderByDescending(root => root.Real).ToList();
        var count = n + 2 + (beyondUnstable ? roots.Count(root => root.Real > 0) : 0);
        var least = roots.Count > count ? roots[count - 1].Real : double.NegativeInfinity;
        return roots.Count > 0 ? [.. roots.Where(root => root.Real >= least)] : null;

        int Place(int state, int node) => node == 0 ? state : n + (delayed.IndexOf(state) * degree) + node - 1;
        double Clean(double part) => Math.Abs(part) > 1e-8 * bound ? part : 0;
    }

    /// <summary>How every rate depends on one state's value one lag ago.</summary>
    public sealed record Term(int State, double Lag, double[] Slopes);

    /// <summary>
    /// For each delayed value in the rates: its state, and a formula for all lags, then the slopes by all of them.
    /// </summary>
    private sealed record Slopes(int[] States, Formula Formula)
    {
        public static Slopes Compile(ModelCalculus calculus, ExprGraph graph, int[] varying)
        {
            var rates = graph.Rewrite([.. varying.Select(state => calculus.Model.States[state].Rate)]);
            var delayed = Expr.PostOrder(rates).FindAll(node => node.Op == Op.Delayed && varying.Contains(node.Index));
            var marked = graph.Rewrite(rates, (node, _) => node.Op != Op.Delayed ? null
                : delayed.IndexOf(node) is >= 0 and var k ? graph.Symbol(k) : graph.State(node.Index));
            var slopes = graph.Rewrite(
                ModelCalculus.Jacobian(graph, marked, delayed.Select((_, k) => graph.Symbol(k))),
                (node, _) => node.Op == Op.Symbol ? graph.State(delayed[node.Index].Index) : null);
            var lags = ModelCalculus.Steady(graph, delayed.Select(node => node.Args[0]));
            return new Slopes([.. delayed.Select(node => Array.IndexOf(varying, node.Index))],
                new Formula(calculus.Model, [.. lags, .. slopes]));
        }
    }
}
