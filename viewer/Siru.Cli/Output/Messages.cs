namespace Siru.Cli.Output;

/// <summary>Words for the user. They go to standard error, so that standard output holds results alone.</summary>
internal static class Messages
{
    public static void Note(string text) => Console.Error.WriteLine(text);

    public static void Warning(string text) => Note($"warning: {text}");

    public static void Error(string text) => Note($"error: {text}");
}
