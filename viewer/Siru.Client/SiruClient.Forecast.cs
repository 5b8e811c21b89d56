using Grpc.Core;
using Siru.V1;

namespace Siru.Client;

public sealed partial class SiruClient
{
    private ForecastService.ForecastServiceClient Forecasts => field ??= new(_channel);

    /// <summary>Streams a fit's progress, then its forecast. Each message arrives once, even if the stream breaks.</summary>
    public IAsyncEnumerable<ForecastResponse> ForecastAsync(ForecastRequest request, CancellationToken cancellation = default) =>
        StreamOnceAsync(call => Forecasts.Forecast(request, call), cancellation);

    /// <summary>Streams a backtest's trials, then its summary. Each message arrives once, even if the stream breaks.</summary>
    public IAsyncEnumerable<BacktestResponse> BacktestAsync(BacktestRequest request, CancellationToken cancellation = default) =>
        StreamOnceAsync(call => Forecasts.Backtest(request, call), cancellation);

    // A deterministic call that is started again repeats its messages, so those already seen are dropped by their number.
    private IAsyncEnumerable<T> StreamOnceAsync<T>(
        Func<CallOptions, AsyncServerStreamingCall<T>> start, CancellationToken cancellation)
    {
        var (delivered, position) = (0, 0);
        return _caller.StreamAsync(
            call =>
            {
                position = 0;
                return start(call);
            },
            _ =>
            {
                var isNew = ++position > delivered;
                delivered = Math.Max(delivered, position);
                return isNew;
            },
            cancellation);
    }
}
