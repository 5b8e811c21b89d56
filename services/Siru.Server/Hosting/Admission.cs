using System.Security.Cryptography;
using System.Text;
using Grpc.Core;
using Microsoft.AspNetCore.Http;

namespace Siru.Server.Hosting;

/// <summary>
/// Decides which calls get in, before their requests are read, and sees the last ones out when the server stops.
/// </summary>
internal sealed class Admission(ServerOptions options, ServerMetrics metrics) : IDisposable
{
    private const string Scheme = "Bearer ";

    private readonly CancellationTokenSource _ending = new();
    private readonly TaskCompletionSource _drained = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile bool _isDraining;
    private int _calls;

    public int Calls => Volatile.Read(ref _calls);

    /// <summary>Whether the server has told the running calls to end.</summary>
    public bool IsEnding => _ending.IsCancellationRequested;

    public async Task AdmitAsync(HttpContext context, RequestDelegate next)
    {
        using var aborted = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted, _ending.Token);
        context.RequestAborted = aborted.Token;
        if (context.Request.Path.StartsWithSegments("/grpc.health.v1.Health"))
        {
            await next(context);
            return;
        }

        var calls = Interlocked.Increment(ref _calls);
        try
        {
            if (RefusalOf(context.Request, calls) is { } refusal)
            {
                metrics.CallRefused(refusal.StatusCode);
                Refuse(context.Response, refusal);
                return;
            }

            await next(context);
        }
        finally
        {
            if (Interlocked.Decrement(ref _calls) == 0 && _isDraining)
            {
                _drained.TrySetResult();
            }
        }
    }

    public async Task DrainAsync(TimeSpan patience)
    {
        _isDraining = true;
        if (Calls > 0)
        {
            await _drained.Task.WaitAsync(patience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    public Task EndCallsAsync()
    {
        _isDraining = true;
        return _ending.CancelAsync();
    }

    public void Dispose() => _ending.Dispose();

    // A response of headers alone, which is how gRPC sends an error that comes before any message.
    private static void Refuse(HttpResponse response, RpcException refusal)
    {
        response.ContentType = "application/grpc";
        response.Headers.GrpcStatus = $"{(int)refusal.StatusCode}";
        response.Headers.GrpcMessage = refusal.Status.Detail;
        foreach (var trailer in refusal.Trailers)
        {
            response.Headers[trailer.Key] = Convert.ToBase64String(trailer.ValueBytes);
        }
    }

    private RpcException? RefusalOf(HttpRequest request, int calls) =>
        options.Token is { } token && !Carries(request, token) ? Statuses.Unauthenticated()
        : _isDraining ? Statuses.Stopping()
        : calls > options.MaxCalls ? Statuses.Busy($"The server is at its limit of {options.MaxCalls} concurrent calls.")
        : null;

    // Comparing hashes in fixed time gives away neither the token's bytes nor its length.
    private static bool Carries(HttpRequest request, string token)
    {
        var header = request.Headers.Authorization.ToString();
        return header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase)
            && CryptographicOperations.FixedTimeEquals(Hash(header[Scheme.Length..]), Hash(token));

        static byte[] Hash(string text) => SHA256.HashData(Encoding.UTF8.GetBytes(text));
    }
}
