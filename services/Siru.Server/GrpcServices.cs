using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;

namespace Siru.Server;

/// <summary>The services of package siru.v1.</summary>
internal static class GrpcServices
{
    public static void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGrpcService<Solving.SolverEndpoint>();
        routes.MapGrpcService<Forecasting.ForecastEndpoint>();
        routes.MapGrpcService<Analysis.AnalysisEndpoint>();
        routes.MapGrpcService<Fitting.FitEndpoint>();
    }
}
