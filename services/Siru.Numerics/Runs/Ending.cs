namespace Siru.Numerics.Runs;

/// <summary>How a run ended, and why.</summary>
internal sealed record Ending(Outcome Outcome, string Message)
{
    public static Ending Completed { get; } = new(Outcome.Completed, "");

    /// <summary>Whether the values that were set are at fault, and not the computation.</summary>
    public bool IsBadInput { get; init; }

    /// <summary>Whether the state at the last time means nothing.</summary>
    public bool SpoilsPresent { get; init; }
}
