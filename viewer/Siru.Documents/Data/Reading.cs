using Siru.CaseData;

namespace Siru.Documents.Data;

/// <summary>A file, and the choices that say what to read from it.</summary>
internal sealed record Reading(string Location, DataOptions Options)
{
    /// <summary>The expressions of columns that are laid over a model, one on each line.</summary>
    public string Expressions { get; init; } = "";
}

internal static class DataOptionsExtensions
{
    /// <summary>Whether everything is left to be told from the table.</summary>
    public static bool IsUsual(this DataOptions options) =>
        options.Adjustments.Count == 0 && options == new DataOptions { Adjustments = options.Adjustments };
}
