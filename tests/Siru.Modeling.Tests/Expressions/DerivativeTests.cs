using CsCheck;
using Siru.Modeling.Expressions;

namespace Siru.Modeling.Tests.Expressions;

public sealed class DerivativeTests
{
    public static TheoryData<Op> Operations => [.. Enum.GetValues<Op>().Where(op => op >= Op.Add)];

    [Theory]
    [MemberData(nameof(Operations))]
    public void Derivative_OfEveryOperation_MatchesFiniteDifferences(Op op)
    {
        var graph = new ExprGraph();
        var (x, y) = (graph.State(0), graph.State(1));

        // Both arguments rest on both states, so that the chain rule is tried too.
        var (a, b) = (graph.Add(x, graph.Multiply(x, y)), graph.Divide(y, x));
        var root = op switch
        {
            Op.If => graph.If(graph.Apply(Op.Less, x, y), a, b),
            Op.Piece or Op.Entry => new Table("f", [-3, 0.5, 1, 4], [1, 2, 0, 3], Interpolation.Smooth)
                .At(graph, op == Op.Piece ? a : b),
            Op.Negate or Op.Not or (>= Op.Abs and <= Op.Digamma and not (Op.Mod or Op.Atan2)) => graph.Apply(op, a),
            _ => graph.Apply(op, a, b),
        };

        Assert.InRange(CountAgreements(Gen.Const((graph, root)), 200), 40, 400);
    }

    [Fact]
    public void Derivative_OfRandomExpressions_MatchesFiniteDifferences()
    {
        Op[] unary = [Op.Sin, Op.Tanh, Op.Exp, Op.Atan, Op.Abs, Op.Negate, Op.Sqrt, Op.Log];
        Op[] binary = [Op.Add, Op.Subtract, Op.Multiply, Op.Divide, Op.Power, Op.Min, Op.Max];
        var step = Gen.Select(Gen.OneOf(unary.Concat(binary).ToArray()), Gen.Int[0, 99], Gen.Int[0, 99]);
        var expressions = step.Array[1, 8].Select(steps =>
        {
            var graph = new ExprGraph();
            List<Expr> nodes = [graph.Constant(1.5), graph.State(0), graph.State(1)];
            foreach (var (op, i, j) in steps)
            {
                var (a, b) = (nodes[^(1 + (i % 2))], nodes[j % nodes.Count]);
                nodes.Add(unary.Contains(op) ? graph.Apply(op, a) : graph.Apply(op, a, b));
            }

            return (graph, nodes[^1]);
        });

        Assert.InRange(CountAgreements(expressions, 2000), 2000, 4000);
    }

    [Fact]
    public void Derivative_OfADelayedStateByTime_FollowsTheMovingLag()
    {
        var graph = new ExprGraph();
        var delayed = graph.Delayed(0, graph.Divide(graph.Time, graph.Constant(4)));

        var slope = graph.Differentiate([delayed], graph.Time);

        Assert.Equal([0.75 * 8], Evaluator.Evaluate(slope, leaf => leaf.Op == Op.DelayedSlope ? 8 : 1));
    }

    /// <summary>Asserts agreement wherever two step sizes show the function to be smooth, and counts those places.</summary>
    private static int CountAgreements(Gen<(ExprGraph Graph, Expr Root)> expressions, int points)
    {
        var compared = 0;
        var coordinate = Gen.Int[-1_500_000, 1_500_000].Select(n => (n + 0.37) / 1e6);
        Gen.Select(expressions, coordinate.Array[2]).ForAll(
            points,
            sample =>
            {
                var ((graph, root), point) = sample;
                for (var by = 0; by < point.Length; by++)
                {
                    var (coarse, fine) = (Difference(root, point, by, 1e-4), Difference(root, point, by, 1e-5));
                    var scale = 1 + Math.Abs(fine) + Math.Abs(At(root, point));
                    if (Math.Abs(coarse - fine) < 1e-6 * scale && Expr.PostOrder([root]).All(node => IsRegular(node, point)))
                    {
                        Assert.Equal(fine, At(graph.Differentiate([root], graph.State(by))[0], point), 1e-6 * scale);
                        compared++;
                    }
                }
            });
        return compared;
    }

    // A part on the edge of its domain, such as sqrt(x - x), has no derivative even where the whole is smooth.
    // Digamma's slope is itself a difference, which loses digits within about 0.05 of a pole.
    private static bool IsRegular(Expr node, double[] point) =>
        (node.Column is not null || Math.Abs(At(node, point)) < (node.Op == Op.Digamma ? 20 : 1e4))
        && (node.Op is not (Op.Sqrt or Op.Power) || At(node.Args[0], point) > 0);

    private static double Difference(Expr root, double[] point, int by, double step) =>
        (At(root, point, by, step) - At(root, point, by, -step)) / (2 * step);

    private static double At(Expr root, double[] point, int by = 0, double step = 0) =>
        Evaluator.Evaluate([root], leaf => point[leaf.Index] + (leaf.Index == by ? step : 0))[0];
}
