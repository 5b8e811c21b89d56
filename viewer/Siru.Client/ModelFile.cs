using System.Text;
using Siru.V1;

namespace Siru.Client;

/// <summary>Reads model files as editors really save them.</summary>
public static class ModelFile
{
    // Well above the server's limit on a model's text. It only keeps a wrong file from being read whole.
    private const int MaxBytes = 8 << 20;

    /// <summary>Reads a file into a request's model. A name that ends in .ode means XPPAUT's language.</summary>
    /// <exception cref="IOException">The file cannot be read, or is not text.</exception>
    public static ModelReference Read(string path)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        var isXppaut = path.EndsWith(".ode", StringComparison.OrdinalIgnoreCase);
        return new ModelReference { Text = ReadText(file), Format = isXppaut ? TextFormat.Xppaut : TextFormat.Siru };
    }

    /// <summary>Reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and anything else as Windows-1252.</summary>
    /// <exception cref="IOException">The stream is too long for a model, or is not text.</exception>
    public static string ReadText(Stream stream)
    {
        var buffer = GC.AllocateUninitializedArray<byte>(MaxBytes + 1);
        var length = stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
        if (length > MaxBytes)
        {
            throw new IOException($"It is larger than {MaxBytes >> 20} MB, which is too large for a model.");
        }

        var bytes = buffer.AsSpan(0, length);
        var text = EncodingOf(bytes).GetString(bytes).TrimStart('\uFEFF');
        return text.Contains('\0') ? throw new IOException("It is not a text file.") : text;
    }

    // A model is mostly ASCII, so without a mark the wide encodings show in where the zero bytes are.
    private static Encoding EncodingOf(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] or [not 0, _, 0, 0, ..] => Encoding.UTF32,
        [0, 0, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
        [0xFF, 0xFE, ..] or [_, 0, ..] or [_, _, _, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, ..] or [_, _, 0, ..] => Encoding.BigEndianUnicode,
        [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
        _ when System.Text.Unicode.Utf8.IsValid(bytes) => Encoding.UTF8,
        _ => CodePagesEncodingProvider.Instance.GetEncoding(1252)!,
    };
}
