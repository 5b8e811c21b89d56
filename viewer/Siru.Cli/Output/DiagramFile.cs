using Siru.Documents.Models;
using Siru.Figures.Description;
using Siru.Figures.Export;

namespace Siru.Cli.Output;

/// <summary>A figure of the very numbers that a command has received, in the plots that the window's panels use.</summary>
internal sealed class DiagramFile(string path, Look look)
{
    public void Write(ModelInfo model, IReadOnlyList<Panel> plots, IEnumerable<string> caveats) => FigureFile.Write(
        Figure.Arrange(plots) with
        {
            Title = model.Description.Title,
            Equations = model.Equations,
            Footnote = string.Join(' ', caveats) is { Length: > 0 } text ? new(text) : null,
        },
        path,
        look);
}
