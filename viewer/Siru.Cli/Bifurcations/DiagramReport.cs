using Siru.V1;

namespace Siru.Cli.Bifurcations;

/// <summary>A diagram as far as it has arrived, and the words for its parts.</summary>
internal sealed class DiagramReport
{
    public DiagramHeader Header { get; private set; } = new();

    public List<DiagramBranch> Branches { get; } = [];

    public List<string> Notes { get; } = [];

    public IEnumerable<string> Parameters => Header.Varied.Select(axis => axis.Name);

    /// <summary>All the bifurcations, each with the number of its branch, by rising value of the first parameter.</summary>
    public IEnumerable<(int Branch, Bifurcation Point)> Bifurcations => Branches
        .SelectMany((branch, i) => branch.Bifurcations.Select(point => (Branch: i + 1, Point: point)))
        .OrderBy(found => found.Point.Values[0]);

    /// <summary>A sentence for each end at which a branch goes on but was not followed.</summary>
    public IEnumerable<string> Warnings =>
        from branch in Branches.Index()
        from end in EndsOf(branch.Item)
        where end.End.IsUnfinished
        select $"Branch {branch.Index + 1} is unfinished at {Place(end.Point.Values)}: it {end.End.Reason}.";

    public static (BranchEnd End, BranchPoint Point)[] EndsOf(DiagramBranch branch) =>
        [(branch.FirstEnd, branch.Points[0]), (branch.LastEnd, branch.Points[^1])];

    public static string Word(BranchKind kind) => kind switch
    {
        BranchKind.Equilibria => "equilibria",
        BranchKind.Cycles => "cycles",
        BranchKind.Folds => "folds",
        BranchKind.HopfPoints => "hopf points",
        BranchKind.BranchPoints => "branch points",
        _ => "unknown",
    };

    public static string Word(BifurcationKind kind) => kind switch
    {
        BifurcationKind.Fold => "fold",
        BifurcationKind.BranchPoint => "branch point",
        BifurcationKind.Hopf => "hopf",
        BifurcationKind.FoldOfCycles => "fold of cycles",
        BifurcationKind.PeriodDoubling => "period doubling",
        BifurcationKind.Torus => "torus",
        BifurcationKind.Homoclinic => "homoclinic",
        BifurcationKind.Heteroclinic => "heteroclinic",
        BifurcationKind.Snic => "snic",
        BifurcationKind.Cusp => "cusp",
        BifurcationKind.BogdanovTakens => "bogdanov-takens",
        BifurcationKind.GeneralizedHopf => "generalized hopf",
        _ => "unknown",
    };

    public static string Word(Stability stability) => stability switch
    {
        Stability.Stable => "stable",
        Stability.Unstable => "unstable",
        Stability.Neutral => "neutral",
        _ => "unknown",
    };

    public static string? Word(Criticality criticality) => criticality switch
    {
        Criticality.Supercritical => "supercritical",
        Criticality.Subcritical => "subcritical",
        _ => null,
    };

    public void Add(TraceDiagramResponse message)
    {
        Header = message.Header ?? Header;
        Branches.AddRange(message.Branch is { } branch ? [branch] : []);
        Notes.AddRange(message.HasNote ? [message.Note] : []);
    }

    public string Place(IEnumerable<double> values) =>
        string.Join(", ", Parameters.Zip(values, (name, value) => $"{name} = {value:g7}"));

    /// <summary>Values by state, without the counters.</summary>
    public IEnumerable<(string Name, double Value)> ByState(IEnumerable<double> values) =>
        Header.States.Zip(values).Where(state => !Header.Counters.Contains(state.First));
}
