using Siru.Modeling.Syntax;

namespace Siru.Modeling.Parsing;

/// <summary>Gives each equation that holds several highest derivatives, as Lagrange's do, one of them to define.</summary>
internal static class CoupledEquations
{
    private const int MostMatched = 2_000;

    public static List<Statement> Assign(List<Statement> statements, DiagnosticBag diagnostics)
    {
        var defined = statements.OfType<EquationStatement>().Select(equation => equation.State.Key + "'").ToHashSet();
        var owners = new Dictionary<string, CoupledStatement>();
        var coupled = statements.OfType<CoupledStatement>().Take(MostMatched).ToList();
        coupled.ForEach(equation => Claim(equation, []));
        var claims = owners.ToDictionary(pair => (object)pair.Value, pair => pair.Key, ReferenceEqualityComparer.Instance);
        return [.. statements.SelectMany(statement => statement is CoupledStatement equation ? Expand(equation) : [statement])];

        // A bipartite matching: an equation may take a derivative from an earlier one that has another to turn to.
        bool Claim(CoupledStatement equation, HashSet<string> tried)
        {
            var open = equation.Derivatives.Select(name => name.Key).Where(key => !defined.Contains(key));
            foreach (var key in open.OrderBy(owners.ContainsKey)
                .Where(key => tried.Count < ModelLimits.Nesting && tried.Add(key)))
            {
                if (!owners.TryGetValue(key, out var owner) || Claim(owner, tried))
                {
                    owners[key] = equation;
                    return true;
                }
            }

            return false;
        }

        IEnumerable<Statement> Expand(CoupledStatement equation)
        {
            var lacking =
                equation.Derivatives.FirstOrDefault(name => !defined.Contains(name.Key) && !owners.ContainsKey(name.Key));
            if (lacking is null && claims.TryGetValue(equation, out var key))
            {
                var derivative = equation.Derivatives.First(name => name.Key == key);
                return Chain(derivative, state => new EquationStatement(state, equation.Residual, equation.Label)
                {
                    IsResidual = true,
                    Display = equation.Display,
                });
            }

            var all = string.Join(" and ", equation.Derivatives.Take(ModelLimits.CoupledRates).Select(name => name.Text));
            diagnostics.Error((lacking ?? equation.Derivatives[0]).Place, lacking is null
                ? $"This is one equation too many for {all}."
                : $"There are too few equations to determine {all}: each derivative needs one.");
            return
            [
                new FaultyStatement(
                    equation.Place, [.. equation.Derivatives.Select(name => Renamed(name, name.Text.TrimEnd('\'')))]),
            ];
        }
    }

    /// <summary>
    /// An equation of higher order becomes a chain of states x, x', and so on, of which the last has the equation.
    /// </summary>
    public static IEnumerable<EquationStatement> Chain(NameNode derivative, Func<NameNode, EquationStatement> last)
    {
        var name = derivative.Text.TrimEnd('\'');
        for (; name.Length < derivative.Text.Length - 1; name += "'")
        {
            yield return new EquationStatement(Renamed(derivative, name), Renamed(derivative, name + "'"));
        }

        yield return last(Renamed(derivative, name));
    }

    private static NameNode Renamed(NameNode name, string text) => new(name.Place, text) { Subscripts = name.Subscripts };
}
