using System.Collections.Concurrent;
using System.Diagnostics;
using Grpc.Core;
using Siru.Server.Hosting;

namespace Siru.Server.Compute;

/// <summary>
/// Runs bulk work on a bounded set of threads of its own, so that the thread pool stays free for short calls. Work comes in
/// slices, served first come first served: long jobs take turns, and a job whose reader has stalled holds no thread.
/// </summary>
internal sealed class ComputeScheduler(ServerOptions options) : TaskScheduler, IDisposable
{
    // The size of a main thread's stack on Linux; other platforms' defaults are as small as 512 kB.
    private const int StackBytes = 8 << 20;

    private const int MostSpareThreads = 32;

    private static readonly TimeSpan LongestWait = TimeSpan.FromMilliseconds(250);

    [ThreadStatic]
    private static ComputeScheduler? t_owner;

    private readonly BlockingCollection<Task> _queue = [];
    private Timer? _watch;
    private int _isStarted;
    private int _spareThreads;
    private long _lastTaken;

    public override int MaximumConcurrencyLevel => options.ComputeThreads;

    /// <summary>Runs one slice. It should use the options it is given for any parallel loop, and heed their token.</summary>
    public Task<T> RunAsync<T>(Func<ParallelOptions, T> slice, CancellationToken cancellation) =>
        Task.Factory.StartNew(
            () =>
            {
                RefuseIfShortOfMemory();
                return slice(OptionsFor(cancellation));
            },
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

    public void Dispose()
    {
        _watch?.Dispose();
        _queue.CompleteAdding();
    }

    protected override void QueueTask(Task task)
    {
        if (Interlocked.Exchange(ref _isStarted, 1) == 0)
        {
            _lastTaken = Stopwatch.GetTimestamp();
            _watch = new Timer(_ => AddSpareThreadIfStuck(), null, LongestWait, LongestWait);
            for (var i = 0; i < options.ComputeThreads; i++)
            {
                StartThread(() => Work(Timeout.InfiniteTimeSpan));
            }
        }

        _queue.Add(task);
    }

    // A parallel loop waits for its parts. Its thread must be allowed to run them itself, or all threads could end up waiting.
    protected override bool TryExecuteTaskInline(Task task, bool taskWasPreviouslyQueued) =>
        t_owner == this && TryExecuteTask(task);

    protected override IEnumerable<Task> GetScheduledTasks() => _queue.ToArray();

    private static void StartThread(ThreadStart work) =>
        new Thread(work, StackBytes) { IsBackground = true, Name = "Siru compute" }.UnsafeStart();

    private ParallelOptions OptionsFor(CancellationToken cancellation) =>
        new() { TaskScheduler = this, MaxDegreeOfParallelism = options.ComputeThreads, CancellationToken = cancellation };

    // Each job's memory is bounded, but not the sum of thousands. The job that ends here frees its share for the rest.
    private void RefuseIfShortOfMemory()
    {
        if (GC.GetTotalMemory(forceFullCollection: false) > options.MaxMemory
            && GC.GetTotalMemory(forceFullCollection: true) > options.MaxMemory)
        {
            throw Statuses.Busy($"The server is at its memory limit of {options.MaxMemory >> 20} MB.");
        }
    }

    // A slice cannot be interrupted, and one hard member of a sweep can take minutes. The others must not wait for that.
    private void AddSpareThreadIfStuck()
    {
        if (_queue.Count > 0 && Stopwatch.GetElapsedTime(Volatile.Read(ref _lastTaken)) > LongestWait
            && _spareThreads < MostSpareThreads)
        {
            Interlocked.Increment(ref _spareThreads);
            StartThread(() =>
            {
                Work(LongestWait);
                Interlocked.Decrement(ref _spareThreads);
            });
        }
    }

    private void Work(TimeSpan longestIdle)
    {
        t_owner = this;
        while (_queue.TryTake(out var task, longestIdle))
        {
            Volatile.Write(ref _lastTaken, Stopwatch.GetTimestamp());
            TryExecuteTask(task);
        }
    }
}
