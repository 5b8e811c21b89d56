using System.Globalization;

namespace Siru.Modeling.Expressions;

/// <summary>Writes an expression for a message, in a model's own names. What lies deep in a long one is left as "...".</summary>
public sealed class ExprText
{
    private const int LongestText = 100;
    private const int MostLevels = 12;

    private readonly Model _model;
    private readonly ExprGraph _graph = new();
    private readonly Dictionary<Expr, string> _quantities = [];

    public ExprText(Model model)
    {
        _model = model;
        foreach (var (quantity, value) in model.Quantities.Zip(_graph.Rewrite([.. model.Quantities.Select(q => q.Value)])))
        {
            if (!value.Args.IsEmpty)
            {
                _quantities.TryAdd(value, quantity.Name);
            }
        }
    }

    private enum Binding
    {
        Logic,
        Comparison,
        Sum,
        Product,
        Power,
        Atom,
    }

    /// <summary>The expression written out, after its name if it is a named quantity.</summary>
    public string Of(Expr expression)
    {
        var root = _graph.Rewrite([expression])[0];
        var text = Enumerable.Range(1, MostLevels).Select(levels => Form(root, levels).Text)
            .TakeWhile((attempt, i) => i == 0 || attempt.Length <= LongestText).Last();
        return _quantities.TryGetValue(root, out var name) ? $"{name} = {text}" : text;
    }

    /// <summary>Its name alone if it has one, and otherwise the expression.</summary>
    public string NameOf(Expr expression) => _quantities.GetValueOrDefault(_graph.Rewrite([expression])[0]) ?? Of(expression);

    private string Operand(Expr node, int levels, Binding least)
    {
        var (text, binding) = _quantities.TryGetValue(node, out var name) ? (name, Binding.Atom)
            : levels == 0 && !node.Args.IsEmpty ? ("...", Binding.Atom)
            : Form(node, levels);
        return binding < least ? $"({text})" : text;
    }

    private (string Text, Binding Binding) Form(Expr node, int levels)
    {
        var args = node.Args;
        return node.Op switch
        {
            Op.Constant => (
                node.Value.ToString("G6", CultureInfo.InvariantCulture), node.Value < 0 ? Binding.Product : Binding.Atom),
            Op.Time => ("t", Binding.Atom),
            Op.State => (_model.States[node.Index].Name, Binding.Atom),
            Op.Parameter => (_model.Parameters[node.Index].Name, Binding.Atom),
            Op.Initial => ($"{_model.States[node.Index].Name}(0)", Binding.Atom),
            Op.Delayed => ($"{_model.States[node.Index].Name}(t - {Part(args[0], Binding.Product)})", Binding.Atom),

            _ when Table.Written(node) is var (table, x) => ($"{table}({Part(x, Binding.Logic)})", Binding.Atom),

            // The graph keeps sums and products in an order of its own, and a > b as b < a.
            Op.Add => Infix(" + ", Binding.Sum, Binding.Sum, swaps: args[0].Op == Op.Constant && args[1].Args.IsEmpty),
            Op.Multiply => (
                string.Join('*', Factors(node).OrderBy(Rank).Select(factor => Part(factor, Binding.Product))), Binding.Product),
            Op.Less or Op.LessOrEqual when !args[0].DependsOn(Dependence.Varying) =>
                Infix(node.Op == Op.Less ? " > " : " >= ", Binding.Comparison, Binding.Sum, swaps: true),
            Op.Less => Infix(" < ", Binding.Comparison, Binding.Sum),
            Op.LessOrEqual => Infix(" <= ", Binding.Comparison, Binding.Sum),
            Op.Equal => Infix(" == ", Binding.Comparison, Binding.Sum),
            Op.NotEqual => Infix(" != ", Binding.Comparison, Binding.Sum),
            Op.And => Infix(" and ", Binding.Logic, Binding.Comparison),
            Op.Or => ($"({Infix(" or ", Binding.Logic, Binding.Logic).Text})", Binding.Atom),
            Op.Subtract => Infix(" - ", Binding.Sum, Binding.Product),
            Op.Divide => Infix("/", Binding.Product, Binding.Power),
            Op.Power => ($"{Part(args[0], Binding.Atom)}^{Part(args[1], Binding.Atom)}", Binding.Power),
            Op.Negate => ($"-{Part(args[0], Binding.Product)}", Binding.Product),
            _ => ($"{FunctionName(node.Op)}({string.Join(", ", args.Select(arg => Part(arg, Binding.Logic)))})", Binding.Atom),
        };

        string Part(Expr part, Binding least) => Operand(part, levels - 1, least);

        (string Text, Binding Binding) Infix(string sign, Binding own, Binding ofRight, bool swaps = false) =>
            (Part(args[swaps ? 1 : 0], own) + sign + Part(args[swaps ? 0 : 1], ofRight), own);
    }

    private List<Expr> Factors(Expr product)
    {
        List<Expr> factors = [.. product.Args];
        while (factors.Count < MostLevels
            && factors.FindIndex(factor => factor.Op == Op.Multiply && !_quantities.ContainsKey(factor)) is >= 0 and var i)
        {
            factors = [.. factors[..i], .. factors[i].Args, .. factors[(i + 1)..]];
        }

        return factors;
    }

    // The usual order of factors: numbers, coefficients, then the states.
    private static int Rank(Expr factor) =>
        factor.Op is Op.State or Op.Delayed ? 3 + factor.Index
        : factor.DependsOn(Dependence.State | Dependence.Past) ? 2
        : factor.Op == Op.Constant ? 0 : 1;

    private static string FunctionName(Op op) => op == Op.LogGamma ? "lgamma" : op.ToString().ToLowerInvariant();
}
