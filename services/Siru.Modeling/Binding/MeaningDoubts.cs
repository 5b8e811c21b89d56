using Siru.Modeling.Expressions;
using Siru.Modeling.Syntax;

namespace Siru.Modeling.Binding;

/// <summary>Warns of statements that are valid, but that under another common convention would mean something else.</summary>
internal sealed class MeaningDoubts(Scope scope, DiagnosticBag diagnostics)
{
    public void Check(IReadOnlyList<Statement> statements, FlowBinder flows, Model model)
    {
        var written = statements.OfType<FlowStatement>().ToList();
        foreach (var statement in written)
        {
            if (flows.Bind(statement).Find(flow => !flow.Rate.Is(0)) is { } flow)
            {
                CheckFlow(statement, flow, model);
            }
        }

        CheckNarrowerFlows(written.FindAll(flow => flow.States.Any(state => state.IsIndexed)), flows);
        foreach (var equation in statements.OfType<EquationStatement>().Where(_ => !model.IsMap))
        {
            if (equation.Rate is ChainNode { Precedence: Precedence.Comparison, First: ChainNode })
            {
                diagnostics.Warn(equation.Rate.Place, "This whole rate is one comparison, which is 1 or 0. "
                    + "Put brackets round a comparison that is a factor: a*(t > 5).");
            }
        }

        CheckImpulses(model);
        CheckPi();
        CheckStrayElements();
    }

    // Diagrams in textbooks label an arrow with the rate for each member, or with the sign that it has in the equation.
    private void CheckFlow(FlowStatement statement, Flow flow, Model model)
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
        else if (!flow.Rate.DependsOn(Dependence.Past)
            && flow.Sources.FirstOrDefault(end => !Holds(flow.Rate, end.State)) is { } lacking)
        {
            var x = model.States[lacking.State].Name;
            diagnostics.Warn(statement.Rate.Place, flow.Sources is [{ Count: 1 }]
                ? $"This is the whole flow, which goes on when {x} is empty. "
                    + $"Multiply it by {x} if it is a rate for each member, or else by ({x} > 0)."
                : $"This is the reaction's whole rate, which goes on when {x} is used up. For mass action, multiply the constant "
                    + $"by {string.Join(' ', flow.Sources.Select(Power))}. Or else multiply it by ({x} > 0).");
        }

        string Power(FlowEnd end) =>
            model.States[end.State].Name + (end.Count == 1 ? "" : FormattableString.Invariant($"^{end.Count}"));
    }

    // Among equations the narrower statement wins, so a narrower flow may be meant to.
    private void CheckNarrowerFlows(List<FlowStatement> statements, FlowBinder flows)
    {
        foreach (var alike in statements.GroupBy(flow => (Side(flow.Sources), Side(flow.Targets))))
        {
            var widest = alike.MaxBy(flow => flows.Bind(flow).Count)!;
            var narrower = alike.Where(flow => flows.Bind(flow).Count < flows.Bind(widest).Count).ToList();
            var ends = narrower.Count == 0 ? [] : flows.Bind(widest).Select(flow => (flow.From, flow.To)).ToHashSet();
            foreach (var statement in narrower.Where(one => flows.Bind(one).Exists(flow => ends.Contains((flow.From, flow.To)))))
            {
                diagnostics.Warn(statement.Place, $"This flow adds to the one on line {widest.Place.Line}, and does not replace "
                    + "it. To say which is meant, write one flow with a rate such as a + (i == 1) b, or if(i == 1, b, a).");
            }
        }

        static string Side(IReadOnlyList<FlowEndSyntax> ends) => string.Join(' ', ends.Select(end => end.State.Key));
    }

    // param N[0] = 5 beside N[i] with i = 1..3 is meant to override an element, and instead makes a new one.
    private void CheckStrayElements()
    {
        var ranges = scope[SymbolKind.Index].ConvertAll(index => index.Variable!.Range);
        foreach (var family in scope.Defined.Concat(scope[SymbolKind.Parameter]))
        {
            var isBoundary = scope.Find(family.Name.Key) != family;
            if (family.Kind == SymbolKind.State || family.Shape is not { } shape || ranges.Count == 0
                || (!isBoundary && (family.Definitions.Count == 1 || shape.Ranges.All(range => ranges.Contains(range)))))
            {
                continue;
            }

            var strays = Enumerable.Range(0, family.Count).Where(offset => family.Coverage![offset] is not null)
                .GroupBy(offset => family.Coverage![offset]!.Target, ReferenceEqualityComparer.Instance)
                .Where(own => !own.Any(offset => family.IsUsed![offset] || (!isBoundary && shape.IsWithin(offset, ranges))));
            foreach (var stray in strays)
            {
                diagnostics.Warn(((NameNode)stray.Key!).Place, $"{family.NameOf(stray.First())} is beyond the ends of the "
                    + $"index, and nothing uses it. "
                    + (isBoundary ? $"An initial value is written {family.Pattern}(0)." : "Is the subscript right?"));
            }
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
        var timed = model.States.Select(state => state.Rate).Where(rate => !model.IsMap && rate.DependsOn(Dependence.Time));
        foreach (var node in Expr.PostOrder(timed, node => !node.DependsOn(Dependence.Time)))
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

        if (impulsive.Count > 0 && scope[SymbolKind.State].Find(state => state.Values.Any(impulsive.Contains!)) is { } first)
        {
            var x = first.Pattern;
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
        if (scope.Find("pi") is not { Definitions: [{ Body: NumberNode { Value: < 3.1 or > 3.2 } }] })
        {
            return;
        }

        var uses = Enum.GetValues<SymbolKind>().SelectMany(kind => scope[kind]).SelectMany(symbol => symbol.Definitions)
            .SelectMany(definition => definition.Body.Descendants())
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
