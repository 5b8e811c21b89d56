using Siru.V1;

namespace Siru.Client;

public sealed partial class SiruClient
{
    private AnalysisService.AnalysisServiceClient Analysis => field ??= new(_channel);

    /// <summary>Finds the equilibria in a region, with their eigenvalues and kinds.</summary>
    public Task<FindEquilibriaResponse> FindEquilibriaAsync(
        FindEquilibriaRequest request, CancellationToken cancellation = default) =>
        _caller.CallAsync(call => Analysis.FindEquilibriaAsync(request, call), cancellation);

    /// <summary>Gets the nullclines, equilibria and separatrices in a window on a phase plane.</summary>
    public Task<AnalyzePlaneResponse> AnalyzePlaneAsync(AnalyzePlaneRequest request, CancellationToken cancellation = default) =>
        _caller.CallAsync(call => Analysis.AnalyzePlaneAsync(request, call), cancellation);

    /// <summary>Streams ever better estimates of the Lyapunov spectrum. A broken stream starts again.</summary>
    public IAsyncEnumerable<EstimateLyapunovResponse> EstimateLyapunovAsync(
        EstimateLyapunovRequest request, CancellationToken cancellation = default) =>
        _caller.StreamAsync(call => Analysis.EstimateLyapunov(request, call), _ => true, cancellation);

    /// <summary>Gets the next-generation R0 of a flow model.</summary>
    public Task<ComputeR0Response> ComputeR0Async(ComputeR0Request request, CancellationToken cancellation = default) =>
        _caller.CallAsync(call => Analysis.ComputeR0Async(request, call), cancellation);
}
