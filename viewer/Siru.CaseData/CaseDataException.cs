namespace Siru.CaseData;

/// <summary>Data that cannot be read, or not without a guess. The message names the cause and the remedy.</summary>
public sealed class CaseDataException(string message, Exception? cause = null) : Exception(message, cause)
{
    /// <summary>The flag that settles the matter, such as "--region", if one does.</summary>
    public string? Flag { get; init; }

    /// <summary>Values for <see cref="Flag"/> that would do.</summary>
    public IReadOnlyList<string> Choices { get; init; } = [];
}
