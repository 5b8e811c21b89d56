using System.IO.Compression;

namespace Siru.CaseData.Sources;

/// <summary>Turns a location into a stream that can be read more than once. What cannot seek goes to a temporary file.</summary>
internal static class DataSource
{
    public const long MaxBytes = 2L << 30;

    public static async Task<Stream> OpenAsync(string location, CancellationToken cancellation)
    {
        try
        {
            var stream = location switch
            {
                "-" => await SpoolAsync(Console.OpenStandardInput(), cancellation),
                _ when Download.IsUrl(location) => await Download.GetAsync(location, TimeSpan.FromSeconds(0.5), cancellation),
                _ => OpenFile(location),
            };
            return await UnpackAsync(stream.CanSeek ? stream : await SpoolAsync(stream, cancellation), cancellation);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or InvalidDataException or ArgumentException)
        {
            throw new CaseDataException($"Cannot read {location}: {e.Message}", e);
        }
    }

    /// <summary>Copies a stream to a temporary file that goes when it is closed, and closes the source.</summary>
    public static async Task<Stream> SpoolAsync(Stream source, CancellationToken cancellation, Action? onProgress = null)
    {
        await using var _ = source;
        var copy = new FileStream(
            Path.GetTempFileName(), FileMode.Open, FileAccess.ReadWrite, FileShare.None, 1 << 16, FileOptions.DeleteOnClose);
        try
        {
            var buffer = new byte[1 << 16];
            while (await source.ReadAsync(buffer, cancellation) is > 0 and var count)
            {
                CheckSize(copy.Position + count);
                await copy.WriteAsync(buffer.AsMemory(0, count), cancellation);
                onProgress?.Invoke();
            }

            return copy;
        }
        catch
        {
            await copy.DisposeAsync();
            throw;
        }
    }

    public static void CheckSize(long bytes)
    {
        if (bytes > MaxBytes)
        {
            throw new CaseDataException($"The data are larger than the limit of {MaxBytes >> 30} GB. Cut out the rows you need.");
        }
    }

    public static byte[] Head(this Stream stream, int count)
    {
        stream.Position = 0;
        var head = new byte[Math.Min(count, stream.Length)];
        stream.ReadExactly(head);
        stream.Position = 0;
        return head;
    }

    private static FileStream OpenFile(string path)
    {
        if (!File.Exists(path))
        {
            throw new CaseDataException(Directory.Exists(path)
                ? $"{path} is a folder. Name a file in it."
                : $"There is no file {path}. DATA is a file, -, an http(s) URL, or a sample such as sample:italy.");
        }

        CheckSize(new FileInfo(path).Length);

        // A spreadsheet program may have the file open for writing.
        return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 1 << 16);
    }

    private static async Task<Stream> UnpackAsync(Stream stream, CancellationToken cancellation)
    {
        var head = stream.Head(4);
        if (head is [0x1F, 0x8B, ..])
        {
            return await SpoolAsync(new GZipStream(stream, CompressionMode.Decompress), cancellation);
        }

        if (head is not [(byte)'P', (byte)'K', 3, 4])
        {
            return stream;
        }

        Stream? result = null;
        try
        {
            using var zip = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
            var files = zip.Entries.Where(e => e.Length > 0 && !e.FullName.StartsWith("__MACOSX", StringComparison.Ordinal))
                .ToList();
            files.ForEach(file => CheckSize(file.Length));
            return result = files switch
            {
                _ when zip.GetEntry("[Content_Types].xml") is not null => stream,
                _ when zip.GetEntry("content.xml") is not null =>
                    throw new CaseDataException("OpenDocument files are not read. Save the sheet as CSV or xlsx."),
                [var only] => await SpoolAsync(only.Open(), cancellation),
                _ => throw new CaseDataException(
                    $"The archive holds {Wording.Quote(files.Select(file => file.FullName))}. Unpack it and name one file."),
            };
        }
        finally
        {
            if (result != stream)
            {
                await stream.DisposeAsync();
            }
        }
    }
}
