using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Siru.Server;

/// <summary>A running gRPC host.</summary>
public sealed class SiruServer : IAsyncDisposable
{
    private readonly WebApplication _application;

    private SiruServer(WebApplication application) => _application = application;

    public Uri Address => new(_application.Urls.First());

    public static async Task<SiruServer> StartAsync(ServerOptions options)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(
            kestrel => kestrel.Listen(options.Listen, endpoint => endpoint.Protocols = HttpProtocols.Http2));
        builder.Services.AddSingleton(_ => new Compute.ComputeScheduler(Environment.ProcessorCount));
        builder.Services.AddSingleton<IHostLifetime, NoLifetime>().AddGrpc();
        var application = builder.Build();
        GrpcServices.Map(application);
        await application.StartAsync();
        return new SiruServer(application);
    }

    public ValueTask DisposeAsync() => _application.DisposeAsync();

    // The default lifetime would take over SIGTERM and Ctrl-C, which belong to the program around the server.
    private sealed class NoLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
