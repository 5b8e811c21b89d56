using System.CommandLine;
using System.CommandLine.Parsing;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.Extensions.Logging;
using Siru.Server.Hosting;

namespace Siru.Server;

/// <summary>The command line of a server, for <c>siru serve</c> and for this assembly run alone.</summary>
public sealed class ServeCommand
{
    internal const int DefaultPort = 5080;

    private readonly Option<IPEndPoint> _listen = new("--listen")
    {
        Description = "Where to listen. 0.0.0.0 is every interface, and port 0 a free one.",
        HelpName = "IP:PORT",
        DefaultValueFactory = _ => new IPEndPoint(IPAddress.Loopback, DefaultPort),
        CustomParser = ParseEndpoint,
    };

    private readonly Option<string> _certificate = new("--tls-certificate")
    {
        Description = "Serves https with this PEM certificate and its chain.",
        HelpName = "FILE",
    };

    private readonly Option<string> _key = new("--tls-key")
    {
        Description = "The certificate's PEM key, if it is in a file of its own.",
        HelpName = "FILE",
    };

    private readonly Option<string[]> _origins = new("--allow-origin")
    {
        Description = "Lets web pages from an origin call by gRPC-Web; * lets all. May be repeated.",
        HelpName = "URL",
    };

    private readonly Option<LogLevel> _logLevel = new("--log-level")
    {
        Description = "The least level to log: debug, information, warning, error or none.",
        HelpName = "LEVEL",
        DefaultValueFactory = _ => LogLevel.Information,
    };

    private readonly Option<int?> _maxCalls = Count("--max-calls", 1, 1_000_000, "The most calls at once. By default 2000.");
    private readonly Option<int?> _threads = Count("--threads", 1, 1024, "Threads for bulk work. By default one a processor.");
    private readonly Option<int?> _drain = Count(
        "--drain", 0, 86_400, "Seconds that calls get to end after SIGTERM. By default 5.");

    private ServeCommand()
    {
    }

    /// <summary>Gives a command the server's options, and makes it serve until its cancellation token fires.</summary>
    public static T Configure<T>(T command)
        where T : Command
    {
        var serve = new ServeCommand();
        Option[] options =
        [
            serve._listen, serve._certificate, serve._key, serve._origins, serve._maxCalls, serve._threads, serve._drain,
            serve._logLevel,
        ];
        Array.ForEach(options, command.Add);
        command.SetAction(serve.ServeAsync);
        return command;
    }

    private async Task ServeAsync(ParseResult parsed, CancellationToken stop)
    {
        // A short call may have to compile a model. With spare threads at hand, the calls behind it do not wait for that.
        ThreadPool.SetMinThreads(Math.Max(16, 2 * Environment.ProcessorCount), 1);
        var options = Options(parsed);
        await using var server = await StartAsync(options);
        var address = server.Address.GetLeftPart(UriPartial.Authority);
        WarnIfExposed(server.Logger, options);
        server.Logger.Listening(address);
        Console.WriteLine(address);

        await Task.Delay(Timeout.Infinite, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        var patience = TimeSpan.FromSeconds(parsed.GetValue(_drain) ?? 5);
        var drained = server.DrainAsync(patience);
        server.Logger.Draining(patience.TotalSeconds);
        await drained;
    }

    private ServerOptions Options(ParseResult parsed)
    {
        var defaults = new ServerOptions();
        return new ServerOptions
        {
            Listen = parsed.GetRequiredValue(_listen),
            Token = BearerToken.Of(parsed),
            Certificates = ReadCertificates(parsed.GetValue(_certificate), parsed.GetValue(_key)),
            AllowedOrigins = [.. (parsed.GetValue(_origins) ?? []).Select(origin => origin.TrimEnd('/'))],
            MaxCalls = parsed.GetValue(_maxCalls) ?? defaults.MaxCalls,
            ComputeThreads = parsed.GetValue(_threads) ?? defaults.ComputeThreads,
            Observe = builder => Observability.Add(builder, parsed.GetValue(_logLevel)),
        };
    }

    private static async Task<SiruServer> StartAsync(ServerOptions options)
    {
        try
        {
            return await SiruServer.StartAsync(options);
        }
        catch (Exception failure) when (failure is IOException or SocketException or InvalidOperationException)
        {
            throw new SettingException(
                $"Cannot listen on {options.Listen}: {failure.GetBaseException().Message.TrimEnd('.')}.", failure);
        }
    }

    internal static void WarnIfExposed(ILogger logger, ServerOptions options)
    {
        var isExposed = !IPAddress.IsLoopback(options.Listen.Address);
        if (isExposed && options.Certificates is null)
        {
            logger.Exposed("TLS (--tls-certificate)", "models, data and any token cross the network in clear");
        }

        if (isExposed && options.Token is null)
        {
            logger.Exposed("a token (SIRU_TOKEN)", "anyone who can reach this port can use this machine's processors");
        }
    }

    private static X509Certificate2Collection? ReadCertificates(string? certificate, string? key)
    {
        if (certificate is null)
        {
            return key is null ? null : throw new SettingException("--tls-key needs --tls-certificate.");
        }

        try
        {
            var chain = new X509Certificate2Collection();
            chain.ImportFromPemFile(certificate);

            // Windows cannot serve with a key that exists in memory only, as one from PEM does; through PKCS #12 it can.
            using var own = X509Certificate2.CreateFromPemFile(certificate, key);
            chain[0] = X509CertificateLoader.LoadPkcs12(own.Export(X509ContentType.Pkcs12), password: null);
            return chain;
        }
        catch (Exception failure) when (
            failure is CryptographicException or ArgumentException or IOException or UnauthorizedAccessException)
        {
            throw new SettingException($"Cannot use {certificate} and {key ?? "its key"} for TLS: {failure.Message}", failure);
        }
    }

    private static IPEndPoint? ParseEndpoint(ArgumentResult result)
    {
        var given = result.Tokens[0].Value;
        var text = given.Replace("http://", "", StringComparison.Ordinal).TrimEnd('/')
            .Replace("localhost", "127.0.0.1", StringComparison.OrdinalIgnoreCase);
        if (text.TrimStart(':').All(char.IsAsciiDigit))
        {
            text = $"127.0.0.1:{text.TrimStart(':')}";
        }

        if (IPEndPoint.TryParse(text, out var endpoint) && text.EndsWith($":{endpoint.Port}", StringComparison.Ordinal))
        {
            return endpoint;
        }

        result.AddError($"--listen: '{given}' is not an IP address and a port, such as 127.0.0.1:{DefaultPort}.");
        return null;
    }

    private static Option<int?> Count(string name, int least, int most, string description) => new(name)
    {
        Description = description,
        HelpName = "N",
        CustomParser = result =>
        {
            if (!int.TryParse(result.Tokens[0].Value, out var count) || count < least || count > most)
            {
                result.AddError($"{name}: give a whole number from {least} to {most}.");
            }

            return count;
        },
    };
}
