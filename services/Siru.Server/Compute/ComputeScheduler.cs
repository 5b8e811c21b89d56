using System.Collections.Concurrent;
using Grpc.Core;

namespace Siru.Server.Compute;

/// <summary>
/// Runs bulk work on a fixed set of threads of its own, so that the thread pool stays free for short calls. Work comes in
/// slices, served first come first served: long jobs take turns, and a job whose reader has stalled holds no thread.
/// </summary>
internal sealed class ComputeScheduler(int threadCount) : TaskScheduler, IDisposable
{
    // The size of a main thread's stack on Linux; other platforms' defaults are as small as 512 kB.
    private const int StackBytes = 8 << 20;

    [ThreadStatic]
    private static ComputeScheduler? t_owner;

    private readonly BlockingCollection<Task> _queue = [];
    private int _isStarted;

    public override int MaximumConcurrencyLevel => threadCount;

    /// <summary>Runs one slice. It should use the options it is given for any parallel loop, and heed their token.</summary>
    public Task<T> RunAsync<T>(Func<ParallelOptions, T> slice, CancellationToken cancellation) =>
        Task.Factory.StartNew(
            () => slice(OptionsFor(cancellation)),
            cancellation,
            TaskCreationOptions.RunContinuationsAsynchronously | TaskCreationOptions.HideScheduler,
            this);

    /// <summary>Runs a long job and sends what it yields. Each step is a slice; a null ends one with nothing to send.</summary>
    public async Task StreamAsync<T>(
        Func<ParallelOptions, IEnumerable<T?>> job, IServerStreamWriter<T> stream, CancellationToken cancellation)
        where T : class
    {
        using var steps = await RunAsync(parallel => job(parallel).GetEnumerator(), cancellation);
        while (await RunAsync(_ => steps.MoveNext(), cancellation))
        {
            if (steps.Current is { } message)
            {
                await stream.WriteAsync(message, CancellationToken.None);
            }
        }
    }

    public void Dispose() => _queue.CompleteAdding();

    protected override void QueueTask(Task task)
    {
        if (Interlocked.Exchange(ref _isStarted, 1) == 0)
        {
            for (var i = 0; i < threadCount; i++)
            {
                new Thread(Work, StackBytes) { IsBackground = true, Name = "Siru compute" }.UnsafeStart();
            }
        }

        _queue.Add(task);
    }

    // A parallel loop waits for its parts. Its thread must be allowed to run them itself, or all threads could end up waiting.
    protected override bool TryExecuteTaskInline(Task task, bool taskWasPreviouslyQueued) => t_owner == this && TryExecuteTask(task);

    protected override IEnumerable<Task> GetScheduledTasks() => _queue.ToArray();

    private ParallelOptions OptionsFor(CancellationToken cancellation) =>
        new() { TaskScheduler = this, MaxDegreeOfParallelism = threadCount, CancellationToken = cancellation };

    private void Work()
    {
        t_owner = this;
        foreach (var task in _queue.GetConsumingEnumerable())
        {
            TryExecuteTask(task);
        }
    }
}
