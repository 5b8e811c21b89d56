using Siru.Documents.Scenes;
using Siru.V1;

namespace Siru.Documents.Workspaces;

/// <summary>A model's text as it is being typed, with its errors.</summary>
/// <param name="source">The model at first.</param>
/// <param name="edit">Takes the model that the user wants.</param>
internal sealed class ModelEditor(ModelSource source, Action<ModelSource> edit)
{
    private (string? Name, string Text) _catalogued = (null, "");

    /// <summary>The model as typed, errors and all.</summary>
    public ModelSource Source { get; set; } = source;

    public NamedFiles Files { get; } = new();

    public string Text => TextOf(Source);

    public IReadOnlyList<ModelDiagnostic> Diagnostics { get; set; } = [];

    public IEnumerable<ModelDiagnostic> Errors => Diagnostics.Where(IsError);

    public static bool IsError(ModelDiagnostic diagnostic) => diagnostic.Severity == ModelDiagnostic.Types.Severity.Error;

    public static string Describe(ModelDiagnostic diagnostic) =>
        $"line {diagnostic.Line}, column {diagnostic.Column}: {diagnostic.Message}";

    /// <summary>Takes the text of the catalogue model that the scene names.</summary>
    public void Learn(string name, string text) => _catalogued = (name, text);

    /// <summary>Empty for a catalogue model whose text has not come.</summary>
    public string TextOf(ModelSource model) => model.Text ?? (model.Name == _catalogued.Name ? _catalogued.Text : "");

    public void Type(string text)
    {
        if (text != Text)
        {
            edit(Source with { Name = null, Text = text, IsUsers = true });
        }
    }

    /// <summary>Takes some of the files that the text names as they now are on disk.</summary>
    /// <exception cref="IOException">One cannot be read.</exception>
    public void Reread(IEnumerable<string> names)
    {
        if (Files.Reread(Source, names) is var fresh && fresh != Source)
        {
            edit(fresh);
        }
    }

    /// <summary>Makes a file, to which the text has just been written, the model's own.</summary>
    public void MoveTo(string path) =>
        edit(Source with { Name = null, Text = Text, File = Path.GetFileName(path), Path = path, FileText = Text });
}
