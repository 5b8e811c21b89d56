using System.Collections.Immutable;
using Siru.Figures.Export;
using Siru.V1;

namespace Siru.Documents.Panels.Bifurcations;

/// <summary>A bifurcation diagram as far as it has arrived.</summary>
internal sealed record BranchDiagram(DiagramHeader Header, ImmutableList<DiagramBranch> Branches, ImmutableList<string> Notes)
{
    public static BranchDiagram Empty { get; } = new(new(), [], []);

    public bool IsPair => Header.Varied.Count == 2;

    public IEnumerable<Bifurcation> Bifurcations =>
        Branches.SelectMany(branch => branch.Bifurcations).OrderBy(point => point.Values[0]);

    /// <summary>The ends at which a branch goes on, but was not followed.</summary>
    public IEnumerable<(DiagramBranch Branch, BranchPoint Point, string Reason)> Unfinished =>
        from branch in Branches
        where branch.Points.Count > 0
        from end in new[] { (Why: branch.FirstEnd, Point: branch.Points[0]), (Why: branch.LastEnd, Point: branch.Points[^1]) }
        where end.Why is { IsUnfinished: true }
        select (branch, end.Point, end.Why.Reason);

    public BranchDiagram With(TraceDiagramResponse message) => message switch
    {
        { Header: { } header } => this with { Header = header },
        { Branch: { } branch } => this with { Branches = Branches.Add(branch) },
        { HasNote: true } => this with { Notes = Notes.Add(message.Note) },
        _ => this,
    };

    /// <summary>A row for each point of each branch, and after those of a branch one for each of its bifurcations.</summary>
    public Table Tabulate()
    {
        string[] columns =
        [
            "branch", "kind", "stability", "bifurcation", .. Header.Varied.Select(axis => axis.Name), "period",
            .. Header.States.SelectMany(state => new[] { state, $"{state}_min", $"{state}_max" }),
        ];
        return new(columns, Branches.SelectMany((branch, index) =>
        {
            object?[] start = [index + 1, BifurcationWords.Of(branch.Kind)];
            return branch.Points
                .Select(IEnumerable<object?> (point) =>
                    [.. start, BifurcationWords.Of(point.Stability), null,
                        .. Cells(point.Values, point.Period, point.State, point.Min, point.Max)])
                .Concat(branch.Bifurcations.Select(IEnumerable<object?> (point) =>
                    [.. start, null, BifurcationWords.Of(point),
                        .. Cells(point.Values, point.Period, point.State, point.Min, point.Max)]));
        }));

        IEnumerable<object?> Cells(IList<double> values, double period, params IList<double>[] byState) =>
        [
            .. values.Cast<object>(), period > 0 ? period : null,
            .. Header.States.SelectMany((_, state) => byState.Select(object? (each) => state < each.Count ? each[state] : null)),
        ];
    }
}
