using System.Text;
using Siru.Client;
using Siru.Documents.Scenes;
using Siru.Figures.Export;
using Siru.V1;

namespace Siru.Documents.Workspaces;

/// <summary>A model's text as it is being typed, with its errors and its file.</summary>
internal sealed class ModelEditor(ModelSource source, Action<ModelSource> edited)
{
    private WatchedFile? _file = source.Path is { } path ? new(path, isKnown: false) : null;
    private string _savedText = source.FileText ?? source.Text ?? "";

    /// <summary>The model as typed, errors and all.</summary>
    public ModelSource Source { get; private set; } = source;

    public string Text { get; private set; } = source.Text ?? "";

    public IReadOnlyList<ModelDiagnostic> Diagnostics { get; set; } = [];

    public IEnumerable<ModelDiagnostic> Errors => Diagnostics.Where(IsError);

    public bool HasUnsavedChanges => Text != _savedText;

    public static bool IsError(ModelDiagnostic diagnostic) => diagnostic.Severity == ModelDiagnostic.Types.Severity.Error;

    public static string Describe(ModelDiagnostic diagnostic) =>
        $"line {diagnostic.Line}, column {diagnostic.Column}: {diagnostic.Message}";

    /// <summary>Shows a catalogue model's text, unless the user has begun to type.</summary>
    public void Show(string text)
    {
        if (Source.Name is not null)
        {
            Text = _savedText = text;
        }
    }

    public void Type(string text)
    {
        if (text != Text)
        {
            Text = text;
            edited(Source = Source with { Name = null, Text = text });
        }
    }

    public void Save(string path)
    {
        AtomicFile.Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(Text)));
        (_file, _savedText) = (new(path), Text);
        edited(Source = Source with { Name = null, Text = Text, Path = path, FileText = Text });
    }

    /// <summary>Notes that the text is safe in a scene file, where it has no file of its own.</summary>
    public void MarkSaved() => _savedText = _file is null ? Text : _savedText;

    public bool HasChangedOnDisk() => _file?.HasChanged() == true && ModelFile.Read(_file.Path).Text != _savedText;

    public void Reload()
    {
        if (_file is not null)
        {
            Text = _savedText = ModelFile.Read(_file.Path).Text;
            edited(Source = Source with { Text = Text, FileText = Text });
        }
    }
}
