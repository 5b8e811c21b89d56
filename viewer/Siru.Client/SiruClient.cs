using Grpc.Net.Client;
using Siru.Client.Transport;

namespace Siru.Client;

/// <summary>
/// A connection to a Siru server, safe to share between threads. Calls ride out a server's short absence, and fail with a
/// <see cref="SiruException"/>. Each service's calls are in a file of their own.
/// </summary>
public sealed partial class SiruClient : IDisposable
{
    private readonly GrpcChannel _channel;
    private readonly ResilientCaller _caller;
    private readonly int _sweepCalls;
    private bool _isReachable = true;

    /// <summary>Prepares a client. It connects at the first call.</summary>
    /// <param name="address">The server, such as <c>http://127.0.0.1:5080</c>.</param>
    /// <param name="options">A token, trusted certificates and times to wait.</param>
    public SiruClient(Uri address, SiruClientOptions? options = null)
    {
        options ??= new SiruClientOptions();
        (Address, _sweepCalls) = (address, options.SweepCalls);
        _channel = Channels.Open(address, options);
        _caller = new ResilientCaller(address, options, SetReachable);
    }

    /// <summary>Raised, on any thread, with false when calls start waiting for the server and true when it is back.</summary>
    public event EventHandler<bool>? ReachabilityChanged;

    /// <summary>The server's address.</summary>
    public Uri Address { get; }

    /// <summary>Ends all calls and closes the connection.</summary>
    public void Dispose() => _channel.Dispose();

    private void SetReachable(bool reachable)
    {
        if (Interlocked.Exchange(ref _isReachable, reachable) != reachable)
        {
            ReachabilityChanged?.Invoke(this, reachable);
        }
    }
}
