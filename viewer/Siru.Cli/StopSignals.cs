using System.Runtime.InteropServices;

namespace Siru.Cli;

/// <summary>
/// Turns the first Ctrl-C or SIGTERM into a cancellation. A second one, or a grace period that runs out, ends the process.
/// </summary>
internal sealed class StopSignals : IDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly PosixSignalRegistration[] _registrations;
    private readonly TimeSpan _grace;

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
            context.Cancel = !_stop.IsCancellationRequested;
            Code = code;
            _ = _stop.CancelAsync();
            _ = Task.Delay(_grace).ContinueWith(_ => Environment.Exit(code), TaskScheduler.Default);
        });
}
