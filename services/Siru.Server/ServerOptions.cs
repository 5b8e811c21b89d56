using System.Net;
using System.Security.Cryptography.X509Certificates;
using Microsoft.Extensions.Hosting;

namespace Siru.Server;

/// <summary>The settings of a server. The defaults give a quiet one on a free loopback port.</summary>
public sealed record ServerOptions
{
    /// <summary>Where to listen. Port 0 takes a free one.</summary>
    public IPEndPoint Listen { get; init; } = new(IPAddress.Loopback, 0);

    /// <summary>The most calls at once. Further ones are told to come back.</summary>
    public int MaxCalls { get; init; } = 2000;

    /// <summary>The number of threads for sweeps, fits and long runs.</summary>
    public int ComputeThreads { get; init; } = Environment.ProcessorCount;

    /// <summary>The size of the heap, in bytes, above which bulk work is turned away.</summary>
    public long MaxMemory { get; init; } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2;

    /// <summary>The bearer token that every call but a health check must carry.</summary>
    internal string? Token { get; init; }

    /// <summary>For TLS: the server's certificate with its key, then the rest of its chain.</summary>
    internal X509Certificate2Collection? Certificates { get; init; }

    /// <summary>The origins of the web pages that may call, or "*" for all.</summary>
    internal IReadOnlyList<string> AllowedOrigins { get; init; } = [];

    /// <summary>
    /// Whether only this process calls it. It then starts sooner, without gRPC-Web, reflection and health checks.
    /// </summary>
    public bool IsEmbedded { get; init; }

    /// <summary>Adds logging and telemetry.</summary>
    internal Action<IHostApplicationBuilder>? Observe { get; init; }
}
