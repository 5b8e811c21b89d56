using System.Diagnostics;
using System.Globalization;
using System.Text;

namespace Siru.Testing;

/// <summary>What a finished process left behind.</summary>
public sealed record ProcessResult(int ExitCode, string Output, string Error)
{
    public string[] Lines => Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    /// <summary>The output as CSV of numbers: each row by its column names.</summary>
    public List<Dictionary<string, double>> Rows()
    {
        var cells = Lines.Select(Cells).ToList();
        return [.. cells.Skip(1).Select(row => cells[0].Zip(row).ToDictionary(cell => cell.First, cell => Number(cell.Second)))];
    }

    // A name with a comma is in quotation marks.
    private static string[] Cells(string line) =>
    [
        .. line.Split('"').SelectMany((part, i) => i % 2 == 1 ? [part] : part.Split(',', StringSplitOptions.RemoveEmptyEntries)),
    ];

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}

/// <summary>A process that a test started. Disposing of it kills it, so none outlives its test.</summary>
public sealed class ChildProcess : IDisposable
{
    /// <summary>Longer than anything should take on a slow, busy machine.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly StringBuilder _error = new();
    private readonly Task _errorRead;
    private TaskCompletionSource _errorGrew = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public ChildProcess(string program, IEnumerable<string> arguments, IReadOnlyDictionary<string, string?>? environment = null)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        };
        foreach (var (name, value) in environment ?? new Dictionary<string, string?>())
        {
            start.Environment[name] = value;
        }

        Process = Process.Start(start)!;
        _errorRead = ReadErrorAsync();
    }

    public Process Process { get; }

    /// <summary>What it has written to standard error so far.</summary>
    public string Error
    {
        get
        {
            lock (_error)
            {
                return _error.ToString();
            }
        }
    }

    /// <summary>Runs a program to its end.</summary>
    public static async Task<ProcessResult> RunAsync(string program, params string[] arguments)
    {
        using var child = new ChildProcess(program, arguments);
        return await child.FinishAsync();
    }

    public async Task<string> ReadLineAsync() =>
        await Process.StandardOutput.ReadLineAsync().WaitAsync(Patience)
        ?? throw new EndOfStreamException($"The process wrote no more. Its standard error: {Error}");

    /// <summary>Waits until standard error holds a text, and gives the line that has it.</summary>
    public async Task<string> WaitForErrorAsync(string text)
    {
        while (true)
        {
            var (grew, hasEnded) = (_errorGrew.Task, _errorRead.IsCompleted);
            if (Error.Split('\n').FirstOrDefault(line => line.Contains(text, StringComparison.Ordinal)) is { } found)
            {
                return found;
            }

            if (hasEnded)
            {
                throw new EndOfStreamException($"The process ended without writing '{text}'. It wrote: {Error}");
            }

            await Task.WhenAny(grew, _errorRead).WaitAsync(Patience);
        }
    }

    /// <summary>Sends a signal by its name, such as TERM or INT.</summary>
    public Task SignalAsync(string signal) => RunAsync("sh", "-c", $"kill -{signal} {Process.Id}");

    /// <summary>Closes its input, reads the rest of its output and waits for it to exit.</summary>
    public async Task<ProcessResult> FinishAsync()
    {
        Process.StandardInput.Close();
        var output = await Process.StandardOutput.ReadToEndAsync().WaitAsync(Patience);
        await Task.WhenAll(Process.WaitForExitAsync(), _errorRead).WaitAsync(Patience);
        return new ProcessResult(Process.ExitCode, output, Error);
    }

    public void Kill()
    {
        Process.Kill(entireProcessTree: true);
        Process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        Process.Dispose();
    }

    private async Task ReadErrorAsync()
    {
        while (await Process.StandardError.ReadLineAsync() is { } line)
        {
            lock (_error)
            {
                _error.Append(line).Append('\n');
            }

            Interlocked.Exchange(ref _errorGrew, new(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();
        }
    }
}
