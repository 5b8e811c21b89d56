using Google.Rpc;
using Grpc.Core;
using Grpc.Health.V1;
using Microsoft.Extensions.DependencyInjection;
using Siru.Client;
using Siru.Modeling;
using Siru.Server.Requests;
using Siru.V1;
using static Siru.Server.Tests.Examples;
using static Siru.Server.Tests.TestServer;

namespace Siru.Server.Tests.Hosting;

public sealed class LimitTests
{
    [Theory]
    [InlineData("length")]
    [InlineData("nesting")]
    [InlineData("expansion")]
    [InlineData("states")]
    public async Task Model_PastALimit_IsRefusedAndTheServerGoesOn(string limit)
    {
        await using var server = await StartAsync();
        var text = limit switch
        {
            "length" => $"{Decay}\n#{new string('-', ModelLimits.TextLength)}",
            "nesting" => $"x' = {new string('(', 100_000)}x{new string(')', 100_000)}",
            "expansion" => Lines(60, i => $"f{i + 1}(u) = f{i}(sin(u)) + f{i}(cos(u))") + "f0(u) = u\nx' = f60(x)",
            _ => Lines(ModelLimits.States + 1, i => $"x{i}' = 1"),
        };

        var error = await Assert.ThrowsAsync<InvalidRequestException>(() => server.SimulateAsync(Run(text, 1, 1)));

        Assert.Contains("limit", error.Message);
        Assert.Equal(4, (await server.SimulateAsync(Run(Decay, 1, 1))).Values().Length);
    }

    [Fact]
    public async Task Request_TooLarge_IsRefusedWithoutRetries()
    {
        await using var server = await StartAsync();
        var request = Run(new string('#', Limits.RequestBytes), 1, 1);
        using var call = server.Stub.Simulate(request, cancellationToken: Cancellation);

        var byServer = await Assert.ThrowsAsync<RpcException>(() => call.ResponseStream.MoveNext(Cancellation));
        var byClient = await Assert.ThrowsAsync<InvalidRequestException>(() => server.SimulateAsync(request));

        Assert.Equal(StatusCode.ResourceExhausted, byServer.StatusCode);
        Assert.Contains($"{Limits.RequestBytes >> 20} MB", byClient.Message);
    }

    [Fact]
    public async Task Error_ManyLongOnes_FitInTheTrailersOfAnyClient()
    {
        await using var server = await StartAsync();
        var text = Lines(90, i => $"x{i}' = {new string('ж', 500)}{i}");
        using var call = server.Stub.Simulate(Run(text, 1, 1), cancellationToken: Cancellation);

        var error = await Assert.ThrowsAsync<RpcException>(() => call.ResponseStream.MoveNext(Cancellation));

        var bytes = Uri.EscapeDataString(error.Status.Detail).Length + (error.GetRpcStatus()!.CalculateSize() * 4 / 3);
        Assert.InRange(bytes, 1, 7800);
        Assert.Contains("more errors", error.GetRpcStatus()!.GetDetail<BadRequest>().FieldViolations[^1].Description);
    }

    [Fact]
    public async Task Call_PastTheLimitOfConcurrentOnes_IsRefusedUntilOneEnds()
    {
        await using var server = await StartAsync(new() { MaxCalls = 1 });
        using var running = server.Stub.Simulate(EndlessRun(), cancellationToken: Cancellation);
        await running.ResponseHeadersAsync;

        var refusal = await Assert.ThrowsAsync<RpcException>(
            async () => await server.Stub.ListModelsAsync(new(), cancellationToken: Cancellation));
        var health = await new Health.HealthClient(server.Channel).CheckAsync(new(), cancellationToken: Cancellation);
        server.Client.ReachabilityChanged += (_, _) => running.Dispose();
        var retried = await server.Client.ListModelsAsync(Cancellation);

        Assert.Equal(StatusCode.ResourceExhausted, refusal.StatusCode);
        Assert.Contains("limit of 1 concurrent calls", refusal.Status.Detail);
        Assert.Equal(HealthCheckResponse.Types.ServingStatus.Serving, health.Status);
        Assert.NotEmpty(retried.Models);
    }

    [Fact]
    public async Task BulkWork_PastTheMemoryLimit_IsTurnedAway()
    {
        await using var server = await StartAsync(new() { MaxMemory = 1 });
        using var call = server.Stub.Sweep(Sweep(Decay, 1, Axis("k", 0, 1, 2)), cancellationToken: Cancellation);

        var error = await Assert.ThrowsAsync<RpcException>(() => call.ResponseStream.MoveNext(Cancellation));

        Assert.Equal(StatusCode.ResourceExhausted, error.StatusCode);
        Assert.Contains("memory limit", error.Status.Detail);
    }

    [Fact]
    public async Task Cache_ManyModels_StaysBoundedAndSharesARepeatedOne()
    {
        await using var server = await StartAsync();
        var cache = server.Server.Services.GetRequiredService<ModelCache>();
        var first = await cache.ResolveAsync(new ModelReference { Text = Decay }, [], Cancellation);
        Assert.Same(first, await cache.ResolveAsync(new ModelReference { Text = Decay }, [], Cancellation));

        for (var i = 0; i < 3 * Limits.CachedModels; i++)
        {
            await cache.ResolveAsync(new ModelReference { Text = $"x' = 0\nx(0) = {i}" }, [], Cancellation);
        }

        Assert.InRange(cache.Count, 1, Limits.CachedModels);
    }

    private static string Lines(int count, Func<int, string> line) =>
        string.Concat(Enumerable.Range(0, count).Select(i => $"{line(i)}\n"));
}
