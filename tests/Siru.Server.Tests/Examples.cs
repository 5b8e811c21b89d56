using Siru.V1;

namespace Siru.Server.Tests;

/// <summary>Requests that many tests start from, and the numbers in their answers.</summary>
internal static class Examples
{
    public const string Decay = "param k = 1\nx' = -k x\nx(0) = 1";

    public static SimulateRequest Run(string text, double end, double interval) =>
        new() { Model = new() { Text = text }, EndTime = end, SampleInterval = interval };

    public static SimulateRequest EndlessRun() =>
        new() { Model = new() { Name = "lorenz" }, EndTime = double.PositiveInfinity, SampleInterval = 0.01 };

    public static SweepRequest Sweep(string text, double end, params GridAxis[] axes) =>
        new() { Model = new() { Text = text }, EndTime = end, Grid = new() { Axes = { axes } } };

    public static GridAxis Axis(string name, double low, double high, int count) =>
        new() { Name = name, Low = low, High = high, Count = count };

    public static double[] Values(this IEnumerable<SimulateResponse> messages) =>
        [.. messages.SelectMany(message => message.Chunk?.Values ?? [])];

    public static double[] Values(this IEnumerable<SweepResponse> messages) =>
        [.. messages.SelectMany(message => message.Chunk?.Values ?? [])];

    public static SimulationEvent[] Events(this IEnumerable<SimulateResponse> messages) =>
        [.. messages.SelectMany(message => message.Events?.Events ?? [])];

    public static void AssertNear(double[] expected, IEnumerable<double> actual) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) < 1e-5);
}
