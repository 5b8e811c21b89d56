namespace Siru.Modeling;

/// <summary>What came of reading a text.</summary>
/// <param name="Model">The model, or null if any diagnostic is an error.</param>
/// <param name="Diagnostics">Errors and warnings, in the order of the text.</param>
public sealed record ReadResult(Model? Model, IReadOnlyList<Diagnostic> Diagnostics)
{
    /// <summary>The model as .siru text: what was read, or its translation from another format. Empty with no model.</summary>
    public string SiruText { get; init; } = "";

    /// <summary>The names of the <see cref="DataFile"/>s that the text asks for, whether or not it has errors.</summary>
    public IReadOnlyList<string> Files { get; init; } = [];
}
