using Avalonia.Controls;
using Avalonia.Platform.Storage;
using Siru.Documents.Sessions;

namespace Siru.Viewer.Shell;

/// <summary>The desktop's own dialogs for the names of files.</summary>
internal sealed class FileDialogs : IFileDialogs
{
    /// <summary>The window that they belong to.</summary>
    public TopLevel? Owner { get; set; }

    private IStorageProvider Storage => Owner!.StorageProvider;

    public async Task<string?> AskToOpenAsync(string title, params string[] extensions)
    {
        var files = await Storage.OpenFilePickerAsync(new()
        {
            Title = $"{title} – Siru",
            FileTypeFilter = extensions.Length > 0 ? [TypeOf(extensions), FilePickerFileTypes.All] : null,
        });
        return files is [var file, ..] ? file.TryGetLocalPath() : null;
    }

    public async Task<string?> AskToSaveAsync(string title, string suggestion)
    {
        var file = await Storage.SaveFilePickerAsync(new()
        {
            Title = $"{title} – Siru",
            SuggestedFileName = Path.GetFileName(suggestion),
            SuggestedStartLocation =
                await Storage.TryGetFolderFromPathAsync(Path.GetDirectoryName(Path.GetFullPath(suggestion))!),
            FileTypeChoices = [TypeOf(Path.GetExtension(suggestion).TrimStart('.'))],
            ShowOverwritePrompt = true,
        });
        return file?.TryGetLocalPath();
    }

    private static FilePickerFileType TypeOf(params string[] extensions) =>
        new(string.Join(", ", extensions.Select(extension => $".{extension}")))
        {
            Patterns = [.. extensions.Select(extension => $"*.{extension}")],
        };
}
