using System.Security.Cryptography.X509Certificates;
using Grpc.Net.Client;

namespace Siru.Client.Transport;

internal static class Channels
{
    /// <summary>The server's limit. Known here, it spares sending what would be refused.</summary>
    public const int RequestMegabytes = 4;

    public static GrpcChannel Open(Uri address, SiruClientOptions options)
    {
        var handler = new SocketsHttpHandler
        {
            // A campus proxy in HTTP_PROXY can reach neither this machine's loopback nor a server that speaks HTTP/2 in clear.
            UseProxy = !address.IsLoopback && address.Scheme == Uri.UriSchemeHttps,
            UseCookies = false,
            EnableMultipleHttp2Connections = true,
            // A pulled cable closes no socket, and a long computation sends nothing: only pings tell the two apart.
            KeepAlivePingDelay = TimeSpan.FromSeconds(5),
            KeepAlivePingTimeout = TimeSpan.FromSeconds(10),
            KeepAlivePingPolicy = HttpKeepAlivePingPolicy.WithActiveRequests,
        };
        if (options.TrustedCertificates is { } trusted)
        {
            var policy = new X509ChainPolicy
            {
                TrustMode = X509ChainTrustMode.CustomRootTrust,
                RevocationMode = X509RevocationMode.NoCheck,
            };
            policy.CustomTrustStore.AddRange(trusted);
            handler.SslOptions.CertificateChainPolicy = policy;
        }

        // Given an HttpClient, the channel leaves out its own balancer, whose back-off would come on top of ours.
        var http = new HttpClient(handler) { Timeout = Timeout.InfiniteTimeSpan };
        return GrpcChannel.ForAddress(address, new GrpcChannelOptions
        {
            HttpClient = http,
            DisposeHttpClient = true,
            MaxSendMessageSize = RequestMegabytes << 20,
            MaxReceiveMessageSize = 64 << 20,
        });
    }
}
