using Siru.Modeling;
using Siru.Numerics.Bifurcations;
using Siru.Server.Analysis;

namespace Siru.Server.Bifurcations;

/// <summary>Diagrams and cycles as the contract has them. Its enums are the solver's in order, after UNSPECIFIED.</summary>
internal static class BifurcationMessages
{
    public static V1.DiagramHeader Header(Model model, IEnumerable<VariedInput> varied, IEnumerable<int> counters)
    {
        string[] states = [.. model.States.Select(state => state.Name)];
        string[] inputs = [.. model.Parameters.Select(parameter => parameter.Name), .. states.Select(name => $"{name}(0)")];
        return new()
        {
            Varied =
            {
                varied.Select(axis => new V1.VariedParameter
                {
                    Name = inputs[axis.Input],
                    Range = new() { Low = axis.Range.Low, High = axis.Range.High },
                }),
            },
            States = { states },
            Counters = { counters.Select(state => states[state]) },
        };
    }

    public static V1.TraceDiagramResponse From(DiagramPart part) =>
        part.Branch is { } branch ? new() { Branch = From(branch) } : new() { Note = part.Note };

    public static V1.FindCyclesResponse From(LimitCycles search, Model model) => new()
    {
        States = { model.States.Select(state => state.Name) },
        Cycles = { search.Found.Select(From) },
        Notes = { search.Notes },
    };

    private static V1.DiagramBranch From(DiagramBranch branch) => new()
    {
        Kind = (V1.BranchKind)(branch.Kind + 1),
        Points = { branch.Points.Select(From) },
        FirstEnd = From(branch.First),
        LastEnd = From(branch.Last),
        Bifurcations = { branch.Bifurcations.Select(From) },
    };

    private static V1.LimitCycle From(LimitCycle cycle) => new()
    {
        Period = cycle.Description.Period,
        Stability = AnalysisMessages.From(cycle.Description.Stability),
        Multipliers = { MultipliersOf(cycle.Description) },
        Times = { cycle.Times },
        States = { cycle.States.SelectMany(row => row) },
    };

    private static V1.BranchEnd From(BranchEnd end) => new() { Reason = end.Reason, IsUnfinished = end.IsUnfinished };

    private static V1.BranchPoint From(DiagramPoint point) => new()
    {
        Values = { point.Values },
        State = { point.State },
        Stability = AnalysisMessages.From(point.Stability),
        Period = point.Period,
        Min = { point.Min },
        Max = { point.Max },
        Multipliers = { MultipliersOf(point) },
        Criticality = (V1.Criticality)point.Criticality,
    };

    private static V1.Bifurcation From(Bifurcation bifurcation) => new()
    {
        Kind = (V1.BifurcationKind)(bifurcation.Kind + 1),
        Values = { bifurcation.Point.Values },
        State = { bifurcation.Point.State },
        Period = bifurcation.Point.Period,
        Criticality = (V1.Criticality)bifurcation.Point.Criticality,
        Min = { bifurcation.Point.Min },
        Max = { bifurcation.Point.Max },
    };

    private static IEnumerable<V1.Eigenvalue> MultipliersOf(DiagramPoint point) =>
        point.Multipliers.Select(value => new V1.Eigenvalue { Re = value.Real, Im = value.Imaginary });
}
