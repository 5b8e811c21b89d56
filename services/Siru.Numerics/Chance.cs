using Siru.Numerics.Runs;
using Siru.Numerics.Stochastic.Diffusions;
using Siru.Numerics.Stochastic.Jumps;
using Siru.Numerics.Stochastic.Paths;

namespace Siru.Numerics;

public enum JumpMethod
{
    /// <summary>Exact jumps, and leaps where they save much time.</summary>
    Auto,
    Exact,

    /// <summary>Leaps wherever their error allows them.</summary>
    Leap,
}

public enum NoiseMethod
{
    EulerMaruyama,

    /// <summary>Rößler's method for additive noise, of strong order 1.5 and weak order 2.</summary>
    Sra1,

    /// <summary>Platen's method of weak order 2. Its strong order is 1 for commutative noise, and otherwise 0.5.</summary>
    Platen,
}

/// <summary>How a model is run by chance: by its noise if it has any, and otherwise by its flows firing one at a time.</summary>
public sealed record Chance(ulong Seed)
{
    public JumpMethod Jumps { get; init; }

    /// <summary>The share of a count that may come or go in one leap.</summary>
    public double LeapTolerance { get; init; } = 0.02;

    /// <summary>Why a model's flows cannot fire one at a time, whatever its values; null if they can.</summary>
    public static string? ObstacleToJumps(CompiledModel model) => JumpModel.Obstacle(model.Model);

    /// <summary>The same from these values.</summary>
    public static string? ObstacleToJumps(CompiledModel model, Inputs inputs, double start) =>
        ObstacleToJumps(model) ?? WholeStart.Of(model.Model, inputs.Given, start).Obstacle;

    internal PathPlan Plan(CompiledModel model, RunSettings settings, IReadOnlyList<string> peaks)
    {
        RunPlan.Require(!(settings.End < settings.Start), nameof(settings.End), "A run by chance cannot go backward in time.");
        return model.Model is { Noises.Count: > 0 }
            ? new DiffusionPlan(model, settings, peaks, Seed)
            : new JumpPlan(model, settings, peaks, this);
    }
}
