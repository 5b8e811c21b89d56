using System.CommandLine;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Siru.Client;
using Siru.Server;

namespace Siru.Cli;

/// <summary>A command's way to the solver: the server that --server names, or else one inside this process.</summary>
internal sealed class Connection : IDisposable
{
    private static readonly Option<string> Server = new("--server")
    {
        Description = "The server to use, such as http://127.0.0.1:5080. By default one is started inside this process.",
        HelpName = "URL",
        Recursive = true,
    };

    private static readonly Option<string> Authority = new("--ca-certificate")
    {
        Description = "A PEM certificate to trust for an https server, in place of the system's.",
        HelpName = "FILE",
        Recursive = true,
    };

    // It lasts as long as the process. It holds nothing that needs an orderly stop, which would only delay the exit.
    private static readonly Lazy<Task<SiruServer>> Embedded = new(() => SiruServer.StartAsync(new() { IsEmbedded = true }));

    private Connection(SiruClient client) => Client = client;

    public SiruClient Client { get; }

    public static void AddOptionsTo(RootCommand root)
    {
        root.Add(Server);
        root.Add(BearerToken.Option);
        root.Add(Authority);
    }

    public static Connection Open(ParseResult parsed, SiruClientOptions? options = null)
    {
        options ??= new SiruClientOptions();
        if (parsed.GetValue(Server) is { } server)
        {
            options = options with
            {
                Token = BearerToken.Of(parsed),
                TrustedCertificates = ReadCertificates(parsed.GetValue(Authority)),
            };
            return new Connection(new SiruClient(ParseAddress(server), options));
        }

        return new Connection(new SiruClient(Embedded.Value.GetAwaiter().GetResult().Address, options with { SweepCalls = 1 }));
    }

    public void Dispose() => Client.Dispose();

    private static Uri ParseAddress(string text) =>
        Uri.TryCreate(text.Contains("://", StringComparison.Ordinal) ? text : $"http://{text}", UriKind.Absolute, out var address)
        && address is { Scheme: "http" or "https", PathAndQuery: "/" }
            ? address
            : throw new BadInputException($"--server: '{text}' is not an address such as http://127.0.0.1:5080.");

    private static X509Certificate2Collection? ReadCertificates(string? path)
    {
        if (path is null)
        {
            return null;
        }

        var certificates = new X509Certificate2Collection();
        try
        {
            certificates.ImportFromPemFile(path);
        }
        catch (CryptographicException failure)
        {
            throw new BadInputException($"--ca-certificate: {path}: {failure.Message}", failure);
        }

        return certificates.Count > 0
            ? certificates
            : throw new BadInputException($"--ca-certificate: {path} holds no PEM certificate.");
    }
}
