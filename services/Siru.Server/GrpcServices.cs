using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace Siru.Server;

/// <summary>The services of package siru.v1.</summary>
internal static class GrpcServices
{
    /// <summary>
    /// They hold no state. Left unregistered, each would be made for every call, by a factory that is slow to compile.
    /// </summary>
    public static void Add(IServiceCollection services) => services
        .AddSingleton<Solving.SolverEndpoint>()
        .AddSingleton<Forecasting.ForecastEndpoint>()
        .AddSingleton<Analysis.AnalysisEndpoint>()
        .AddSingleton<Bifurcations.BifurcationEndpoint>()
        .AddSingleton<Orbits.OrbitEndpoint>()
        .AddSingleton<Fitting.FitEndpoint>();

    public static void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGrpcService<Solving.SolverEndpoint>();
        routes.MapGrpcService<Forecasting.ForecastEndpoint>();
        routes.MapGrpcService<Analysis.AnalysisEndpoint>();
        routes.MapGrpcService<Bifurcations.BifurcationEndpoint>();
        routes.MapGrpcService<Orbits.OrbitEndpoint>();
        routes.MapGrpcService<Fitting.FitEndpoint>();
    }
}
