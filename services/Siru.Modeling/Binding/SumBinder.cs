using Siru.Modeling.Expressions;
using Siru.Modeling.Syntax;

namespace Siru.Modeling.Binding;

/// <summary>
/// Binds sums. The factors of a term are regrouped, so that sum(j, b C[i, j] I[j]/N[j]) is b times a row of a matrix times a
/// vector, and the vector is shared by all the rows.
/// </summary>
internal sealed class SumBinder(ExpressionBinder expressions, Scope scope, DiagnosticBag diagnostics)
{
    public const string Usage =
        "A sum names its indices and then its term, as in sum(j, C[i, j] x[j]), or a whole family: sum(x).";

    private readonly Dictionary<CallNode, Plan> _plans = new(ReferenceEqualityComparer.Instance);

    private ExprGraph Graph => expressions.Graph;

    public void Forget() => _plans.Clear();

    public Expr Bind(CallNode sum)
    {
        if (!_plans.TryGetValue(sum, out var plan))
        {
            if ((plan = PlanOf(sum)) is null)
            {
                return expressions.Faulty;
            }

            _plans[sum] = plan;
        }

        // With an outer index that has no value, binding reports it.
        var (turn, awaited) = (plan.Outer.Turn ?? -1, expressions.Awaited.Count);
        if (!plan.Totals.TryGetValue(turn, out var total))
        {
            var op = sum.Function.Key switch { "prod" => Op.Multiply, "min" => Op.Min, "max" => Op.Max, _ => Op.Add };
            total = plan.Family is { } family ? Fold(family, op) : op == Op.Add ? Total(plan) : Times(plan, sum.Arguments[^1]);
            var count = sum.Function.Key == "mean" ? plan.Family?.Count ?? plan.Summed.Count : 1;
            total = Graph.Divide(total, Graph.Constant(count));
            if (expressions.Awaited.Count == awaited)
            {
                plan.Totals[turn] = total;
            }
        }

        return total;
    }

    private static IEnumerable<Link> FactorsOf(Node term, Operator op) =>
        term is ChainNode { Precedence: Precedence.Product } product
        && op == Operator.Multiply
            ? product.Links.Prepend(new Link(op, product.First)).SelectMany(link => FactorsOf(link.Operand, link.Operator))
            : [new Link(op, term)];

    private Plan? PlanOf(CallNode sum)
    {
        var indices = expressions.Indices;
        if (sum.Arguments is [NameNode { IsIndexed: false } name] && scope.Find(name.Key) is { Shape: not null } family)
        {
            return new Plan(Loop.Once, Loop.Once, [], [], []) { Family = family };
        }

        var summed = indices.Summed(sum);
        if (summed.Length == 0 || summed.Length < sum.Arguments.Count - 1)
        {
            var odd = sum.Arguments.SkipLast(1).FirstOrDefault(argument => indices.Find(argument) is null) as NameNode;
            if (odd is null || !scope.IsExcused(odd))
            {
                diagnostics.Error(odd?.Place ?? sum.Place, odd is null ? Usage : $"'{odd.Text}' is not an index. {Usage}");
            }

            return null;
        }

        if (sum.Arguments[^1].Descendants().Find(node => node is ListNode) is { } list)
        {
            diagnostics.Error(list.Place, "A list cannot stand in a sum. Give it a name: w[j] = [...]");
            return null;
        }

        if (summed.FirstOrDefault(index => index.Value is not null && IsOnDiagonal(index)) is { } hidden)
        {
            diagnostics.Warn(sum.Place, $"Inside this sum, {hidden.Range.Name} is the sum's own index, so it takes the diagonal. "
                + "For a row of a matrix, sum over a second index: sum(j, C[i, j] x[j]). Use one for the diagonal too.");
        }

        var factors = FactorsOf(sum.Arguments[^1], Operator.Multiply).ToLookup(factor =>
            indices.LoopOf(factor.Operand).Indices is var used && !used.Any(summed.Contains) ? 0
                : used.All(summed.Contains) ? 1 : 2);
        return new Plan(new Loop(summed), indices.LoopOf(sum), [.. factors[0]], [.. factors[1]], [.. factors[2]]);

        bool IsOnDiagonal(IndexVariable index) => sum.Arguments[^1].Descendants()
            .Exists(node => node is NameNode matrix && matrix.Subscripts.Count(part => indices.Find(part) == index) > 1);
    }

    private Expr Fold(Symbol family, Op op)
    {
        expressions.Expander.Step(family.Count);
        var total = expressions.ValueOf(new Element(family, 0));
        for (var offset = 1; offset < family.Count; offset++)
        {
            total = Graph.Apply(op, total, expressions.ValueOf(new Element(family, offset)));
        }

        return total;
    }

    private Expr Times(Plan plan, Node factor)
    {
        var product = Graph.Constant(1);
        ForEachTurn(plan, _ => product = Graph.Multiply(product, expressions.Bind(factor)));
        return product;
    }

    private Expr Total(Plan plan)
    {
        var total = Graph.Constant(0);
        if (IsRuledOut(plan.Outside))
        {
            return total;
        }

        ForEachTurn(plan, turn =>
        {
            plan.Vector ??= new Product?[plan.Mixed.Length == 0 ? 0 : plan.Summed.Count];
            if (!IsRuledOut(plan.Mixed) && !IsRuledOut(plan.Shared))
            {
                total = Graph.Add(total, Times(Multiply(plan.Mixed), Entry(plan, turn)));
            }
        });
        return Times(Multiply(plan.Outside), new Product(total, IsDivisor: false));
    }

    private void ForEachTurn(Plan plan, Action<int> take)
    {
        // A sum may use the statement's own index, as in x[i]/sum(i, x[i]).
        var before = Array.ConvertAll(plan.Summed.Indices, index => index.Value);
        expressions.Expander.Step((int)Math.Min(plan.Summed.Size, int.MaxValue));
        for (var turn = 0; turn < plan.Summed.Count; turn++)
        {
            plan.Summed.Set(turn);
            take(turn);
        }

        for (var d = 0; d < before.Length; d++)
        {
            plan.Summed.Indices[d].Value = before[d];
        }
    }

    private Product Entry(Plan plan, int turn)
    {
        var (awaited, isKept) = (expressions.Awaited.Count, turn < plan.Vector!.Length);
        var entry = (isKept ? plan.Vector[turn] : null) ?? Multiply(plan.Shared);
        if (isKept && expressions.Awaited.Count == awaited)
        {
            plan.Vector[turn] = entry;
        }

        return entry;
    }

    private bool IsRuledOut(Link[] factors)
    {
        foreach (var (op, factor) in factors)
        {
            if (op == Operator.Multiply && expressions.Indices.Arithmetic.IsFalse(factor))
            {
                return true;
            }
        }

        return false;
    }

    private Product Multiply(Link[] factors)
    {
        var product = default(Product);
        foreach (var (op, factor) in factors)
        {
            product = Join(product, new Product(expressions.Bind(factor), op == Operator.Divide));
        }

        return product;
    }

    private Product Join(Product a, Product b) => (a.Value, b.Value) switch
    {
        (null, _) => b,
        (_, null) => a,
        _ when a.IsDivisor == b.IsDivisor => a with { Value = Graph.Multiply(a.Value, b.Value) },
        _ => new Product(b.IsDivisor ? Graph.Divide(a.Value, b.Value) : Graph.Divide(b.Value, a.Value), IsDivisor: false),
    };

    private Expr Times(Product a, Product b) => Join(a, b) switch
    {
        { Value: null } => Graph.Constant(1),
        { IsDivisor: true, Value: var divisor } => Graph.Divide(Graph.Constant(1), divisor),
        { Value: var value } => value,
    };

    /// <summary>Some factors multiplied together, or with no value if there are none.</summary>
    private readonly record struct Product(Expr? Value, bool IsDivisor);

    /// <param name="Summed">The indices that are summed over.</param>
    /// <param name="Outer">The other indices that the term uses.</param>
    /// <param name="Outside">The factors with no summed index.</param>
    /// <param name="Shared">Those with summed indices alone.</param>
    /// <param name="Mixed">Those with both kinds.</param>
    private sealed record Plan(Loop Summed, Loop Outer, Link[] Outside, Link[] Shared, Link[] Mixed)
    {
        public Symbol? Family { get; init; }

        /// <summary>The product of <see cref="Shared"/> at each turn.</summary>
        public Product?[]? Vector { get; set; }

        /// <summary>The sum at each turn of <see cref="Outer"/>.</summary>
        public Dictionary<int, Expr> Totals { get; } = [];
    }
}
