namespace Siru.Cli;

internal static class ExitCode
{
    public const int Done = 0;
    public const int BadInput = 2;
    public const int ComputationFailed = 3;
    public const int ServerUnreachable = 4;

    /// <summary>What a shell reports for a process that Ctrl-C ended.</summary>
    public const int Interrupted = 130;

    /// <summary>What a shell reports for a process that SIGTERM ended.</summary>
    public const int Terminated = 143;
}
