namespace Siru.Numerics;

public enum Outcome
{
    Completed,

    /// <summary>An event ended the run, as the model asked.</summary>
    Stopped,
    NotANumber,
    BlowUp,
    StepTooSmall,
    EventsPileUp,
    LimitReached,
}

/// <summary>The account of a run.</summary>
/// <param name="Outcome">How it ended.</param>
/// <param name="Message">Why, with the time, the variable and a remedy; empty for a completed run.</param>
/// <param name="EndTime">How far it got.</param>
/// <param name="Steps">The accepted steps.</param>
/// <param name="RejectedSteps">The steps that were tried again smaller.</param>
/// <param name="Evaluations">How often the rates were evaluated.</param>
/// <param name="Events">How many events fired.</param>
/// <param name="Method">The method used; the stiff one if it did part of the work.</param>
/// <param name="StiffFrom">When the automatic choice went over to the stiff method, if it did.</param>
public sealed record RunSummary(
    Outcome Outcome,
    string Message,
    double EndTime,
    long Steps,
    long RejectedSteps,
    long Evaluations,
    long Events,
    Method Method,
    double? StiffFrom)
{
    /// <summary>In a run by chance, how many times a flow fired on its own.</summary>
    public long Jumps { get; init; }

    /// <summary>In a run by chance, how many steps fired many flows at once.</summary>
    public long Leaps { get; init; }
}

/// <summary>An event that fired, with the state just after it.</summary>
public sealed record FiredEvent(double Time, string Label, IReadOnlyList<double> State);

/// <summary>Something that may make a run's answer other than was meant.</summary>
/// <param name="Topic">The same for all runs of a model that warn of the same thing, whatever their times.</param>
/// <param name="Message">What happened, when, and the remedy.</param>
public sealed record RunWarning(string Topic, string Message);
