using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Siru.Cli;

/// <summary>
/// Turns the first Ctrl-C or SIGTERM into a cancellation. A second one, or a grace period that runs out, ends the process.
/// </summary>
internal sealed class StopSignals : IDisposable
{
    // A supervisor such as `timeout` signals the process and then its whole group, which is one request and not two.
    private static readonly TimeSpan Echo = TimeSpan.FromMilliseconds(100);

    private readonly CancellationTokenSource _stop = new();
    private readonly PosixSignalRegistration[] _registrations;
    private readonly TimeSpan _grace;
    private long _firstSignal;

    public StopSignals(TimeSpan grace)
    {
        _grace = grace;
        _registrations = [Register(PosixSignal.SIGINT, ExitCode.Interrupted), Register(PosixSignal.SIGTERM, ExitCode.Terminated)];
    }

    public CancellationToken Token => _stop.Token;

    /// <summary>The exit code for the signal that came.</summary>
    public int Code { get; private set; }

    public void Dispose()
    {
        Array.ForEach(_registrations, registration => registration.Dispose());
        _stop.Dispose();
    }

    private PosixSignalRegistration Register(PosixSignal signal, int code) =>
        PosixSignalRegistration.Create(signal, context =>
        {
            _firstSignal = _firstSignal == 0 ? Stopwatch.GetTimestamp() : _firstSignal;
            context.Cancel = Stopwatch.GetElapsedTime(_firstSignal) < Echo;
            Code = code;
            _ = _stop.CancelAsync();
            _ = Task.Delay(_grace).ContinueWith(_ => Environment.Exit(code), TaskScheduler.Default);
        });
}
