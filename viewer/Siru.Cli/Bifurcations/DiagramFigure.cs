using Siru.Cli.Output;
using Siru.Documents.Models;
using Siru.Documents.Panels.Bifurcations;
using Siru.Figures.Description;

namespace Siru.Cli.Bifurcations;

/// <summary>The figure of <c>siru bifurcate --out</c>: a plot for each state that is asked for, or for the period.</summary>
internal sealed class DiagramFigure
{
    private const string Period = "period";
    private const int MostPlots = 6;

    private readonly DiagramFile _file;
    private readonly ModelInfo _model;
    private readonly List<string> _shown;

    public DiagramFigure(DiagramFile file, ModelInfo model, string flag, IEnumerable<string> outputs)
    {
        (_file, _model, _shown) = (file, model, [.. outputs.Select(model.Spelling).Distinct().DefaultIfEmpty(model.Featured)]);
        if (_shown.Find(name => name != Period && !model.IsState(name)) is { } unknown)
        {
            throw new BadInputException($"{flag}: a diagram shows a state or the {Period}, and {unknown} is neither.");
        }

        if (_shown.Count > MostPlots)
        {
            throw new BadInputException($"{flag}: a figure has room for {MostPlots} diagrams.");
        }
    }

    public void Write(DiagramReport report)
    {
        var diagram = new BranchDiagram(report.Header, [.. report.Branches], [.. report.Notes]);
        var inks = Ink.Assign([.. _model.Compartments.Take(Ink.SeriesCount).Union(_shown)]);
        var plots = _shown.Take(diagram.IsPair ? 1 : MostPlots).Select(name => _model.IsState(name)
            ? new BranchPlot(diagram, _model, name).ToPlot(inks[name])
            : new BranchPlot(diagram, _model, null).ToPlot(Ink.Text));
        _file.Write(_model, [.. plots], diagram.Warnings(_model).Concat(diagram.Notes));
    }
}
