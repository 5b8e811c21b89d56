using System.Text.RegularExpressions;
using Siru.Figures.Description;
using Siru.V1;

namespace Siru.Documents.Models;

/// <summary>
/// A model's equations as a lecturer would put them up: flows summed into rates, and no more than fit under a figure.
/// </summary>
internal static partial class Blackboard
{
    public const int MostLines = 12;

    public static List<string> Lines(ModelDescription model)
    {
        // Reactions and indexed flows say more as they were written.
        bool sumsFlows = model.Flows.All(flow => IsPlain(flow.Sources) && IsPlain(flow.Targets));
        var balances =
            from state in sumsFlows && model.Flows.Count > 0 ? model.States : []
            let terms = model.Flows.SelectMany(flow => Terms(flow, state.Name)).ToList()
            where terms.Count > 0
            select $"{state.Name}' = {(terms[0].StartsWith('-') ? "-" : "")}{string.Join(' ', terms)[2..]}";

        // A plain number has a slider, so the value in its line may be out of date.
        var constants = model.Constants.Select(constant => Naming.Spelling.Canonical(constant.Name)).ToHashSet();
        var written = model.Equations
            .Where(line => !(sumsFlows && Flow().IsMatch(line)))
            .Where(line => !constants.Contains(Naming.Spelling.Canonical(line.Split('=')[0].Trim())));
        List<string> lines = [.. balances, .. written];
        if (lines.Count > MostLines)
        {
            // Of the named quantities, only those stay that the rates themselves mention.
            var quantities = model.Quantities.Select(quantity => Family.StemOf(quantity.Name)).ToHashSet();
            var rates = lines.Where(line => !quantities.Contains(Word().Match(line).Value));
            quantities.ExceptWith([.. rates.SelectMany(line => Word().Matches(line)).Select(word => word.Value)]);
            lines.RemoveAll(line => quantities.Contains(Word().Match(line).Value));
        }

        return lines.ConvertAll(Symbols.Equation);

        bool IsPlain(IList<FlowEnd> side) => side is []
            || (side is [{ Count: 1 } end] && !end.Name.Contains('[') && model.Families.All(all => all.Name != end.Name));
    }

    private static IEnumerable<string> Terms(FlowDescription flow, string state)
    {
        string rate = IsSum(flow.Label) ? $"({flow.Label})" : flow.Label;
        if (flow.Target == state)
        {
            yield return $"+ {rate}";
        }

        if (flow.Source == state)
        {
            yield return $"- {rate}";
        }
    }

    /// <summary>
    /// Whether an expression has a sign or a comparison outside all brackets, and so needs brackets after a minus.
    /// </summary>
    private static bool IsSum(string expression)
    {
        int depth = 0;
        return expression
            .Any(letter => (depth += letter switch { '(' => 1, ')' => -1, _ => 0 }) == 0 && "+-−<>=≤≥".Contains(letter));
    }

    [GeneratedRegex(@"^[\w\s]*(->|→)")]
    private static partial Regex Flow();

    [GeneratedRegex(@"\w+")]
    private static partial Regex Word();
}
