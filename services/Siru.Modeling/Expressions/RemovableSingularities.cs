namespace Siru.Modeling.Expressions;

/// <summary>
/// Finds the products that can come to 0/0 or 0 ln 0, as x/(exp(x) - 1) and x ln x do. Their limits are dear to compute, so
/// a caller evaluates the plain expressions, with a cheap test of whether it is near one, and only then those with limits.
/// </summary>
public sealed class RemovableSingularities(ExprGraph graph)
{
    // A value within this many times its rounding noise has fewer than ten good digits.
    private const double Cancelled = 1e10;

    // Past this many new nodes, the remaining products stay as they are written.
    private const int MostNodes = 100_000;

    private readonly Dictionary<Expr, HashSet<Expr>> _variables = [];
    private readonly Dictionary<Expr, Expr> _cancellations = [];
    private readonly Dictionary<(Expr, Expr), bool> _vanishings = [];

    /// <summary>An expression's value, or its limit there.</summary>
    public static double Evaluate(Expr root, Func<Expr, double> leaf)
    {
        var graph = new ExprGraph();
        return Evaluator.Evaluate(new RemovableSingularities(graph).WithLimits([root]), leaf)[0];
    }

    /// <summary>A truth value: whether one of the products is so near its 0/0 that it needs its limit.</summary>
    /// <param name="roots">The expressions.</param>
    /// <param name="looksAhead">
    /// Whether the answer must hold for a while. At t = 0, (exp(k t) - 1)/k is right whatever k is, but may not be a step later.
    /// </param>
    public Expr IsNear(IReadOnlyList<Expr> roots, bool looksAhead = false)
    {
        var own = graph.Rewrite(Expr.PostOrder(roots, node => !node.HasPole).FindAll(Meets));
        var (zero, most) = (graph.Constant(0), graph.Count + MostNodes);
        var tests = new List<Expr>();
        foreach (var product in own.TakeWhile(_ => graph.Count < most))
        {
            var fraction = Fraction.Of(product);
            tests.AddRange(fraction.Above.Where(IsLogarithm).Select(IsInfinite));
            foreach (var divisor in fraction.Below.Where(divisor => fraction.Above.Exists(factor => Share(factor, divisor))))
            {
                tests.Add(HasCancelled(divisor));

                // In (exp(k t) - 1)/k it is the top that cancels.
                foreach (var factor in fraction.Above.Where(factor => VanishesWith(factor, divisor)))
                {
                    var moves = graph.Apply(Op.NotEqual, graph.Differentiate([factor], divisor)[0], zero);
                    var cancels = HasCancelled(factor);
                    tests.Add(looksAhead || !divisor.Args.IsEmpty ? cancels : graph.Apply(Op.And, cancels, moves));
                }
            }
        }

        return tests.Count == 0 ? zero : tests.Distinct().Aggregate((any, test) => graph.Apply(Op.Or, any, test));
    }

    /// <summary>The same expressions, but at and beside a 0/0 or 0 ln 0 that has a limit, they take it.</summary>
    public Expr[] WithLimits(IReadOnlyList<Expr> roots)
    {
        var own = graph.Rewrite(roots);
        var most = graph.Count + MostNodes;
        var copies = new Dictionary<Expr, Expr>();
        foreach (var node in Expr.PostOrder(own))
        {
            copies[node] = node.Args.IsEmpty || node.Op is Op.Delayed or Op.DelayedSlope ? node
                : graph.Count < most && Meets(node) ? WithLimit(Fraction.Of(node), copies)
                : graph.Apply(node.Op, [.. node.Args.Select(arg => copies[arg])]);
        }

        return Array.ConvertAll(own, root => copies[root]);
    }

    private static bool IsLogarithm(Expr factor) => factor.Op is Op.Log or Op.Log10;

    // A quick look, which spares taking most products apart.
    private static bool HasRiskyFactor(Expr node, int depth) => node.HasPole && node.Op switch
    {
        Op.Multiply or Op.Negate =>
            depth == 0 || HasRiskyFactor(node.Args[0], depth - 1) || HasRiskyFactor(node.Args[^1], depth - 1),
        _ => node.Op == Op.Divide || IsLogarithm(node),
    };

    // Whether this is the very product that brings a divisor or a logarithm together with a factor of the same variable.
    private bool Meets(Expr node)
    {
        if (node.Op is not (Op.Multiply or Op.Divide) || !HasRiskyFactor(node, depth: 8) || !Share(node.Args[0], node.Args[1]))
        {
            return false;
        }

        var (left, right) = (Fraction.Of(node.Args[0]), Fraction.Of(node.Args[1]));
        right = node.Op == Op.Divide ? new Fraction(right.Below, right.Above, false) : right;

        // abs(x)/x jumps at its zero. The solver writes abs(x) as a symbol times x.
        return (Threatens(left, right) || Threatens(right, left))
            && !left.Above.Concat(right.Above).Any(factor => factor.Op is Op.Abs or Op.Sign or Op.Symbol);

        bool Threatens(Fraction one, Fraction other) => one.Below.Concat(one.Above.Where(IsLogarithm))
            .Any(risky => other.Above.Exists(factor => Share(factor, risky)));
    }

    private Expr WithLimit(Fraction fraction, Dictionary<Expr, Expr> copies)
    {
        var factors = fraction.Above.Where(factor => !IsLogarithm(factor)).Select(factor => copies[factor]).ToList();
        var logarithms = fraction.Above.Where(IsLogarithm).Select(factor => copies[factor]).ToList();
        foreach (var logarithm in logarithms)
        {
            var partner = TakePartners(logarithm);
            var vanishes = graph.Apply(Op.And, IsInfinite(logarithm), graph.Apply(Op.Equal, partner, graph.Constant(0)));

            // With a divisor, as in x ln(x)/x, the zero may be used up.
            var isDivided = fraction.Below.Exists(divisor => Share(divisor, logarithm));
            var plain = graph.Multiply(partner, logarithm);
            factors.Add(isDivided ? plain : graph.If(vanishes, graph.Constant(0), plain));
        }

        foreach (var divisor in fraction.Below.Select(factor => copies[factor]))
        {
            var partner = TakePartners(divisor);
            factors.Add(partner.Is(1) ? graph.Divide(partner, divisor) : Quotient(partner, divisor));
        }

        return factors.Aggregate(graph.Constant(fraction.IsNegated ? -1 : 1), graph.Multiply);

        Expr TakePartners(Expr risky)
        {
            var partners = factors.FindAll(factor => Share(factor, risky));
            factors.RemoveAll(partners.Contains);
            return partners.Aggregate(graph.Constant(1), graph.Multiply);
        }
    }

    // sin(r)/r is a function of r alone, and smooth in it, even where r = sqrt(x^2 + y^2) is not.
    private Expr Quotient(Expr top, Expr divisor)
    {
        var whole = graph.Parameter(int.MaxValue);
        var inWhole = Replace(top, divisor, whole);
        return VariablesOf(inWhole).Overlaps(VariablesOf(divisor))
            ? QuotientLimit.Of(graph, top, divisor, VariablesOf(divisor))
            : Replace(QuotientLimit.Of(graph, inWhole, whole, VariablesOf(whole)), whole, divisor);
    }

    private Expr Replace(Expr root, Expr part, Expr other) => graph.Rewrite([root], (node, _) => node == part ? other : null)[0];

    private bool VanishesWith(Expr factor, Expr divisor) =>
        _vanishings.TryGetValue((factor, divisor), out var known) ? known : _vanishings[(factor, divisor)] =
            factor.Op is Op.Add or Op.Subtract or Op.Log or Op.Log10 && Share(factor, divisor)
            && Replace(factor, divisor, graph.Constant(0)) is var atZero
            && (atZero.Is(0) || (atZero.Op == Op.Subtract && atZero.Args[0] == atZero.Args[1]));

    private Expr HasCancelled(Expr value) =>
        _cancellations.TryGetValue(value, out var known) ? known : _cancellations[value] = CancellationTest(value);

    private Expr CancellationTest(Expr value) => value.Args.IsEmpty
        ? graph.Apply(Op.Equal, value, graph.Constant(0))
        : graph.Apply(
            Op.LessOrEqual,
            graph.Apply(Op.Abs, value),
            graph.Multiply(graph.Constant(Cancelled), RoundingNoise.Of(graph, [value])[0]));

    private Expr IsInfinite(Expr value) =>
        graph.Apply(Op.Equal, graph.Apply(Op.Abs, value), graph.Constant(double.PositiveInfinity));

    private bool Share(Expr a, Expr b)
    {
        if ((a.Dependence & b.Dependence & ~Dependence.Symbols) == 0)
        {
            return false;
        }

        (a, b) = a.Args.IsEmpty ? (b, a) : (a, b);
        if (b.Args.IsEmpty)
        {
            return a.Args.IsEmpty ? Own(a) == Own(b) : VariablesOf(a).Contains(Own(b));
        }

        var (some, others) = (VariablesOf(a), VariablesOf(b));
        return some.Count > others.Count ? some.Overlaps(others) : others.Overlaps(some);
    }

    private HashSet<Expr> VariablesOf(Expr root) => _variables.TryGetValue(root, out var known) ? known : _variables[root] =
    [
        .. Expr.PostOrder([root])
            .Where(node => node.Op is Op.Time or Op.State or Op.Parameter or Op.Initial or Op.Delayed)
            .Select(Own),
    ];

    // A delayed state moves with time.
    private Expr Own(Expr variable) => variable.Op switch
    {
        Op.State => graph.State(variable.Index),
        Op.Parameter => graph.Parameter(variable.Index),
        Op.Initial => graph.Initial(variable.Index),
        _ => graph.Time,
    };
}
