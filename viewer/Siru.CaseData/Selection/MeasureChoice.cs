using Siru.CaseData.Cells;
using Siru.CaseData.Layout;
using Siru.Naming;

namespace Siru.CaseData.Selection;

/// <summary>Finds the column that was asked for, or the one that counts cases.</summary>
internal static class MeasureChoice
{
    private const string Flag = "--column";

    public static Measure? Find(IReadOnlyList<Measure> measures, string name) =>
        Match([.. measures.Select(measure => measure.Name)], name) is { } found ? measures.First(m => m.Name == found) : null;

    public static Measure Named(IReadOnlyList<Measure> measures, string name) =>
        Find(measures, name) ?? throw Unknown([.. measures.Select(measure => measure.Name)], name);

    public static string NameAmong(IReadOnlyList<string> names, string name) => Match(names, name) ?? throw Unknown(names, name);

    /// <summary>The measures that are equally likely to be the cases: one, unless the names do not tell.</summary>
    public static List<Measure> Likeliest(IReadOnlyList<Measure> measures, CountKind? kind)
    {
        var counts = measures.Where(m => m.Label is not null || !m.Heading.IsAttribute).ToList();
        if (counts.Count == 0)
        {
            throw new CaseDataException(measures.Count == 0
                ? "The table has dates or times, but no column of numbers beside them."
                : $"No column looks like counts. If one of {Wording.Quote(measures.Select(m => m.Name))} is, name it "
                    + $"with {Flag}.")
            {
                Flag = Flag,
            };
        }

        // A name that says nothing beats "deaths" only in a table that has nothing else.
        var best = counts.GroupBy(measure => Score(measure, kind)).MaxBy(group => group.Key)!;
        return best.Key.Rank > 0 ? [.. best] : counts;
    }

    public static CaseDataException Ambiguous(List<Measure> measures)
    {
        var names = measures.ConvertAll(measure => measure.Name);
        return new CaseDataException($"Several columns might be the cases: {Wording.Quote(names, 12)}. Choose one with {Flag}.")
        {
            Flag = Flag,
            Choices = names,
        };
    }

    /// <summary>Whether one series is the running total of the other, whatever they are called.</summary>
    public static bool Accumulates(double[] total, double[] daily)
    {
        var steps = Enumerable.Range(1, Math.Max(0, total.Length - 1)).Where(i => total[i] - total[i - 1] is > 0 or < 0).ToList();
        return steps.Count >= 3 && steps.Count(i => total[i] - total[i - 1] == daily[i]) >= 0.9 * steps.Count;
    }

    private static string? Match(IReadOnlyList<string> names, string name) =>
        names.Contains(name) ? name
        : names.FirstOrDefault(known => Spelling.Canonical(known) == Spelling.Canonical(name))
            ?? Names.Matching(name, names).FirstOrDefault();

    private static CaseDataException Unknown(IReadOnlyList<string> names, string name)
    {
        var near = Names.Near(name, names);
        var help = near.Count > 0 ? $"Did you mean {Wording.Quote(near)}?" : $"There are {Wording.Quote(names, 20)}.";
        return new CaseDataException(
            $"There is no column of numbers named {Wording.Quote(name)}. {help}")
        {
            Flag = Flag,
            Choices = names,
        };
    }

    // Of the names that speak of cases, the plainest wins: "positive" before "cases by antigen test".
    private static (int Rank, int Plainness, bool IsCases, bool IsTotal) Score(Measure measure, CountKind? kind)
    {
        var name = measure.Heading;
        var isTotal = name.IsRunningSum || (name.IsTotal && !name.IsIncrement);
        var fitsKind = kind switch { CountKind.Daily => !isTotal, CountKind.Cumulative => !name.IsIncrement, _ => true };
        var rank = name switch
        {
            { IsOutcome: true } or { IsDerived: true } => 0,
            { IsCases: false, IsPositives: false, OtherWords: > 0 } => 0,
            _ when !fitsKind || (measure.Values.Numbers > 10 && measure.Values.Greatest <= 1) => 1,
            { IsCases: true } or { IsPositives: true } => 3,
            _ => 2,
        };
        return (rank, -name.OtherWords, name.IsCases, isTotal && kind != CountKind.Daily);
    }
}
