using Siru.Modeling.Expressions;
using Siru.Modeling.Syntax;

namespace Siru.Modeling.Binding;

/// <summary>Warns of statements that are valid, but that under another common convention would mean something else.</summary>
internal sealed class MeaningDoubts(Scope scope, DiagnosticBag diagnostics)
{
    public void Check(IReadOnlyList<Statement> statements, Model model)
    {
        foreach (var (statement, flow) in statements.OfType<FlowStatement>().Zip(model.Flows))
        {
            CheckFlow(statement, flow);
        }

        foreach (var equation in statements.OfType<EquationStatement>())
        {
            if (equation.Rate is ChainNode { Precedence: Precedence.Comparison, First: ChainNode })
            {
                diagnostics.Warn(equation.Rate.Place, "This whole rate is one comparison, which is 1 or 0. "
                    + "Put brackets round a comparison that is a factor: a*(t > 5).");
            }
        }

        CheckImpulses(model);
        CheckPi();
    }

    // Diagrams in textbooks label an arrow with the rate for each member, or with the sign that it has in the equation.
    private void CheckFlow(FlowStatement statement, Flow flow)
    {
        var factors = statement.Rate is ChainNode { Precedence: Precedence.Product } product
            ? product.Children.ToList()
            : [statement.Rate];
        if (flow.Sources.Count > 0 && factors[0] is UnaryNode { Operator: Operator.Negate, Operand: NameNode or NumberNode }
            && factors.Skip(1).All(factor => factor is NameNode or NumberNode))
        {
            diagnostics.Warn(statement.Rate.Place,
                "With this minus the flow runs against its arrow. A flow takes from its source without one.");
        }
        else if (flow.Sources is [{ State: var from }] && !flow.Rate.DependsOn(Dependence.Past) && !flow.Rate.Is(0)
            && !Holds(flow.Rate, from))
        {
            var x = statement.From!.Text;
            diagnostics.Warn(statement.Rate.Place, $"This is the whole flow, which goes on when {x} is empty. "
                + $"Multiply it by {x} if it is a rate for each member, or else by ({x} > 0).");
        }
    }

    private static bool Holds(Expr rate, int state)
    {
        var (isFound, visits) = (false, 0);
        Expr.PostOrder([rate], node =>
        {
            // A search this long is given up, since every flow has one.
            isFound |= (node.Op == Op.State && node.Index == state) || ++visits > 500;
            return isFound || !node.DependsOn(Dependence.State);
        });
        return isFound;
    }

    private void CheckImpulses(Model model)
    {
        var (flowing, impulsive) = (new HashSet<Expr>(), new HashSet<Expr>());
        foreach (var node in Expr.PostOrder(model.States.Select(state => state.Rate)))
        {
            var isSteps = node.Op is Op.Floor or Op.Sign or Op.Min or Op.Max or (>= Op.Less and <= Op.If) or Op.Delayed;
            if (node.Op == Op.Time || (!isSteps && node.Args.Any(flowing.Contains)))
            {
                flowing.Add(node);
            }

            if (node.Args.Any(impulsive.Contains) || (node.Op == Op.Equal && node.Args.Any(flowing.Contains) && !IsGuard(node)))
            {
                impulsive.Add(node);
            }
        }

        if (scope[SymbolKind.State].Find(state => impulsive.Contains(state.Value!)) is { } first)
        {
            var x = first.Name.Text;
            diagnostics.Warn(first.Name.Place, $"The rate of {x} holds an == that is true only for an instant, and so changes "
                + $"nothing. A dose is written: when t == 5: {x} = {x} + 1");
        }

        // if(t == 0, 1, sin(t)/t)
        static bool IsGuard(Expr equality) =>
            equality.Args.Any(side => side.Op == Op.Time) && equality.Args.Any(side => side.Is(0));
    }

    // Epidemic models call their birth rate pi, and their seasons need the other one.
    private void CheckPi()
    {
        if (scope.Find("pi") is not { Body: NumberNode { Value: < 3.1 or > 3.2 } })
        {
            return;
        }

        var uses = Enum.GetValues<SymbolKind>().SelectMany(kind => scope[kind]).SelectMany(symbol => symbol.Body.Descendants())
            .SelectMany(node => node switch
            {
                CallNode { Function.Key: "sin" or "cos" } wave => wave.Descendants(part => part != wave && part is CallNode),
                ChainNode { First: NumberNode { Value: 2 }, Links: [(Operator.Multiply, var factor), ..] } => [factor],
                _ => [],
            });
        foreach (var use in uses.OfType<NameNode>().Where(name => name.Key == "pi"))
        {
            diagnostics.Warn(use.Place, $"This is the model's own '{use.Text}', not 3.14... Give that one another name.");
        }
    }
}
