namespace Siru.Modeling;

public enum Severity
{
    Error,
    Warning,
}

/// <summary>A fault in a model's text, or a doubt about it.</summary>
/// <param name="Severity">An error leaves no model; a warning says how the text was read.</param>
/// <param name="Line">Counted from 1. It is 0 for a fault in an extra quantity, whose text the column then refers to.</param>
/// <param name="Column">Counted from 1, in UTF-16 units.</param>
/// <param name="Length">How many of them to underline.</param>
/// <param name="Message">The cause, and where possible the remedy.</param>
public sealed record Diagnostic(Severity Severity, int Line, int Column, int Length, string Message)
{
    /// <summary>A line whose addition to the text would mend it, such as "param k = 1"; empty if there is none.</summary>
    public string MissingLine { get; init; } = "";

    public override string ToString() => Line > 0 ? $"line {Line}, column {Column}: {Message}" : Message;
}
