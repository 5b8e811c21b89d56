using System.Diagnostics;

namespace Siru.Server.Solving;

/// <summary>
/// Lets samples out at a steady rate. Its clock starts with the first, and a reader that fell behind catches up.
/// </summary>
internal sealed class Pacer(double samplesPerSecond)
{
    // About a frame of a display: finer would only mean more messages.
    private const double TickSeconds = 0.02;

    private long _began;
    private long _sent;

    /// <summary>How many samples may go now.</summary>
    public double Due => double.IsPositiveInfinity(samplesPerSecond) ? samplesPerSecond
        : _sent == 0 ? 1
        : Math.Floor(Seconds * samplesPerSecond) + 1 - _sent;

    private double Seconds => Stopwatch.GetElapsedTime(_began).TotalSeconds;

    /// <summary>Counts samples as sent, and waits until more are due.</summary>
    public async ValueTask AfterAsync(int samples, CancellationToken cancellation)
    {
        if (_sent == 0)
        {
            _began = Stopwatch.GetTimestamp();
        }

        _sent += samples;
        if (_sent > 0 && Due <= TickSeconds * samplesPerSecond && double.IsFinite(samplesPerSecond))
        {
            do
            {
                var wait = Math.Clamp((_sent / samplesPerSecond) - Seconds, TickSeconds, 60);
                await Task.Delay(TimeSpan.FromSeconds(wait), cancellation);
            }
            while (Due < 1);
        }
    }
}
