using System.Diagnostics;
using Google.Rpc;
using Grpc.Core;
using Siru.V1;
using static Siru.Server.Tests.Examples;
using static Siru.Server.Tests.TestServer;

namespace Siru.Server.Tests.Solving;

public sealed class SimulateTests
{
    private const string Sawtooth = "x' = 1\nx(0) = 0\nwhen x > 1: x = 0";

    [Fact]
    public async Task Simulate_SmallestCall_GivesHeaderChunksAndSummary()
    {
        await using var server = await StartAsync();
        var messages = await server.SimulateAsync(
            new() { Model = new() { Name = "lorenz" }, EndTime = 10, SampleInterval = 0.01 });

        Assert.Equal(["t", "x", "y", "z"], messages[0].Header.Columns);
        Assert.Equal(4 * 1001, messages.Values().Length);
        Assert.Equal(10, messages.Values()[^4]);
        Assert.Equal((RunOutcome.Completed, 1001), (messages[^1].Summary.Outcome, messages[^1].Summary.SampleCount));
        Assert.True(messages[^1].Summary.StepCount > 0);
    }

    [Theory]
    [InlineData("", null, null, 0, 10, 0.01)]
    [InlineData("", null, 300.0, 0, 300, 0.2)]
    [InlineData("", 50.0, null, 50, 60, 0.01)]
    [InlineData("", null, 0.0, 0, 0, 0.01)]
    [InlineData("time 1 to 3 every 0.5", null, null, 1, 3, 0.5)]
    public async Task Simulate_SpanLeftOut_TakesDefaults(
        string line, double? from, double? to, double start, double end, double interval)
    {
        await using var server = await StartAsync();
        var request = new SimulateRequest { Model = new() { Text = $"{Decay}\n{line}" } };
        if (from is not null)
        {
            request.StartTime = from.Value;
        }

        if (to is not null)
        {
            request.EndTime = to.Value;
        }

        var header = (await server.SimulateAsync(request))[0].Header;

        Assert.Equal((start, end, interval), (header.StartTime, header.EndTime, header.SampleInterval));
    }

    [Fact]
    public async Task Simulate_PresetAndValues_AppliesValuesLast()
    {
        await using var server = await StartAsync();
        var request = Run($"{Decay}\npreset \"Quick one\": k = 3, x = 5", 1, 1);
        (request.Preset, request.Values["x"]) = ("quick-one", 2);

        AssertNear([0, 2, 1, 2 * Math.Exp(-3)], (await server.SimulateAsync(request)).Values());
    }

    [Fact]
    public async Task Simulate_LongRun_ComesInSmallConsecutiveChunks()
    {
        await using var server = await StartAsync();
        var next = 0L;
        var messages = await server.SimulateAsync(Run(Decay, 1, 1e-6));
        foreach (var chunk in messages.Select(message => message.Chunk).OfType<SampleChunk>())
        {
            Assert.Equal(next, chunk.FirstSample);
            Assert.InRange(chunk.CalculateSize(), 16, 100_000);
            next += chunk.Values.Count / 2;
        }

        Assert.Equal(1_000_001, next);
    }

    [Fact]
    public async Task Simulate_FromAnIndex_GivesExactlyTheRest()
    {
        await using var server = await StartAsync();
        var request = Run(Sawtooth, 20.5, 0.001);
        var whole = await server.SimulateAsync(request);
        (request.FirstSample, request.FirstEvent) = (12_345, 13);

        var rest = await server.SimulateAsync(request);

        Assert.Equal(whole.Values()[(2 * 12_345)..], rest.Values());
        Assert.Equal(whole.Events()[13..], rest.Events());
        Assert.Equal(whole[^1], rest[^1]);
    }

    [Fact]
    public async Task Simulate_ModelWithEvents_StreamsThem()
    {
        await using var server = await StartAsync();
        var messages = await server.SimulateAsync(Run(Sawtooth, 3.5, 3.5));

        AssertNear([1, 2, 3], messages.Events().Select(fired => fired.Time));
        Assert.All(messages.Events(), fired => Assert.Equal([0], fired.State));
        Assert.Equal(3, messages[^1].Summary.EventCount);
    }

    [Fact]
    public async Task Simulate_BlowUp_KeepsTheSamplesAndSaysWhy()
    {
        await using var server = await StartAsync();
        var messages = await server.SimulateAsync(Run("growth' = growth^2\ngrowth(0) = 1", 2, 0.6));

        Assert.Equal(4, messages.Values().Length);
        Assert.Equal(RunOutcome.BlowUp, messages[^1].Summary.Outcome);
        Assert.Contains("growth", messages[^1].Summary.Message);
    }

    [Fact]
    public async Task Simulate_Paced_SendsTheSameSamplesNoSoonerThanDue()
    {
        await using var server = await StartAsync();
        var request = Run(Decay, 3, 0.01);
        var unpaced = await server.SimulateAsync(request);
        request.Pace = 10;

        var began = Stopwatch.GetTimestamp();
        var paced = await server.SimulateAsync(request);

        Assert.True(Stopwatch.GetElapsedTime(began).TotalSeconds >= 0.3);
        Assert.Equal(unpaced.Values(), paced.Values());
    }

    [Fact]
    public async Task Simulate_StalledReaders_HoldNoThreadAndStopTheSolver()
    {
        await using var server = await StartAsync(new() { ComputeThreads = 1 });
        using var first = server.Stub.Simulate(EndlessRun(), cancellationToken: Cancellation);
        using var second = server.Stub.Simulate(EndlessRun(), cancellationToken: Cancellation);
        await Task.WhenAll(first.ResponseStream.MoveNext(Cancellation), second.ResponseStream.MoveNext(Cancellation));

        // Without backpressure the endless runs, which share the one thread with it, would send about as much as this one.
        var summary = (await server.SimulateAsync(Run(Decay, 3, 1e-6)))[^1].Summary;

        Assert.InRange(server.SamplesSent - summary.SampleCount, 1, 200_000);
    }

    [Fact]
    public async Task Simulate_Cancelled_StopsOnTheServer()
    {
        await using var server = await StartAsync();
        using var cancel = new CancellationTokenSource();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(async () =>
        {
            await foreach (var message in server.Client.SimulateAsync(EndlessRun(), cancel.Token))
            {
                await cancel.CancelAsync();
            }
        });

        await server.CallEndedAsync();
    }

    [Fact]
    public async Task Simulate_DeadlinePassesWithNothingToSend_StopsOnTheServer()
    {
        await using var server = await StartAsync();
        await server.SimulateAsync(Run(Decay, 1, 1));
        await server.CallEndedAsync();
        var request = EndlessRun();
        request.FirstSample = Limits.SkippedSamples;

        using var call = server.Stub.Simulate(request, deadline: DateTime.UtcNow.AddSeconds(2), cancellationToken: Cancellation);

        await Assert.ThrowsAsync<RpcException>(
            async () => await call.ResponseStream.ReadAllAsync(Cancellation).CountAsync(Cancellation));
        await server.CallEndedAsync();
    }

    [Theory]
    [InlineData("{}", "model", "name")]
    [InlineData("{ 'model': { 'name': 'lorentz' } }", "model.name", "'lorenz'")]
    [InlineData("{ 'model': { 'text': 'dx/dt = -y' } }", "model.text", "line 1, column 10")]
    [InlineData("{ 'model': { 'text': 'dx/dt = 1', 'format': 99 } }", "model.format", "99")]
    [InlineData("{ MODEL, 'preset': 'calm' }", "preset", "Chaos")]
    [InlineData("{ MODEL, 'values': { 'rh': 1 } }", "values", "'rho'")]
    [InlineData("{ MODEL, 'values': { 'rho': 'NaN' } }", "values", "rho")]
    [InlineData("{ MODEL, 'outputs': ['speed'] }", "outputs", "speed")]
    [InlineData("{ MODEL, 'start_time': 'Infinity' }", "start_time", "finite")]
    [InlineData("{ MODEL, 'end_time': 'NaN' }", "end_time", "number")]
    [InlineData("{ MODEL, 'sample_interval': 0 }", "sample_interval", "")]
    [InlineData("{ MODEL, 'sample_interval': -1 }", "sample_interval", "")]
    [InlineData("{ MODEL, 'solver': { 'method': 99 } }", "solver.method", "method")]
    [InlineData("{ MODEL, 'solver': { 'method': 'SOLVER_METHOD_RK4', 'step': 0 } }", "solver.step", "")]
    [InlineData("{ MODEL, 'solver': { 'relative_tolerance': -1 } }", "solver.relative_tolerance", "")]
    [InlineData("{ MODEL, 'solver': { 'absolute_tolerance': 'NaN' } }", "solver.absolute_tolerance", "")]
    [InlineData("{ MODEL, 'first_sample': -1 }", "first_sample", "limit")]
    [InlineData("{ MODEL, 'pace': -1 }", "pace", "positive")]
    public async Task Simulate_BadRequest_NamesTheField(string json, string field, string words)
    {
        await using var server = await StartAsync();
        var request = SimulateRequest.Parser.ParseJson(json.Replace("MODEL", "'model': { 'name': 'lorenz' }").Replace('\'', '"'));
        using var call = server.Stub.Simulate(request, cancellationToken: Cancellation);

        var error = await Assert.ThrowsAsync<RpcException>(() => call.ResponseStream.MoveNext(Cancellation));

        Assert.Equal(StatusCode.InvalidArgument, error.StatusCode);
        Assert.StartsWith($"{field}: ", error.Status.Detail);
        Assert.Contains(words, error.Status.Detail);
        Assert.Equal(field, error.GetRpcStatus()!.GetDetail<BadRequest>().FieldViolations[0].Field);
    }
}
