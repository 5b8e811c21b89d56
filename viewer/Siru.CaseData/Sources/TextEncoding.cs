using System.Text;

namespace Siru.CaseData.Sources;

/// <summary>Tells a text file's encoding from its bytes.</summary>
internal static class TextEncoding
{
    // Western, Central European, Cyrillic, Greek, Turkish, Baltic, Japanese, Chinese, Korean, old Mac and DOS.
    private static readonly int[] CodePages = [1252, 1250, 1251, 1253, 1254, 1257, 932, 936, 950, 949, 10000, 850];

    public static void RegisterCodePages() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static Encoding Detect(Stream stream, DataOptions options, List<DataNote> notes)
    {
        RegisterCodePages();
        if (options.Encoding is { } name)
        {
            return Named(name);
        }

        var head = stream.Head(1 << 20);
        if (Unicode(head) is { } marked)
        {
            return marked;
        }

        if (IsUtf8(stream))
        {
            return Encoding.UTF8;
        }

        // Nothing marks a code page, but the right one spells the name that the user asks for.
        var wanted = new[] { options.Region, options.Column }.OfType<string>().Where(text => !Ascii.IsValid(text)).ToList();
        var pages = CodePages.Select(Encoding.GetEncoding).ToList();
        var encoding = pages.FirstOrDefault(
            page => wanted.Any(text => page.GetString(head).Contains(text, StringComparison.OrdinalIgnoreCase)), pages[0]);
        notes.Note($"The file is not UTF-8 and was read as {encoding.WebName}; --encoding names another encoding.");
        return encoding;
    }

    private static Encoding Named(string name)
    {
        try
        {
            var digits = name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name;
            return int.TryParse(digits, out var page) ? Encoding.GetEncoding(page) : Encoding.GetEncoding(name);
        }
        catch (Exception e) when (e is ArgumentException or NotSupportedException)
        {
            throw new CaseDataException(
                $"--encoding {Wording.Quote(name)} is not known. Try utf-8, windows-1251 or shift_jis.", e);
        }
    }

    private static Encoding? Unicode(byte[] head) => head switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
        [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
        _ => null,
    };

    // Text in a code page hardly ever forms a valid sequence, so one stray byte among good ones does not make it so.
    private static bool IsUtf8(Stream stream)
    {
        using var reader = new StreamReader(
            stream, Encoding.UTF8, detectEncodingFromByteOrderMarks: false, 1 << 16, leaveOpen: true);
        var buffer = new char[1 << 16];
        var (valid, invalid) = (0L, 0L);
        while (valid + invalid < 1000 && reader.Read(buffer) is > 0 and var count)
        {
            foreach (var c in Ascii.IsValid(buffer.AsSpan(0, count)) ? [] : buffer.AsSpan(0, count))
            {
                (c == '\uFFFD' ? ref invalid : ref valid) += char.IsAscii(c) ? 0 : 1;
            }
        }

        return valid >= 2 * invalid;
    }
}
