using System.Buffers;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Core.Features;
using Microsoft.AspNetCore.Server.Kestrel.Https;

namespace Siru.Server.Hosting;

/// <summary>The one port, which takes gRPC over HTTP/2 and browsers' gRPC-Web over HTTP/1.1, in clear or over TLS.</summary>
internal static class Listener
{
    public static void Configure(KestrelServerOptions kestrel, ServerOptions options)
    {
        kestrel.AddServerHeader = false;
        kestrel.AllowAlternateSchemes = true;
        kestrel.Limits.Http2.MaxStreamsPerConnection = options.MaxCalls + 100;

        // A paused viewer reads nothing for as long as it likes. Pings, not a least rate, find the clients that are gone.
        kestrel.Limits.MinResponseDataRate = null;
        kestrel.Limits.Http2.KeepAlivePingDelay = TimeSpan.FromMinutes(1);
        kestrel.Limits.Http2.KeepAlivePingTimeout = TimeSpan.FromMinutes(1);

        // Room for a few chunks, so that the next is computed while the last is sent.
        kestrel.Limits.MaxResponseBufferSize = 256 << 10;
        kestrel.Listen(options.Listen, endpoint =>
        {
            endpoint.Protocols = options.IsEmbedded ? HttpProtocols.Http2 : HttpProtocols.Http1AndHttp2;
            if (options.Certificates is { } certificates)
            {
                UseTls(endpoint, certificates);
            }
            else if (!options.IsEmbedded)
            {
                endpoint.Use(next => connection => ChooseProtocolAsync(connection, next));
            }
        });
    }

    private static void UseTls(ListenOptions endpoint, X509Certificate2Collection certificates) =>
        endpoint.UseHttps(
            new HttpsConnectionAdapterOptions { ServerCertificate = certificates[0], ServerCertificateChain = certificates });

    // Kestrel chooses between HTTP/1.1 and HTTP/2 by what TLS negotiated, and in clear always takes HTTP/1.1. The first bytes
    // tell as well, since HTTP/2 opens with "PRI"; so a connection that does is presented as having negotiated it.
    private static async Task ChooseProtocolAsync(ConnectionContext connection, ConnectionDelegate next)
    {
        var input = connection.Transport.Input;
        using (var patience = new CancellationTokenSource(TimeSpan.FromSeconds(30)))
        {
            try
            {
                var opening = (await input.ReadAtLeastAsync(3, patience.Token)).Buffer;
                if (new SequenceReader<byte>(opening).IsNext("PRI"u8))
                {
                    connection.Features.Set<ITlsConnectionFeature>(NegotiatedHttp2.Instance);
                    connection.Features.Set<ITlsApplicationProtocolFeature>(NegotiatedHttp2.Instance);
                }

                input.AdvanceTo(opening.Start);
            }
            catch (Exception failure) when (failure is OperationCanceledException or IOException)
            {
                return;
            }
        }

        await next(connection);
    }

    private sealed class NegotiatedHttp2 : ITlsConnectionFeature, ITlsApplicationProtocolFeature
    {
        public static readonly NegotiatedHttp2 Instance = new();

        public ReadOnlyMemory<byte> ApplicationProtocol { get; } = "h2"u8.ToArray();

        public X509Certificate2? ClientCertificate { get; set; }

        public Task<X509Certificate2?> GetClientCertificateAsync(CancellationToken cancellationToken) =>
            Task.FromResult(ClientCertificate);
    }
}
