using System.Diagnostics;

namespace Siru.Server.Compute;

/// <summary>
/// Lets a call compute on the thread pool, ahead of all bulk work, while it needs little: a slider's short run, or a paced
/// stream. A call that needs more takes its turn on the compute threads.
/// </summary>
internal sealed class CallAllowance(ComputeScheduler compute, bool isBulk)
{
    private const double Burst = 0.05;
    private const double ShareOfProcessor = 0.05;

    private double _seconds = Burst;
    private long _updated = Stopwatch.GetTimestamp();

    public async ValueTask<T> RunAsync<T>(Func<T> slice, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        return isBulk || _seconds <= 0 ? await compute.RunAsync(_ => Charge(slice), cancellation) : Charge(slice);
    }

    private T Charge<T>(Func<T> slice)
    {
        var began = Stopwatch.GetTimestamp();
        var result = slice();
        var now = Stopwatch.GetTimestamp();
        var earned = ShareOfProcessor * Stopwatch.GetElapsedTime(_updated, now).TotalSeconds;
        _seconds = Math.Clamp(_seconds + earned - Stopwatch.GetElapsedTime(began, now).TotalSeconds, -Burst, Burst);
        _updated = now;
        return result;
    }
}
