using System.Text;

namespace Siru.Figures.Export;

internal static class AtomicFile
{
    public static void WriteText(string path, string text) => Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    /// <summary>Writes beside a file and then takes its place, so that a failure or a crash leaves the old one whole.</summary>
    public static void Write(string path, Action<Stream> write)
    {
        var target = new FileInfo(path);
        target = target.LinkTarget is null ? target : (FileInfo)target.ResolveLinkTarget(returnFinalTarget: true)!;
        if (target.Directory is not { Exists: true } || Directory.Exists(target.FullName)
            || target is { Exists: true, IsReadOnly: true })
        {
            string reason = Directory.Exists(target.FullName)
                ? "it is a folder"
                : target.Exists ? "it is read-only" : "its folder does not exist";
            throw new IOException($"Cannot write {path}: {reason}.");
        }

        string draft = Path.Combine(target.Directory.FullName, $".siru-{Path.GetRandomFileName()}");
        try
        {
            using (var stream = new FileStream(draft, FileMode.CreateNew))
            {
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            if (target.Exists && !OperatingSystem.IsWindows())
            {
                File.SetUnixFileMode(draft, target.UnixFileMode);
            }

            File.Move(draft, target.FullName, overwrite: true);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new IOException(
                $"Cannot write {path}: {failure.Message.Replace(draft, path, StringComparison.Ordinal)}", failure);
        }
        finally
        {
            if (File.Exists(draft))
            {
                File.Delete(draft);
            }
        }
    }
}
