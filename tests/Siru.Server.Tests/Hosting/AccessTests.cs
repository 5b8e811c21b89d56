using System.Net;
using Grpc.Core;
using Grpc.Health.V1;
using Grpc.Reflection.V1Alpha;
using Microsoft.Extensions.Logging;
using Siru.Client;
using static Siru.Server.Tests.TestServer;

namespace Siru.Server.Tests.Hosting;

public sealed class AccessTests
{
    [Theory]
    [InlineData(null)]
    [InlineData("open")]
    [InlineData("open sesame!")]
    public async Task Call_WithoutTheRightToken_IsRefusedAndNotRetried(string? token)
    {
        await using var server = await StartAsync(new() { Token = "open sesame" });
        using var client = new SiruClient(
            server.Server.Address, new() { Token = token, FirstContactRetryFor = TimeSpan.MaxValue });

        var error = await Assert.ThrowsAsync<ServerUnreachableException>(() => client.ListModelsAsync(Cancellation));

        Assert.Contains("token", error.Message);
    }

    [Fact]
    public async Task Health_WithoutTheToken_IsServingForEachService()
    {
        await using var server = await StartAsync(new() { Token = "open sesame" });
        foreach (var service in new[] { "", "siru.v1.SolverService" })
        {
            var health = await new Health.HealthClient(server.Channel).CheckAsync(
                new() { Service = service }, cancellationToken: Cancellation);
            Assert.Equal(HealthCheckResponse.Types.ServingStatus.Serving, health.Status);
        }
    }

    [Fact]
    public async Task Reflection_Asked_ListsTheSolver()
    {
        await using var server = await StartAsync();
        using var call = new ServerReflection.ServerReflectionClient(server.Channel).ServerReflectionInfo(
            cancellationToken: Cancellation);

        await call.RequestStream.WriteAsync(new() { ListServices = "" }, Cancellation);
        await call.ResponseStream.MoveNext(Cancellation);

        Assert.Contains(
            call.ResponseStream.Current.ListServicesResponse.Service, service => service.Name == "siru.v1.SolverService");
    }

    [Theory]
    [InlineData("https://lectures.example", true)]
    [InlineData("https://elsewhere.example", false)]
    public async Task Preflight_FromAnOrigin_IsAllowedOnlyIfListed(string origin, bool isAllowed)
    {
        await using var server = await StartAsync(new() { AllowedOrigins = ["https://lectures.example"], Token = "open sesame" });
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        using var request = new HttpRequestMessage(
            HttpMethod.Options, new Uri(server.Server.Address, "siru.v1.SolverService/Simulate"))
        {
            Headers =
            {
                { "Origin", origin },
                { "Access-Control-Request-Method", "POST" },
                { "Access-Control-Request-Headers", "x-grpc-web" },
            },
        };

        using var response = await http.SendAsync(request, Cancellation);

        Assert.Equal(HttpStatusCode.NoContent, response.StatusCode);
        Assert.Equal(isAllowed, response.Headers.Contains("Access-Control-Allow-Origin"));
    }

    [Theory]
    [InlineData("127.0.0.1:0", null, 0)]
    [InlineData("[::1]:0", null, 0)]
    [InlineData("0.0.0.0:0", null, 2)]
    [InlineData("0.0.0.0:0", "open sesame", 1)]
    public void Listening_BeyondLoopback_WarnsOfWhatIsMissing(string endpoint, string? token, int warnings)
    {
        var logger = new WarningCounter();

        ServeCommand.WarnIfExposed(logger, new ServerOptions { Listen = IPEndPoint.Parse(endpoint), Token = token });

        Assert.Equal(warnings, logger.Count);
    }

    private sealed class WarningCounter : ILogger
    {
        public int Count { get; private set; }

        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => logLevel == LogLevel.Warning;

        public void Log<T>(
            LogLevel logLevel, EventId eventId, T state, Exception? exception, Func<T, Exception?, string> formatter) =>
            Count++;
    }
}
