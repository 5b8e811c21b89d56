using System.Text;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Google.Rpc;
using Grpc.Core;
using Status = Grpc.Core.Status;

namespace Siru.Server.Hosting;

/// <summary>The errors that clients see.</summary>
internal static class Statuses
{
    // An error travels in trailers, and gRPC's C core drops a response whose trailers pass 8 kB.
    private const int MessageBytes = 700;
    private const int ViolationBytes = 3000;

    public static RpcException Unauthenticated() =>
        new(new Status(StatusCode.Unauthenticated, "The server's bearer token is missing or wrong."));

    public static RpcException Stopping() => new(new Status(StatusCode.Unavailable, "The server is shutting down."));

    /// <summary>A refusal that is worth a retry, as its RetryInfo says.</summary>
    public static RpcException Busy(string message) =>
        WithDetail(Code.ResourceExhausted, message, new RetryInfo { RetryDelay = new Duration { Seconds = 1 } });

    public static RpcException InvalidArgument(IReadOnlyList<(string Field, string Description)> violations)
    {
        var details = new BadRequest();
        foreach (var (field, description) in violations)
        {
            var left = violations.Count - details.FieldViolations.Count;
            var isLast = left > 1 && details.CalculateSize() > ViolationBytes - MessageBytes;
            var text = isLast ? $"There are {left} more errors." : Shorten(description);
            details.FieldViolations.Add(new BadRequest.Types.FieldViolation { Field = field, Description = text });
            if (isLast)
            {
                break;
            }
        }

        var lines = details.FieldViolations.Select(violation => $"{violation.Field}: {violation.Description}");
        return WithDetail(Code.InvalidArgument, Shorten(string.Join('\n', lines)), details);
    }

    private static RpcException WithDetail(Code code, string message, IMessage detail) =>
        new Google.Rpc.Status { Code = (int)code, Message = message, Details = { Any.Pack(detail) } }.ToRpcException();

    private static string Shorten(string text)
    {
        Encoding.UTF8.GetEncoder().Convert(text, stackalloc byte[MessageBytes], flush: true, out var fitting, out _, out _);
        return fitting == text.Length ? text : $"{text[..fitting]}...";
    }
}
