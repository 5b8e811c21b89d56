using System.Diagnostics;

namespace Siru.Server.Solving;

/// <summary>
/// Lets samples out at a steady rate. Its clock starts with the first, and a reader that fell behind catches up.
/// </summary>
internal sealed class Pacer(double samplesPerSecond)
{
    private const double MessagesPerSecond = 4000;

    private static int s_waiting;

    private long _began;
    private long _sent;

    /// <summary>How many samples may go now.</summary>
    public double Due => double.IsPositiveInfinity(samplesPerSecond) ? samplesPerSecond
        : _sent == 0 ? 1
        : Math.Floor(Seconds * samplesPerSecond) + 1 - _sent;

    // About a frame of a display. A message costs far more than its samples, so in a full hall each stream sends fewer.
    private static double TickSeconds => Math.Clamp(Volatile.Read(ref s_waiting) / MessagesPerSecond, 0.02, 0.25);

    private double Seconds => Stopwatch.GetElapsedTime(_began).TotalSeconds;

    /// <summary>Counts samples as sent, and waits until more are due.</summary>
    public async ValueTask AfterAsync(int samples, CancellationToken cancellation)
    {
        if (_sent == 0)
        {
            _began = Stopwatch.GetTimestamp();
        }

        _sent += samples;
        if (_sent == 0 || double.IsPositiveInfinity(samplesPerSecond) || Due > TickSeconds * samplesPerSecond)
        {
            return;
        }

        Interlocked.Increment(ref s_waiting);
        try
        {
            do
            {
                var wait = Math.Clamp((_sent / samplesPerSecond) - Seconds, TickSeconds, 60);
                await Task.Delay(TimeSpan.FromSeconds(wait), cancellation);
            }
            while (Due < 1);
        }
        finally
        {
            Interlocked.Decrement(ref s_waiting);
        }
    }
}
