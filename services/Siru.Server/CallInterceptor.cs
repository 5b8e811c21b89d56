using System.Diagnostics;
using Grpc.Core;
using Grpc.Core.Interceptors;
using Microsoft.Extensions.Logging;
using Siru.Numerics;
using Siru.Server.Hosting;
using Siru.Server.Requests;

namespace Siru.Server;

/// <summary>Surrounds every call: answers at once, turns exceptions into statuses, and logs, measures and traces it.</summary>
internal sealed class CallInterceptor(Admission admission, ServerMetrics metrics, ILogger<CallInterceptor> logger) : Interceptor
{
    private static readonly ActivitySource Traces = new(ServerMetrics.Name);

    public override async Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
        TRequest request, ServerCallContext context, UnaryServerMethod<TRequest, TResponse> continuation)
    {
        TResponse? response = null;
        await ServeAsync(context, async () => response = await continuation(request, context));
        return response!;
    }

    public override Task ServerStreamingServerHandler<TRequest, TResponse>(
        TRequest request,
        IServerStreamWriter<TResponse> responseStream,
        ServerCallContext context,
        ServerStreamingServerMethod<TRequest, TResponse> continuation) =>
        ServeAsync(context, () => continuation(request, responseStream, context));

    private async Task ServeAsync(ServerCallContext context, Func<Task> handler)
    {
        if (!context.Method.StartsWith("/siru.", StringComparison.Ordinal))
        {
            await handler();
            return;
        }

        var (method, began, status) = (context.Method[1..], Stopwatch.GetTimestamp(), StatusCode.OK);
        using var span = Traces.StartActivity(method);
        metrics.CallBegan(method);
        try
        {
            // Headers before any work let a client tell a long computation from a server that does not answer.
            await context.WriteResponseHeadersAsync(Metadata.Empty);
            await handler();
        }
        catch (Exception failure)
        {
            var error = Translate(failure, context);
            status = error.StatusCode;
            throw error;
        }
        finally
        {
            var elapsed = Stopwatch.GetElapsedTime(began);
            span?.SetTag("rpc.system", "grpc").SetTag("rpc.method", method).SetTag("rpc.grpc.status_code", (int)status)
                .SetStatus(status == StatusCode.Internal ? ActivityStatusCode.Error : ActivityStatusCode.Unset);
            metrics.CallEnded(method, status, elapsed);
            logger.CallEnded(method, context.Peer, status, elapsed.TotalMilliseconds);
        }
    }

    private RpcException Translate(Exception failure, ServerCallContext context)
    {
        switch (failure)
        {
            case RpcException error:
                return error;
            case BadRequestException refusal:
                return Statuses.InvalidArgument(refusal.Violations);
            case InvalidRunException refusal:
                return Statuses.InvalidArgument([(RunFields.Of(refusal), refusal.Message)]);
            case not null when admission.IsEnding:
                return Statuses.Stopping();
            case not null when context.Deadline <= DateTime.UtcNow:
                return new RpcException(new Status(StatusCode.DeadlineExceeded, "The call's deadline passed."));
            case not null when context.CancellationToken.IsCancellationRequested:
                return new RpcException(new Status(StatusCode.Cancelled, "The call was cancelled."));
            default:
                logger.CallFailed(context.Method, failure);
                var cause = failure?.GetBaseException();
                return new RpcException(
                    new Status(StatusCode.Internal, $"A fault in Siru: {cause?.GetType().Name}: {cause?.Message}"));
        }
    }
}
