using System.Net;

namespace Siru.Server;

/// <summary>The settings of a server. The defaults give a private one on a free loopback port.</summary>
public sealed record ServerOptions
{
    /// <summary>Where to listen. Port 0 takes a free one.</summary>
    public IPEndPoint Listen { get; init; } = new(IPAddress.Loopback, 0);
}
