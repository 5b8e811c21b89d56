using Siru.CaseData;
using Siru.Documents.Data;
using Siru.Documents.Scenes;
using Siru.V1;

namespace Siru.Documents.Workspaces;

/// <summary>Reads the files that a model's text names into its scene, and says at its place why one cannot be read.</summary>
internal sealed class NamedFiles
{
    private readonly Dictionary<string, List<DataNote>> _notes = [];

    // A line that is deleted and typed again gets its numbers back, even if the file is gone.
    private readonly Dictionary<string, DataFile> _dropped = [];

    /// <summary>The lecture's file, beside which a text that has no file of its own finds them.</summary>
    public Func<string?> Lecture { get; set; } = () => null;

    /// <summary>Those that the text named when it was last checked.</summary>
    public IReadOnlyList<string> Names { get; private set; } = [];

    /// <summary>What the reader chose in them, and its warnings.</summary>
    public IEnumerable<DataNote> Notes => Names.SelectMany(name => _notes.GetValueOrDefault(name, []));

    /// <summary>The model with what it lacked, and the diagnostics with the true reason for what it still lacks.</summary>
    public async Task<(ModelSource Source, IReadOnlyList<ModelDiagnostic> Diagnostics)> FillAsync(
        ModelSource source, CheckModelResponse check, CancellationToken cancellation)
    {
        var (files, diagnostics) = ((source.Files?.All ?? []).ToList(), check.Diagnostics.ToList());
        foreach (string name in check.Files.Except([.. files.Select(file => file.Name)]))
        {
            try
            {
                files.Add(source.IsUsers ? await ReadAsync(name, source, cancellation) : throw new CaseDataException(
                    $"This scene does not hold the numbers of {name}. Open the model's own file, with {name} beside it."));
            }
            catch (CaseDataException) when (_dropped.TryGetValue(name, out var before))
            {
                files.Add(before);
            }
            catch (CaseDataException fault)
            {
                int own = diagnostics.FindIndex(each => each.Message.Contains(name, StringComparison.Ordinal));
                var said = own >= 0 ? diagnostics[own]
                    : new() { Severity = ModelDiagnostic.Types.Severity.Error, Line = 1, Column = 1 };
                diagnostics.Remove(said);
                diagnostics.Add(new(said) { Message = fault.Message });
            }
        }

        Names = check.Files;
        return (source with { Files = HeldFiles.Of(files) }, [.. diagnostics.OrderBy(diagnostic => diagnostic.Line)]);
    }

    /// <summary>The model without the numbers that its text no longer asks for.</summary>
    public ModelSource Pruned(ModelSource source, CheckModelResponse check)
    {
        var files = (source.Files?.All ?? []).ToLookup(file => check.Files.Contains(file.Name));
        foreach (var file in files[false])
        {
            _dropped[file.Name] = file;
        }

        return source with { Files = HeldFiles.Of(files[true]) };
    }

    /// <summary>The model with some files as they now are on disk.</summary>
    /// <exception cref="IOException">One cannot be read.</exception>
    public ModelSource Reread(ModelSource source, IEnumerable<string> names)
    {
        try
        {
            var files = names.Select(name => Task.Run(() => ReadAsync(name, source, default)).GetAwaiter().GetResult());
            return source with { Files = HeldFiles.Of(files.Concat(source.Files?.All ?? [])) };
        }
        catch (CaseDataException fault)
        {
            throw new IOException(fault.Message + (source.Files is null ? "" : " The numbers from before are kept."), fault);
        }
    }

    private async Task<DataFile> ReadAsync(string name, ModelSource source, CancellationToken cancellation)
    {
        var (notes, home) = (new List<DataNote>(), source.Path ?? Lecture());
        var file = await Task.Run(() => ModelData.ReadAsync(name, home, notes.Add, cancellation), cancellation);
        _notes[name] = notes;
        return file;
    }
}
