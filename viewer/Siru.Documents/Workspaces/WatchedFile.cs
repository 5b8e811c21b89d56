namespace Siru.Documents.Workspaces;

/// <summary>
/// Tells when a file has changed. It is asked now and then, which also works on network drives and across renames.
/// </summary>
internal sealed class WatchedFile(string path, bool isKnown = true)
{
    private (DateTime, long)? _seen = isKnown ? Stamp(path) : null;

    public string Path => path;

    /// <summary>
    /// Whether the file differs from when this was last asked. One that is missing, as during a save, does not.
    /// </summary>
    public bool HasChanged()
    {
        var before = _seen;
        _seen = Stamp(path) ?? _seen;
        return _seen != before;
    }

    private static (DateTime, long)? Stamp(string path)
    {
        try
        {
            using var file = File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete);
            return (File.GetLastWriteTimeUtc(file), RandomAccess.GetLength(file));
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or NotSupportedException)
        {
            return null;
        }
    }
}
