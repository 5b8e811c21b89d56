using Siru.Modeling.Syntax;

namespace Siru.Modeling.Parsing;

/// <summary>An equation with more than its derivative on the left, such as m x'' + b x' = -k x.</summary>
internal static class ImplicitEquation
{
    /// <summary>The derivatives of the highest order among the tokens of a left side, as often as they stand there.</summary>
    public static List<NameNode> Unknowns(List<Token> left)
    {
        var derivatives = left.Where(token => token.Kind == TokenKind.Name && token.Text.EndsWith('\''))
            .Select(token => token.ToName())
            .ToList();
        var highest = derivatives.Select(Order).DefaultIfEmpty().Max();
        return derivatives.FindAll(name => Order(name) == highest);
    }

    public static int Order(NameNode name) => name.Text.Length - name.Text.TrimEnd('\'').Length;

    /// <summary>What the derivative equals. Null unless it is a factor of one term on the left.</summary>
    public static Node? Solve(NameNode derivative, Node left, Node right)
    {
        if (left is FaultyNode)
        {
            return left;
        }

        List<Link> terms = left is ChainNode { Precedence: Precedence.Sum } sum
            ? [new Link(Operator.Add, sum.First), .. sum.Links]
            : [new Link(Operator.Add, left)];
        for (var i = 0; i < terms.Count; i++)
        {
            if (Coefficient(terms[i].Operand, derivative) is { } coefficient)
            {
                var moved = terms.Where((_, k) => k != i).Select(term => term with { Operator = Opposite(term.Operator) });
                var rate = ChainNode.Of(ChainNode.Of(right, [.. moved]), Operator.Divide, coefficient);
                return terms[i].Operator == Operator.Add ? rate : new UnaryNode(rate.Place, Operator.Negate, rate);
            }
        }

        return null;
    }

    private static Operator Opposite(Operator sign) => sign == Operator.Add ? Operator.Subtract : Operator.Add;

    /// <summary>The term with 1 in place of the derivative, or null if that is no factor of it.</summary>
    private static Node? Coefficient(Node term, NameNode derivative)
    {
        switch (term)
        {
            case NameNode name when name.Key == derivative.Key:
                return new NumberNode(name.Place, 1);
            case ValueAtNode { Time: NameNode { Key: NameNode.Time } } now:
                return Coefficient(now.Target, derivative);
            case UnaryNode { Operator: Operator.Negate } sign when Coefficient(sign.Operand, derivative) is { } inner:
                return sign with { Operand = inner };
            case ChainNode { Precedence: Precedence.Product } product:
                List<Link> factors = [new Link(Operator.Multiply, product.First), .. product.Links];
                for (var i = 0; i < factors.Count; i++)
                {
                    if (factors[i].Operator == Operator.Multiply && Coefficient(factors[i].Operand, derivative) is { } inner)
                    {
                        factors[i] = factors[i] with { Operand = inner };
                        return ChainNode.Of(factors[0].Operand, factors[1..]);
                    }
                }

                break;
        }

        return null;
    }
}
