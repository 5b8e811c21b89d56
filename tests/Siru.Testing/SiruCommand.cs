namespace Siru.Testing;

/// <summary>The real <c>siru</c> command, as it was last built.</summary>
public static class SiruCommand
{
#if DEBUG
    private const string Configuration = "Debug";
#else
    private const string Configuration = "Release";
#endif

    public static string Assembly { get; } =
        Path.Combine(Repository.Root, "viewer", "Siru.Cli", "bin", Configuration, "net10.0", "siru.dll");

    public static Task<ProcessResult> RunAsync(params string[] arguments) =>
        ChildProcess.RunAsync("dotnet", [Assembly, .. arguments]);

    public static ChildProcess Start(IEnumerable<string> arguments, IReadOnlyDictionary<string, string?>? environment = null) =>
        new("dotnet", [Assembly, .. arguments], environment);
}
