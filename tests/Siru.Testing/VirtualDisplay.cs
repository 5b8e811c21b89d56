using System.Runtime.InteropServices;
using System.Text;

namespace Siru.Testing;

/// <summary>An X server of one's own, with software OpenGL and no window manager.</summary>
public sealed class VirtualDisplay : IDisposable
{
    private readonly ChildProcess _server;
    private readonly TemporaryFolder _home = new();

    private VirtualDisplay(ChildProcess server, string name) => (_server, Name) = (server, name);

    /// <summary>What DISPLAY must be set to.</summary>
    public string Name { get; }

    /// <summary>The data folder of programs on this display, so that no window touches the real user's.</summary>
    public string DataHome => _home.Root;

    public Dictionary<string, string?> Environment => new() { ["DISPLAY"] = Name, ["XDG_DATA_HOME"] = DataHome };

    public static async Task<VirtualDisplay> StartAsync(params string[] options)
    {
        var server = new ChildProcess(
            "Xvfb", ["-displayfd", "1", "-screen", "0", "1920x1080x24", "-nolisten", "tcp", "-noreset", .. options]);
        return new(server, $":{await server.ReadLineAsync()}");
    }

    /// <summary>
    /// Makes it this process's display. Xlib reads the C library's environment, which .NET's own setter leaves alone.
    /// </summary>
    public void Adopt()
    {
        System.Environment.SetEnvironmentVariable("DISPLAY", Name);
        _ = SetVariable("DISPLAY\0"u8.ToArray(), Encoding.ASCII.GetBytes($"{Name}\0"), overwrite: 1);
    }

    /// <summary>Runs a program, such as xdotool, on this display.</summary>
    public async Task<ProcessResult> RunAsync(string program, params string[] arguments)
    {
        using var child = new ChildProcess(program, arguments, Environment);
        return await child.FinishAsync();
    }

    public void Dispose()
    {
        // Asked to end, it takes its socket away with it.
        _server.SignalAsync("TERM").GetAwaiter().GetResult();
        _server.Process.WaitForExit(TimeSpan.FromSeconds(5));
        _server.Dispose();
        _home.Dispose();
    }

    [DllImport("libc", EntryPoint = "setenv")]
    private static extern int SetVariable(byte[] name, byte[] value, int overwrite);
}
