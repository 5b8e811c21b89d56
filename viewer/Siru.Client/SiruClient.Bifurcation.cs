using Siru.V1;

namespace Siru.Client;

public sealed partial class SiruClient
{
    private BifurcationService.BifurcationServiceClient Bifurcations => field ??= new(_channel);

    /// <summary>
    /// Streams a bifurcation diagram's header, branches and notes. Each arrives once, even if the stream breaks.
    /// </summary>
    public IAsyncEnumerable<TraceDiagramResponse> TraceDiagramAsync(
        TraceDiagramRequest request, CancellationToken cancellation = default)
    {
        var remainder = request.Clone();
        return _caller.StreamAsync(
            call => Bifurcations.TraceDiagram(remainder.Clone(), call),
            _ =>
            {
                remainder.FirstMessage++;
                return true;
            },
            cancellation);
    }

    /// <summary>Finds a model's limit cycles at fixed values, as closed curves with their periods and multipliers.</summary>
    public Task<FindCyclesResponse> FindCyclesAsync(FindCyclesRequest request, CancellationToken cancellation = default) =>
        _caller.CallAsync(call => Bifurcations.FindCyclesAsync(request, call), cancellation);
}
