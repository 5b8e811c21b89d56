using Grpc.AspNetCore.Server;
using Grpc.HealthCheck;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using static Grpc.Health.V1.HealthCheckResponse.Types;

namespace Siru.Server.Hosting;

/// <summary>What other programs expect of a gRPC server: health checks, reflection, and gRPC-Web for browsers.</summary>
internal static class PublicEndpoints
{
    public static void Add(IServiceCollection services) =>
        services.AddSingleton<HealthServiceImpl>().AddCors().AddGrpcReflection();

    public static void Map(WebApplication application, ServerOptions options)
    {
        application.UseCors(policy => policy
            .WithOrigins([.. options.AllowedOrigins])
            .WithMethods("POST")
            .AllowAnyHeader()
            .WithExposedHeaders("grpc-status", "grpc-message", "grpc-status-details-bin", "grpc-encoding", "grpc-accept-encoding")
            .SetPreflightMaxAge(TimeSpan.FromHours(1)));
        application.UseGrpcWeb(new GrpcWebOptions { DefaultEnabled = true });
        application.MapGrpcService<HealthServiceImpl>();
        application.MapGrpcReflectionService();
        application.Lifetime.ApplicationStarted.Register(() => Report(application.Services, ServingStatus.Serving));
    }

    public static void ReportNotServing(IServiceProvider services) => Report(services, ServingStatus.NotServing);

    private static void Report(IServiceProvider services, ServingStatus status)
    {
        var names = services.GetRequiredService<EndpointDataSource>().Endpoints
            .Select(endpoint => endpoint.Metadata.GetMetadata<GrpcMethodMetadata>()?.Method.ServiceName)
            .OfType<string>();
        foreach (var name in names.Append("").Distinct())
        {
            services.GetService<HealthServiceImpl>()?.SetStatus(name, status);
        }
    }
}
