using System.Diagnostics;
using System.Runtime.CompilerServices;
using Grpc.Core;
using Polly;
using Polly.CircuitBreaker;
using Polly.Retry;
using Polly.Timeout;

namespace Siru.Client.Transport;

/// <summary>
/// Makes calls through a retry with jittered back-off, a circuit breaker and a timeout. Whatever goes wrong comes out as a
/// <see cref="SiruException"/> or an <see cref="OperationCanceledException"/>.
/// </summary>
internal sealed class ResilientCaller
{
    private static readonly ResiliencePropertyKey<long> Began = new(nameof(Began));

    private readonly Uri _address;
    private readonly SiruClientOptions _options;
    private readonly Action<bool> _reachable;
    private readonly Metadata? _headers;
    private readonly ResiliencePipeline _retry;
    private readonly ResiliencePipeline _acceptance;
    private volatile bool _hasAnswered;

    /// <param name="address">The server's address, for messages.</param>
    /// <param name="options">The token and the times to wait.</param>
    /// <param name="reachable">Told after each attempt whether the server was there.</param>
    public ResilientCaller(Uri address, SiruClientOptions options, Action<bool> reachable)
    {
        (_address, _options, _reachable) = (address, options, reachable);
        _headers = options.Token is { } token ? new Metadata { { "authorization", $"Bearer {token}" } } : null;
        _retry = new ResiliencePipelineBuilder()
            .AddRetry(new RetryStrategyOptions
            {
                ShouldHandle = attempt => new(ShouldRetry(attempt.Outcome.Exception, attempt.Context)),
                MaxRetryAttempts = int.MaxValue,
                BackoffType = DelayBackoffType.Exponential,
                Delay = TimeSpan.FromMilliseconds(50),
                MaxDelay = TimeSpan.FromSeconds(1),
                UseJitter = true,
            })
            .Build();
        _acceptance = new ResiliencePipelineBuilder()
            .AddCircuitBreaker(new CircuitBreakerStrategyOptions
            {
                // However many calls wait for a server that is away, it gets one probe in half a second.
                ShouldHandle = attempt => new(Failures.IsOutage(attempt.Outcome.Exception)),
                FailureRatio = 0.9,
                MinimumThroughput = 8,
                SamplingDuration = TimeSpan.FromSeconds(5),
                BreakDuration = TimeSpan.FromMilliseconds(500),
            })
            .AddTimeout(options.AnswerTimeout)
            .Build();
    }

    /// <summary>Makes a unary call.</summary>
    public Task<T> CallAsync<T>(Func<CallOptions, AsyncUnaryCall<T>> start, CancellationToken cancellation) =>
        RetryAsync(
            async () =>
            {
                using var call =
                    await AcceptedAsync(start, call => call.ResponseHeadersAsync, cancellation).ConfigureAwait(false);
                return await call.ResponseAsync.ConfigureAwait(false);
            },
            cancellation);

    /// <summary>Reads a stream to its end, starting it again whenever it breaks.</summary>
    /// <param name="start">Starts the call. To resume instead of repeating, it asks for what is still missing.</param>
    /// <param name="isNew">Sees each message once, in order. False drops one that a new start has repeated.</param>
    /// <param name="cancellation">Ends the call.</param>
    public async IAsyncEnumerable<T> StreamAsync<T>(
        Func<CallOptions, AsyncServerStreamingCall<T>> start,
        Func<T, bool> isNew,
        [EnumeratorCancellation] CancellationToken cancellation)
    {
        AsyncServerStreamingCall<T>? call = null;
        try
        {
            while (await NextAsync().ConfigureAwait(false))
            {
                yield return call!.ResponseStream.Current;
            }
        }
        finally
        {
            call?.Dispose();
        }

        async ValueTask<bool> NextAsync()
        {
            try
            {
                if (call is not null)
                {
                    return await ReadNewAsync(call).ConfigureAwait(false);
                }
            }
            catch (RpcException failure) when (!Failures.IsTransient(failure))
            {
                throw Explain(failure, cancellation);
            }
            catch (RpcException)
            {
                _reachable(false);
            }

            // An attempt counts as a success only once it brings something new, so a stream that always breaks runs out of time.
            return await RetryAsync(
                async () =>
                {
                    call?.Dispose();
                    call = await AcceptedAsync(start, call => call.ResponseHeadersAsync, cancellation).ConfigureAwait(false);
                    return await ReadNewAsync(call).ConfigureAwait(false);
                },
                cancellation).ConfigureAwait(false);
        }

        async ValueTask<bool> ReadNewAsync(AsyncServerStreamingCall<T> open)
        {
            while (await open.ResponseStream.MoveNext(CancellationToken.None).ConfigureAwait(false))
            {
                if (isNew(open.ResponseStream.Current))
                {
                    return true;
                }
            }

            return false;
        }
    }

    private async Task<T> RetryAsync<T>(Func<ValueTask<T>> attempt, CancellationToken cancellation)
    {
        var context = ResilienceContextPool.Shared.Get(cancellation);
        try
        {
            return await _retry.ExecuteAsync(_ => attempt(), context).ConfigureAwait(false);
        }
        catch (Exception failure) when (failure is RpcException or TimeoutRejectedException or BrokenCircuitException)
        {
            throw Explain(failure, cancellation);
        }
        finally
        {
            ResilienceContextPool.Shared.Return(context);
        }
    }

    // The server sends its response headers before it computes, so the timeout need not guess how long the work takes.
    private ValueTask<TCall> AcceptedAsync<TCall>(
        Func<CallOptions, TCall> start, Func<TCall, Task<Metadata>> headers, CancellationToken cancellation)
        where TCall : IDisposable =>
        _acceptance.ExecuteAsync(
            async timeout =>
            {
                var call = start(new CallOptions(_headers, cancellationToken: cancellation));
                try
                {
                    await headers(call).WaitAsync(timeout).ConfigureAwait(false);
                }
                catch
                {
                    call.Dispose();
                    throw;
                }

                _hasAnswered = true;
                return call;
            },
            cancellation);

    private bool ShouldRetry(Exception? failure, ResilienceContext context)
    {
        if (context.CancellationToken.IsCancellationRequested)
        {
            return false;
        }

        var isTransient = Failures.IsTransient(failure);
        _reachable(!isTransient);
        if (!isTransient)
        {
            return false;
        }

        if (!context.Properties.TryGetValue(Began, out var began))
        {
            context.Properties.Set(Began, began = Stopwatch.GetTimestamp());
        }

        return Stopwatch.GetElapsedTime(began) < (_hasAnswered ? _options.RetryFor : _options.FirstContactRetryFor);
    }

    private Exception Explain(Exception failure, CancellationToken cancellation) =>
        cancellation.IsCancellationRequested ? new OperationCanceledException(cancellation) : Failures.Explain(failure, _address);
}
