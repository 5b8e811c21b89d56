using Siru.CaseData.Cells;
using Siru.CaseData.Layout;
using Siru.CaseData.Sources;

namespace Siru.CaseData.Selection;

/// <summary>The rows that --region asks for.</summary>
internal sealed class RegionFilter
{
    public const string Flag = "--region";

    private readonly List<(Column Column, List<string> Labels)> _terms = [];

    private RegionFilter()
    {
    }

    /// <summary>The region as the table spells it; null if none was named or implied.</summary>
    public string? Name => _terms.Count > 0 ? string.Join("; ", _terms.Select(term => term.Labels[0])) : SumsAll ? "all" : null;

    public bool SumsAll { get; private set; }

    /// <summary>The narrowest kind of place that was named.</summary>
    public int? PlaceLevel => _terms.Max(term => term.Column.Heading.PlaceLevel);

    public static RegionFilter Everything => new() { SumsAll = true };

    public static RegionFilter Parse(Table table, string? region, List<DataNote> notes)
    {
        var filter = new RegionFilter();
        if (string.IsNullOrWhiteSpace(region))
        {
            // A file of one country's provinces implies that country.
            if (table.Labels is [{ Heading.PlaceLevel: not null, Labels.Count: 1 } only, ..])
            {
                filter._terms.Add((only, [.. only.Labels]));
            }
            else if (table.RegionColumn is { Heading.PlaceLevel: not null } column
                && column.Labels.Count(text => !new Heading(text).IsWhole) > 1)
            {
                throw Needed(column, column.Labels);
            }
        }
        else if (!filter.TryAdd(table, region, notes))
        {
            foreach (var term in region.Split(';', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))
            {
                if (!filter.TryAdd(table, term, notes))
                {
                    throw Unknown(table, term);
                }
            }
        }

        foreach (var (labelled, labels) in filter._terms)
        {
            if (labelled.SlipsFor(labels[0]).Except(labels).ToList() is [_, ..] slips)
            {
                notes.Warn($"Left out the rows labelled {Wording.Quote(slips)}, which may be meant for "
                    + $"{Wording.Quote(labels[0])}.");
            }
        }

        return filter;
    }

    public static bool IsLabel(Table table, string region) =>
        new RegionFilter() is var filter && filter.TryAdd(table, region, []) && !filter.SumsAll;

    public static CaseDataException Needed(Column column, IEnumerable<string> labels)
    {
        var choices = labels.Where(label => label.Length > 0).Order(StringComparer.OrdinalIgnoreCase).ToList();
        return new CaseDataException(
            $"The table has several series, by {Wording.Quote(column.Name)}: {Wording.Quote(choices)}. "
            + $"Choose one with {Flag}, or sum them with {Flag} all.")
        {
            Flag = Flag,
            Choices = choices,
        };
    }

    /// <summary>Whether a label, in some other column, is the region's own name again.</summary>
    public bool IsNamed(string label) => _terms.Exists(term => Names.Fold(term.Labels[0]) == Names.Fold(label));

    public bool Admits(Row row, LabelReader labels)
    {
        foreach (var (column, wanted) in _terms)
        {
            if (!wanted.Contains(labels.Text(row, column)))
            {
                return false;
            }
        }

        return true;
    }

    private bool TryAdd(Table table, string term, List<DataNote> notes)
    {
        var columns = table.Labels.Where(column => !_terms.Exists(taken => taken.Column == column));
        if (term.Split('=', 2, StringSplitOptions.TrimEntries) is [var name, var label]
            && columns.FirstOrDefault(column => Names.Fold(column.Name) == Names.Fold(name)) is { } named)
        {
            (columns, term) = ([named], label);
        }
        else if (Names.Fold(term) == "all")
        {
            return SumsAll = true;
        }

        var found = columns.Select(column => (Column: column, Labels: Names.Matching(term, column.Labels)))
            .Where(match => match.Labels.Count > 0).ToList();
        if (found is [var first, var second, ..] && second.Column.Heading.PlaceLevel != first.Column.Heading.PlaceLevel)
        {
            notes.Note($"Took {Wording.Quote(term)} as a {Wording.Quote(first.Column.Name)}; "
                + $"{Flag} {Wording.Quote($"{second.Column.Name}={second.Labels[0]}")} takes the other of that name.");
        }

        _terms.AddRange(found.Take(1));
        return found.Count > 0;
    }

    private static CaseDataException Unknown(Table table, string term)
    {
        var known = table.RegionColumn?.Labels ?? [.. table.Measures.Where(m => !m.Heading.IsAttribute).Select(m => m.Name)];
        var near = Names.Near(
            term.Split('=')[^1], known.Concat(table.Labels.Where(c => c.Labels.Count < 10_000).SelectMany(c => c.Labels)));
        var help = near.Count > 0 ? $"Did you mean {Wording.Quote(near)}?"
            : table.RegionColumn is null ? $"The table has no column of regions: leave out {Flag}."
            : $"The regions are {Wording.Quote(known.Order(StringComparer.OrdinalIgnoreCase))}.";
        return new CaseDataException($"There is no region {Wording.Quote(term)}. {help}") { Flag = Flag, Choices = near };
    }
}
