using Siru.Numerics.Lowering;

namespace Siru.Numerics.Stepping;

/// <summary>One method's way from <see cref="Slots.Time"/> to <see cref="Slots.NextTime"/>, for a single trajectory.</summary>
internal abstract class Stepper
{
    public abstract Method Method { get; }

    public abstract int Order { get; }

    /// <summary>How many times it has evaluated the rates.</summary>
    public long Evaluations { get; set; }

    /// <summary>
    /// Writes the next state and rate, the squared error and the growth of the step, and leaves the present alone.
    /// </summary>
    public abstract void Attempt(Regime regime);

    /// <summary>Completes the interpolant of the last attempt.</summary>
    public abstract void Interpolate();

    /// <summary>The last step's length times the size of the Jacobian's largest eigenvalue, roughly.</summary>
    public abstract double Stiffness();
}
