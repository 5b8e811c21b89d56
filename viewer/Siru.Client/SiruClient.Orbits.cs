using System.Runtime.CompilerServices;
using Siru.V1;

namespace Siru.Client;

public sealed partial class SiruClient
{
    private OrbitService.OrbitServiceClient Orbits => field ??= new(_channel);

    /// <summary>Streams an orbit diagram's header and columns. Each arrives once, even if the stream breaks.</summary>
    public IAsyncEnumerable<TraceOrbitDiagramResponse> TraceOrbitDiagramAsync(
        TraceOrbitDiagramRequest request, CancellationToken cancellation = default) =>
        StreamOrbitsAsync(
            (done, call) => Orbits.TraceOrbitDiagram(new(request) { FirstColumn = request.FirstColumn + done }, call),
            message => message.Chunk,
            cancellation);

    /// <summary>Streams a Poincaré or stroboscopic section's header and orbits, likewise.</summary>
    public IAsyncEnumerable<TraceSectionResponse> TraceSectionAsync(
        TraceSectionRequest request, CancellationToken cancellation = default) =>
        StreamOrbitsAsync(
            (done, call) => Orbits.TraceSection(new(request) { FirstOrbit = request.FirstOrbit + done }, call),
            message => message.Chunk,
            cancellation);

    /// <summary>Gets the graph of a map of one state, or of one of its iterates.</summary>
    public Task<SampleMapResponse> SampleMapAsync(SampleMapRequest request, CancellationToken cancellation = default) =>
        _caller.CallAsync(call => Orbits.SampleMapAsync(request, call), cancellation);

    private async IAsyncEnumerable<T> StreamOrbitsAsync<T>(
        Func<int, Grpc.Core.CallOptions, Grpc.Core.AsyncServerStreamingCall<T>> open,
        Func<T, OrbitChunk?> chunkOf,
        [EnumeratorCancellation] CancellationToken cancellation)
    {
        var (done, hasHeader) = (0, false);
        await foreach (var message in _caller.StreamAsync(call => open(done, call), IsNew, cancellation).ConfigureAwait(false))
        {
            yield return message;
        }

        bool IsNew(T message)
        {
            var isNew = chunkOf(message) is not null || !hasHeader;
            (done, hasHeader) = (done + (chunkOf(message)?.Orbits.Count ?? 0), true);
            return isNew;
        }
    }
}
