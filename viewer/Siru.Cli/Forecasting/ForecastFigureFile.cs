using System.CommandLine;
using Siru.CaseData;
using Siru.Cli.Arguments;
using Siru.Cli.Output;
using Siru.Client;
using Siru.Documents.Data;
using Siru.Documents.Scenes;
using Siru.Documents.Sessions;
using Siru.Figures.Description;
using Siru.V1;

namespace Siru.Cli.Forecasting;

/// <summary>The figure of <c>siru forecast --out</c>. Its name and look are checked before any work is done.</summary>
internal sealed class ForecastFigureFile(string flag, string path, LookOptions look, ParseResult parsed)
{
    private readonly string _path = FigureOutput.Check(flag, path, Plotter.Formats);
    private readonly Look _look = look.Read(parsed, Look.Print);

    /// <summary>
    /// Draws the scene that the window would show. A forecast is deterministic, so it is the one that was reported.
    /// </summary>
    public Task WriteAsync(
        SiruClient client, string location, CaseSeries series, ForecastRequest request, CancellationToken cancellation)
    {
        var source = SceneData.At(location);
        var scene = new ForecastScene
        {
            Data = SceneData.Of(series) with { Name = source.Credit },
            Population = request.Population,
            Forecast = ForecastSpec.Of(request),
        };
        return Plotter.PlotAsync(client, scene, _path, _look, null, cancellation);
    }
}
