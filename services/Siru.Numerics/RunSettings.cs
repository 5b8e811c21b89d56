using Siru.Numerics.Runs;

namespace Siru.Numerics;

/// <summary>What to run a model with.</summary>
public sealed record RunSettings
{
    public required Inputs Inputs { get; init; }

    public double Start { get; init; }

    /// <summary>May be infinite, or before the start.</summary>
    public double End { get; init; }

    /// <summary>States, quantities or parameters; null for the model's own columns.</summary>
    public IReadOnlyList<string>? Outputs { get; init; }

    public SolverOptions Options { get; init; } = new();
}

public enum Method
{
    /// <summary>An explicit pair that suits the tolerance, and the stiff method while the problem is stiff.</summary>
    Auto,
    Euler,
    Rk4,
    Tsit5,
    Dop853,
    Rodas5P,
}

/// <summary>How to solve. What is null is chosen.</summary>
public sealed record SolverOptions
{
    public Method Method { get; init; }

    /// <summary>The step of Euler and RK4, or an adaptive method's first and longest step.</summary>
    public double? Step { get; init; }

    public double? RelativeTolerance { get; init; }

    public double? AbsoluteTolerance { get; init; }

    /// <summary>The most attempts between two samples of a run, or in the whole of an ensemble's member.</summary>
    public long MaxStepsWithoutOutput { get; init; } = 100_000_000;

    /// <summary>The most doubles that a model with delays may keep of its past.</summary>
    public long MaxHistoryValues { get; init; } = 1 << 23;

    internal void Check()
    {
        RunPlan.Require(Enum.IsDefined(Method), nameof(Method), "There is no such method.");
        RunPlan.Require(
            Step is null or (> 0 and < double.PositiveInfinity), nameof(Step), "The step must be a finite number above zero.");
        RunPlan.Require(
            RelativeTolerance is null or (>= 1e-15 and < 1),
            nameof(RelativeTolerance),
            "The relative tolerance must be at least 1e-15, since a double has 16 digits, and below 1.");
        RunPlan.Require(
            AbsoluteTolerance is null or (>= 0 and < double.PositiveInfinity),
            nameof(AbsoluteTolerance),
            "The absolute tolerance must be a finite number, zero or above.");
    }
}

/// <summary>A name or a setting that does not fit the model.</summary>
/// <param name="setting">The property at fault, such as End, Inputs, Preset, Outputs, Step, SampleInterval or Varied.</param>
/// <param name="message">What is wrong.</param>
public sealed class InvalidRunException(string setting, string message) : Exception(message)
{
    public string Setting { get; } = setting;
}
