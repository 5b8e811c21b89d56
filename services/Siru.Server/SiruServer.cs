using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Siru.Server.Compute;
using Siru.Server.Hosting;
using Siru.Server.Requests;

namespace Siru.Server;

/// <summary>A running gRPC host. Disposing of it ends its calls with UNAVAILABLE, which clients resume from.</summary>
public sealed class SiruServer : IAsyncDisposable
{
    // For the last statuses to reach their clients. Only a client that has stopped reading uses all of it.
    private static readonly TimeSpan Farewell = TimeSpan.FromSeconds(1);

    private readonly WebApplication _application;

    private SiruServer(WebApplication application)
    {
        _application = application;
        Address = new Uri(application.Urls.First());
    }

    public Uri Address { get; }

    internal IServiceProvider Services => _application.Services;

    internal ILogger Logger => _application.Logger;

    /// <summary>Whether the catalogue has a model of this name.</summary>
    public static bool HasModel(string name) => Modeling.Catalogue.Names.Contains(name);

    /// <exception cref="IOException">The address is taken.</exception>
    public static async Task<SiruServer> StartAsync(ServerOptions options)
    {
        var application = Build(options);
        try
        {
            await application.StartAsync();
            return new SiruServer(application);
        }
        catch
        {
            await application.DisposeAsync();
            throw;
        }
    }

    /// <summary>Turns health to not serving, refuses new calls, and waits a while for the running ones.</summary>
    public Task DrainAsync(TimeSpan patience)
    {
        PublicEndpoints.ReportNotServing(Services);
        return Services.GetRequiredService<Admission>().DrainAsync(patience);
    }

    public async ValueTask DisposeAsync()
    {
        await Services.GetRequiredService<Admission>().EndCallsAsync();
        using var farewell = new CancellationTokenSource(Farewell);
        await _application.StopAsync(farewell.Token);
        await _application.DisposeAsync();
    }

    // The empty builder reads no settings file and no ASPNETCORE_ variable: whatever lies about, the options alone count.
    private static WebApplication Build(ServerOptions options)
    {
        var builder = WebApplication.CreateEmptyBuilder(
            new WebApplicationOptions { ApplicationName = "Siru.Server", ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => Listener.Configure(kestrel, options));
        builder.Services
            .AddSingleton<IHostLifetime, NoLifetime>()
            .AddSingleton(options)
            .AddSingleton<Admission>()
            .AddSingleton<CallInterceptor>()
            .AddSingleton<ComputeScheduler>()
            .AddSingleton<ModelCache>()
            .AddSingleton<ServerMetrics>()
            .AddGrpc(grpc =>
            {
                grpc.MaxReceiveMessageSize = Limits.RequestBytes;
                grpc.Interceptors.Add<CallInterceptor>();
            });
        GrpcServices.Add(builder.Services);
        options.Observe?.Invoke(builder);
        if (!options.IsEmbedded)
        {
            PublicEndpoints.Add(builder.Services);
        }

        var application = builder.Build();
        if (!options.IsEmbedded)
        {
            PublicEndpoints.Map(application, options);
        }

        application.Use(application.Services.GetRequiredService<Admission>().AdmitAsync);
        GrpcServices.Map(application);
        return application;
    }

    // The default lifetime would take over SIGTERM and Ctrl-C, which belong to the program around the server.
    private sealed class NoLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
