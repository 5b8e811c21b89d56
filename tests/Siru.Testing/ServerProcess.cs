using System.Net;
using System.Net.Sockets;

namespace Siru.Testing;

/// <summary><c>siru serve</c> in a process of its own, on loopback.</summary>
public sealed record ServerProcess(ChildProcess Child, Uri Address) : IDisposable
{
    public string Url => Address.GetLeftPart(UriPartial.Authority);

    /// <summary>Starts a server and waits until it listens. Port 0 takes a free one.</summary>
    public static async Task<ServerProcess> StartAsync(
        int port = 0, string[]? arguments = null, IReadOnlyDictionary<string, string?>? environment = null)
    {
        var child = SiruCommand.Start(["serve", "--listen", $"127.0.0.1:{port}", .. arguments ?? []], environment);
        try
        {
            return new ServerProcess(child, new Uri(await child.ReadLineAsync()));
        }
        catch
        {
            child.Dispose();
            throw;
        }
    }

    /// <summary>A loopback port that was free a moment ago, for a program that cannot choose its own.</summary>
    public static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    public void Dispose() => Child.Dispose();
}
