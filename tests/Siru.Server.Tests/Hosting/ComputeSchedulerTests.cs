using Siru.Server.Compute;
using Siru.Testing;
using static Siru.Server.Tests.TestServer;

namespace Siru.Server.Tests.Hosting;

public sealed class ComputeSchedulerTests
{
    [Fact]
    public async Task Slice_BehindOneThatDoesNotEnd_StillRuns()
    {
        using var scheduler = new ComputeScheduler(new ServerOptions { ComputeThreads = 1 });
        using var released = new ManualResetEventSlim();
        var stuck = scheduler.RunAsync(_ => released.Wait(ChildProcess.Patience), Cancellation);

        var isOnThePool = await scheduler.RunAsync(_ => Thread.CurrentThread.IsThreadPoolThread, Cancellation);
        released.Set();

        Assert.False(isOnThePool);
        Assert.True(await stuck);
    }

    [Fact]
    public async Task ParallelLoops_MoreThanThereAreThreads_AllFinish()
    {
        using var scheduler = new ComputeScheduler(new ServerOptions { ComputeThreads = 2 });
        var sum = 0;

        await Task.WhenAll(Enumerable.Range(0, 100).Select(
            _ => scheduler.RunAsync(
                parallel => Parallel.For(0, 100, parallel, _ => Interlocked.Increment(ref sum)), Cancellation)));

        Assert.Equal(10_000, sum);
    }
}
