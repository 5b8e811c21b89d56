using Siru.V1;

namespace Siru.Client;

public sealed partial class SiruClient
{
    private FitService.FitServiceClient Fitting => field ??= new(_channel);

    /// <summary>Streams the best fit so far; the last message is the result. A broken stream starts again.</summary>
    public IAsyncEnumerable<FitResponse> FitAsync(FitRequest request, CancellationToken cancellation = default) =>
        _caller.StreamAsync(call => Fitting.Fit(request, call), _ => true, cancellation);
}
