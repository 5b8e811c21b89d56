using Grpc.Core;
using Microsoft.Extensions.Logging;

namespace Siru.Server.Hosting;

/// <summary>All that the server logs. A model's text and a user's data are never part of it.</summary>
internal static partial class Log
{
    [LoggerMessage(1, LogLevel.Information, "Listening on {Address}")]
    public static partial void Listening(this ILogger logger, string address);

    [LoggerMessage(2, LogLevel.Warning, "Listening beyond loopback without {Missing}: {Consequence}.")]
    public static partial void Exposed(this ILogger logger, string missing, string consequence);

    [LoggerMessage(3, LogLevel.Information, "Draining: new calls are refused, and running ones have {Seconds} s to end")]
    public static partial void Draining(this ILogger logger, double seconds);

    [LoggerMessage(4, LogLevel.Information, "{Method} from {Peer} ended {Status} after {Milliseconds:0.0} ms")]
    public static partial void CallEnded(this ILogger logger, string method, string peer, StatusCode status, double milliseconds);

    [LoggerMessage(5, LogLevel.Error, "{Method} failed")]
    public static partial void CallFailed(this ILogger logger, string method, Exception? failure);
}
