using System.Security.Authentication;
using Google.Rpc;
using Grpc.Core;
using Polly.CircuitBreaker;
using Polly.Timeout;

namespace Siru.Client.Transport;

/// <summary>Tells the failures that a retry can mend from the rest, and words the rest for users.</summary>
internal static class Failures
{
    public static bool IsTransient(Exception? failure) => IsOutage(failure) || IsBusy(failure);

    /// <summary>Whether the server is away, as opposed to there and saying no.</summary>
    public static bool IsOutage(Exception? failure) => failure switch
    {
        TimeoutRejectedException or BrokenCircuitException => true,
        RpcException { Status.DebugException: { } cause } => IsBrokenConnection(cause),
        RpcException rpc => rpc.StatusCode == StatusCode.Unavailable,
        _ => false,
    };

    public static SiruException Explain(Exception failure, Uri address) => failure switch
    {
        BrokenCircuitException { InnerException: { } cause } => Explain(cause, address),
        RpcException rpc => Explain(rpc, address),
        _ => new ServerUnreachableException(address, "it does not answer.", failure),
    };

    private static SiruException Explain(RpcException failure, Uri address) => failure.StatusCode switch
    {
        _ when failure.Status.DebugException is HttpRequestException or IOException =>
            new ServerUnreachableException(address, Reason(failure.Status.DebugException), failure),
        _ when IsTransient(failure) => new ServerUnreachableException(address, failure.Status.Detail, failure),
        StatusCode.Unauthenticated or StatusCode.PermissionDenied or StatusCode.Unimplemented =>
            new ServerUnreachableException(address, failure.Status.Detail, failure),
        StatusCode.InvalidArgument => new InvalidRequestException(failure.Status.Detail, Violations(failure), failure),
        StatusCode.ResourceExhausted => new InvalidRequestException(
            $"{failure.Status.Detail} The limit for a request is {Channels.RequestMegabytes} MB.", [], failure),
        _ => new SiruException(failure.Status.Detail, failure),
    };

    // A full server says when to come back. A message that is too large has the same code, and no such advice.
    private static bool IsBusy(Exception? failure) =>
        failure is RpcException { StatusCode: StatusCode.ResourceExhausted } rpc
        && rpc.GetRpcStatus()?.GetDetail<RetryInfo>() is not null;

    private static bool IsBrokenConnection(Exception cause) =>
        cause is HttpRequestException or IOException && cause.InnerException is not AuthenticationException;

    private static string Reason(Exception cause) => cause switch
    {
        HttpRequestException { HttpRequestError: HttpRequestError.SecureConnectionError } =>
            $"no secure connection could be made. {cause.GetBaseException().Message}",
        HttpRequestException { HttpRequestError: HttpRequestError.ConnectionError or HttpRequestError.NameResolutionError } =>
            $"{cause.GetBaseException().Message.TrimEnd('.')}.",
        _ => "the connection broke. Is it a Siru server, and is http or https right for it?",
    };

    private static FieldViolation[] Violations(RpcException failure) =>
        failure.GetRpcStatus()?.GetDetail<BadRequest>() is { } details
            ? [.. details.FieldViolations.Select(violation => new FieldViolation(violation.Field, violation.Description))]
            : [];
}
