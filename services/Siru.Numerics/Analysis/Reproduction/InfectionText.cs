using Siru.Modeling;
using Siru.Modeling.Expressions;
using static System.FormattableString;

namespace Siru.Numerics.Analysis;

/// <summary>Writes the terms that were taken for new infections, once for each statement that they came from.</summary>
internal static class InfectionText
{
    public static IEnumerable<string> Of(Model model, IEnumerable<InfectionTerm> terms)
    {
        var text = new Lazy<ExprText>(() => new ExprText(model));
        var families = model.States.Select((_, state) => model.FamilyName(state)).ToArray();
        var flows = new HashSet<Flow>(ReferenceEqualityComparer.Instance);
        return terms.Where(term => term.Flow is null || flows.Add(term.Flow)).GroupBy(Statement)
            .SelectMany(alike => alike.First() switch
            {
                { Flow: not null } => [alike.Key],
                var first when alike.Any(IsIndexed) && alike.Count() > 1 => [$"{Term(first)}, and {alike.Count() - 1} like it"],
                _ => alike.Select(Term),
            })
            .Distinct();

        string Statement(InfectionTerm term) => term.Flow is { } flow
            ? $"{Side(flow.Sources)} -> {Side(flow.Targets)}: {flow.Label}".TrimStart()
            : string.Join(' ', States(term).Select(state => families[state]).Distinct());

        string Side(IEnumerable<FlowEnd> ends) => string.Join(
            " + ", ends.Select(end => (end.Count == 1 ? "" : Invariant($"{end.Count} ")) + families[end.State]));

        string Term(InfectionTerm term) => $"{model.States[term.State].Name}': {text.Value.Of(term.Value)}";

        bool IsIndexed(InfectionTerm term) => States(term).Any(state => families[state] != model.States[state].Name);

        static IEnumerable<int> States(InfectionTerm term) => term.Carriers.Concat(term.Susceptibles).Prepend(term.State);
    }
}
