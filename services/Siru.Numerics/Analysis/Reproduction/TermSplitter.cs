using Siru.Modeling.Expressions;

namespace Siru.Numerics.Analysis;

/// <summary>One product in a rate: its value, and its factors above the fraction line.</summary>
internal sealed record Product(Expr Value, List<Expr> Factors);

/// <summary>
/// Writes a rate as a sum of products, as one does to tell infections from recoveries. β S (I + U) and (β S − γ) I are
/// multiplied out, but not β (N − I) I, whose brackets hold the susceptibles.
/// </summary>
/// <param name="graph">The graph of the rates.</param>
/// <param name="outbreak">Evaluates with a few infected in every class.</param>
/// <param name="healthy">Evaluates with none.</param>
internal sealed class TermSplitter(ExprGraph graph, Func<Expr, double> outbreak, Func<Expr, double> healthy)
{
    private const int MaxSteps = 3_000_000;
    private const int MaxDepth = 32;

    private long _steps;

    /// <summary>Whether multiplying out was given up, which leaves the products incomplete.</summary>
    public bool IsExhausted => _steps > MaxSteps;

    /// <summary>Whether the products hold at this time only, because a condition on t chose between them.</summary>
    public bool IsMomentary { get; private set; }

    public static bool HoldsStates(Expr node) => node.DependsOn(Dependence.State | Dependence.Past);

    /// <summary>Whether a factor is zero because nobody is infected.</summary>
    public bool Vanishes(Expr factor) => HoldsStates(factor) && healthy(factor) == 0;

    public List<Product> Split(Expr rate) => Split(rate, 0);

    private List<Product> Split(Expr sum, int depth)
    {
        var products = new List<Product>();
        foreach (var summand in Summands(sum))
        {
            var (factors, divisor) = Factors(summand);
            var isLoss = factors.Where(factor => !HoldsStates(factor)).Count(factor => outbreak(factor) < 0) % 2 == 1;
            List<List<Expr>> expanded = [[]];
            foreach (var factor in factors.TakeWhile(_ => !IsExhausted))
            {
                var parts = depth < MaxDepth && Opens(factor, isLoss) ? Split(factor, depth + 1) : [new(factor, [factor])];
                _steps += (long)expanded.Count * parts.Count * (expanded.FirstOrDefault()?.Count + 1 ?? 0);
                expanded = IsExhausted ? [] : [.. expanded.SelectMany(before => parts.Select(part => Extend(before, part)))];
            }

            products.AddRange(expanded.Select(parts => Multiply(parts, divisor)));
        }

        return products;

        static List<Expr> Extend(List<Expr> before, Product part) => [.. before, part.Value];
    }

    private Product Multiply(List<Expr> parts, Expr divisor)
    {
        var value = graph.Divide(parts.Aggregate(graph.Constant(1), graph.Multiply), divisor);
        return new Product(value, Factors(value).Above);
    }

    private bool Opens(Expr factor, bool isLoss)
    {
        if (factor.Op is not (Op.Add or Op.Subtract) || !HoldsStates(factor))
        {
            return false;
        }

        var summands = Summands(factor);
        var constants = summands.FindAll(summand => !HoldsStates(summand));
        var infected = summands.FindAll(Vanishes);
        return infected.Count == summands.Count
            || infected.Exists(summand => outbreak(summand) > 0)
            || constants.Exists(constant => outbreak(constant) < 0 || (isLoss && infected.Count == 0));
    }

    private List<Expr> Summands(Expr sum)
    {
        var summands = new List<Expr>();
        var pending = new Stack<(Expr Node, bool IsNegated)>([(sum, false)]);
        while (pending.TryPop(out var next) && ++_steps <= MaxSteps)
        {
            var node = InForce(next.Node);
            if (node.Op is Op.Add or Op.Subtract or Op.Negate && HoldsStates(node))
            {
                pending.Push((node.Args[^1], next.IsNegated != (node.Op != Op.Add)));
                if (node.Op != Op.Negate)
                {
                    pending.Push((node.Args[0], next.IsNegated));
                }
            }
            else if (!node.Is(0))
            {
                summands.Add(next.IsNegated ? graph.Negate(node) : node);
            }
        }

        return summands;
    }

    private (List<Expr> Above, Expr Divisor) Factors(Expr product)
    {
        var (above, divisor) = (new List<Expr>(), graph.Constant(1));
        var pending = new Stack<Expr>([product]);
        while (pending.TryPop(out var next) && ++_steps <= MaxSteps)
        {
            switch (InForce(next))
            {
                case { Op: Op.Multiply, Args: var args }:
                    pending.Push(args[1]);
                    pending.Push(args[0]);
                    break;
                case { Op: Op.Divide, Args: var args }:
                    divisor = graph.Multiply(divisor, args[1]);
                    pending.Push(args[0]);
                    break;
                case { Op: Op.Negate, Args: var args }:
                    above.Insert(0, graph.Constant(-1));
                    pending.Push(args[0]);
                    break;
                case var factor:
                    above.Add(factor);
                    break;
            }
        }

        return (above, divisor);
    }

    // A choice between whole terms is made as it is at the start of an outbreak.
    private Expr InForce(Expr node)
    {
        while (node.Op == Op.If && (HoldsStates(node.Args[1]) || HoldsStates(node.Args[2])))
        {
            IsMomentary |= node.Args[0].DependsOn(Dependence.Time);
            node = node.Args[outbreak(node.Args[0]) != 0 ? 1 : 2];
        }

        return node;
    }
}
