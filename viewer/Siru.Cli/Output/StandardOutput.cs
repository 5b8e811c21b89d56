using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using Microsoft.Win32.SafeHandles;

namespace Siru.Cli.Output;

/// <summary>The reader of standard output has gone, as <c>head</c> does when it has seen enough.</summary>
internal sealed class OutputClosedException(Exception cause) : Exception("Standard output was closed.", cause);

/// <summary>Where results go, as UTF-8 with no byte-order mark.</summary>
internal static class StandardOutput
{
    private const int BrokenPipe = 32;

    private static readonly Stream Stream = Open();

    public static void Write(ReadOnlySpan<byte> bytes)
    {
        try
        {
            Stream.Write(bytes);
        }
        catch (IOException failure) when (failure.HResult == BrokenPipe)
        {
            throw new OutputClosedException(failure);
        }
    }

    public static void WriteLine(string text = "") => Write(Encoding.UTF8.GetBytes(text + "\n"));

    /// <summary>
    /// Writes anonymous objects, dictionaries and lists as JSON: keys in snake_case, and null for NaN or infinity.
    /// </summary>
    public static void WriteJson(object value) => WriteLine(JsonSerializer.Serialize(value, Json.Options));

    // The console's own stream hides a closed pipe, and an endless run would never end. A FileStream reports it, but in a
    // regular file it keeps an offset of its own and would overwrite what others write there.
    private static Stream Open()
    {
        if (!OperatingSystem.IsWindows() && Console.IsOutputRedirected)
        {
            var pipe = new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0);
            if (!pipe.CanSeek)
            {
                return pipe;
            }

            pipe.Dispose();
        }

        return Console.OpenStandardOutput();
    }

    private static class Json
    {
        public static readonly JsonSerializerOptions Options = new()
        {
            WriteIndented = true,
            NewLine = "\n",
            PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
            Converters = { new FiniteNumberConverter() },
        };
    }
}
