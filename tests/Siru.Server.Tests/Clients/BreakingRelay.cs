using System.Net;
using System.Net.Sockets;

namespace Siru.Server.Tests.Clients;

/// <summary>Stands between a client and a test's server, and cuts each connection after so many bytes of the answer.</summary>
internal sealed class BreakingRelay : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource _stop = new();
    private int _connections;

    public BreakingRelay(Uri server, int bytes)
    {
        _listener.Start();
        Address = new Uri($"http://{_listener.LocalEndpoint}");
        _ = AcceptAsync(server.Port, bytes, _stop.Token);
    }

    public Uri Address { get; }

    public int Connections => _connections;

    public void Dispose()
    {
        _stop.Cancel();
        _listener.Dispose();
        _stop.Dispose();
    }

    private async Task AcceptAsync(int port, int bytes, CancellationToken stop)
    {
        while (true)
        {
            _ = RelayAsync(await _listener.AcceptTcpClientAsync(stop), port, bytes, stop);
            Interlocked.Increment(ref _connections);
        }
    }

    private static async Task RelayAsync(TcpClient accepted, int port, int bytes, CancellationToken stop)
    {
        using var client = accepted;
        using var server = new TcpClient { NoDelay = true };
        client.NoDelay = true;
        await server.ConnectAsync(IPAddress.Loopback, port, stop);
        _ = client.GetStream().CopyToAsync(server.GetStream(), stop);
        var buffer = new byte[1 << 16];
        while (bytes > 0
            && await server.GetStream().ReadAsync(buffer.AsMemory(0, Math.Min(bytes, buffer.Length)), stop) is > 0 and var read)
        {
            await client.GetStream().WriteAsync(buffer.AsMemory(0, read), stop);
            bytes -= read;
        }
    }
}
