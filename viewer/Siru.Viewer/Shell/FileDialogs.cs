using Avalonia.Controls;
using Avalonia.Platform.Storage;
using Siru.Documents.Data;
using Siru.Documents.SceneFiles;
using Siru.Documents.Scenes;
using Siru.Documents.Sessions;
using Siru.V1;

namespace Siru.Viewer.Shell;

/// <summary>Asks for the names of files, and hands them to the session.</summary>
internal sealed class FileDialogs(TopLevel window, Session session)
{
    private string BaseName => session.Workspace.Name.Split('.')[0].Replace(' ', '-');

    public async void Open()
    {
        var known = Type("Models, scenes and case counts", ["siru", "ode", "json", .. SceneData.Formats]);
        if (await AskToOpenAsync(known, FilePickerFileTypes.All) is { } path)
        {
            session.Open(path);
        }
    }

    /// <summary>Opens a file as case counts, whatever its name ends in.</summary>
    public async void OpenCases()
    {
        if (await AskToOpenAsync() is { } path)
        {
            session.Show(new(new ForecastScene { Data = SceneData.At(path) }));
        }
    }

    /// <summary>Saves what was opened: the model's file, the scene's, or both.</summary>
    public void Save()
    {
        string? model = session.Workspace.Editor?.Source.Path;
        if (model is not null)
        {
            session.SaveModel(model);
        }

        if (session.Lecture.Path is { } scene)
        {
            session.SaveScene(scene);
        }
        else if (model is null || session.Lecture.Slides.Count > 1)
        {
            SaveSceneAs();
        }
    }

    public void SaveSceneAs() => AskToSave(
        Path.GetFileName(session.Lecture.Path) ?? (session.Lecture.Slides.Count > 1 ? "lecture" : BaseName) + SceneFile.Extension,
        path => session.SaveScene(SceneFile.IsScene(path) ? path : path + SceneFile.Extension),
        Type("Scenes and lectures", "json"));

    public void SaveModelAs()
    {
        if (session.Workspace.Editor is { } editor)
        {
            string extension = editor.Source.Format == TextFormat.Xppaut ? "ode" : "siru";
            AskToSave($"{BaseName}.{extension}", session.SaveModel, Type("Models", extension));
        }
    }

    /// <summary>One format at a time, because not every dialog changes the name when another type is picked in it.</summary>
    public void Export(string format) =>
        AskToSave($"{BaseName}.{format}", session.Export, Type(format.ToUpperInvariant(), format));

    public async Task<string?> AskToOpenAsync(params FilePickerFileType[] types)
    {
        var files = await window.StorageProvider.OpenFilePickerAsync(new() { FileTypeFilter = types.Length > 0 ? types : null });
        return files is [var file, ..] ? file.TryGetLocalPath() : null;
    }

    private static FilePickerFileType Type(string name, params string[] extensions) =>
        new(name) { Patterns = [.. extensions.Select(extension => $"*.{extension}")] };

    private async void AskToSave(string name, Action<string> save, params FilePickerFileType[] types)
    {
        var options = new FilePickerSaveOptions { SuggestedFileName = name, FileTypeChoices = types, ShowOverwritePrompt = true };
        if ((await window.StorageProvider.SaveFilePickerAsync(options))?.TryGetLocalPath() is { } path)
        {
            save(path);
        }
    }
}
