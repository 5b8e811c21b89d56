using System.Runtime;

namespace Siru.Cli;

/// <summary>
/// Much of a short command's time goes to compiling the frameworks' generic code, which no build can do ahead. The runtime
/// can note what a command compiles, and next time compile it on another processor before it is needed.
/// </summary>
internal sealed class StartupProfile : IDisposable
{
    private readonly string _kept;
    private readonly string _own;

    private StartupProfile(string kept)
    {
        // The runtime writes its notes in place, and a torn file can crash the next start. So each process has its own.
        (_kept, _own) = (kept, $"{kept}.{Path.GetRandomFileName()}");
        if (File.Exists(_kept))
        {
            File.Copy(_kept, _own);
        }

        ProfileOptimization.SetProfileRoot(Path.GetDirectoryName(_own)!);
        ProfileOptimization.StartProfile(Path.GetFileName(_own));
        File.Delete(_own);
    }

    /// <summary>Starts on a command's notes in the user's cache. Without a cache the command is only slower.</summary>
    public static StartupProfile? Start(string[] args)
    {
        var cache = Environment.GetEnvironmentVariable(OperatingSystem.IsWindows() ? "LOCALAPPDATA" : "XDG_CACHE_HOME")
            ?? (Environment.GetEnvironmentVariable("HOME") is { } home ? Path.Combine(home, ".cache") : null);
        if (!Path.IsPathRooted(cache)
            || args is not ["run" or "sweep" or "models" or "analyze" or "fit" or "forecast" or "plot", ..])
        {
            return null;
        }

        try
        {
            var folder = Directory.CreateDirectory(Path.Combine(cache, "siru")).FullName;
            return new StartupProfile(Path.Combine(folder, $"{args[0]}{(args.Contains("--server") ? "-remote" : "")}.profile"));
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    public void Dispose()
    {
        ProfileOptimization.StartProfile(null);
        try
        {
            File.Move(_own, _kept, overwrite: true);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // On one processor the runtime notes nothing.
        }
    }
}
