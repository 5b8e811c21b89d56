using System.Numerics;
using Siru.Numerics.Analysis;

namespace Siru.Numerics.Bifurcations;

/// <summary>Finds the cycle that a run settles on, by trying collocation on each stretch that nearly closes.</summary>
internal sealed class AttractorSearch(CycleSpace space, RunStart start, int direction = 1)
{
    private const int FirstSteps = 50;
    private const int MaxSteps = 6400;

    /// <summary>The cycle that attracts the run, if one does.</summary>
    public Cycle? Attractor { get; private set; }

    /// <summary>The shortest other cycle that the run came near, as a chaotic one does.</summary>
    public Cycle? Passed { get; private set; }

    /// <summary>Whether the run seemed to lie on one of a whole family of closed orbits.</summary>
    public bool IsConservative { get; private set; }

    /// <summary>Whether the run was still moving when the search gave up.</summary>
    public bool IsRestless { get; private set; }

    /// <summary>Does the work, with a null after each small piece.</summary>
    /// <param name="isKnown">Whether an orbit is an attracting cycle that has been found already.</param>
    public IEnumerable<DiagramBranch?> Run(Predicate<DiagramPoint> isKnown)
    {
        var run = new Transient(space, start.Parameter, start.State, direction);
        for (var steps = FirstSteps; steps <= MaxSteps && !space.Field.IsOutOfWork && run.RunTo(steps); steps *= 2)
        {
            // While its swings die away it is most likely spiralling into an equilibrium.
            var isEarly = steps < 200 || (steps < MaxSteps && space.Problem.Forcing is null && run.IsFading);
            foreach (var guess in isEarly ? [] : run.Recurrences(start.Forcings).Take(3))
            {
                if (isKnown(guess.Description))
                {
                    yield break;
                }

                yield return null;
                var cycle = guess.Settled()?.WithLeastPeriod() is { } settled && IsProper(settled) ? settled : null;
                IsConservative = space.Problem.Forcing is null && (cycle is null
                    ? IsNeutral(guess.Curve.MultipliersAlong(guess.Node.Point), 1e-3) && Closes(guess)
                    : IsNeutral(cycle.Node.Spectrum, 1e-5));
                if (IsConservative)
                {
                    yield break;
                }

                if (cycle is null)
                {
                    continue;
                }

                // In chaos a long stretch may close on a cycle whose multipliers are mere noise, and which attracts nothing.
                var stability = cycle.Confirmed().Description.Stability;
                var repelling = direction > 0 ? Stability.Unstable : Stability.Stable;
                if (stability == Stability.Unknown ? Closes(guess) : stability != repelling)
                {
                    Attractor = cycle;
                    yield break;
                }

                Passed = cycle.Period < (Passed?.Period ?? double.PositiveInfinity) ? cycle : Passed;
            }

            IsRestless = steps == MaxSteps && start.Forcings == 0 && !run.IsFading;
            yield return null;
        }
    }

    private static bool IsNeutral(Complex[]? multipliers, double within) =>
        multipliers?.Any(multiplier => (multiplier - 1).Magnitude < within) == true;

    private bool Closes(Cycle guess) => guess.Curve.Ranges(guess.Node.Point).Index().All(range =>
        Math.Abs(space.Domain.Gap(range.Index, guess.Node.Point[range.Index], guess.Node.Point[^(space.Size + 2 - range.Index)]))
            <= 3e-4 * (range.Item.Greatest - range.Item.Least));

    private bool IsProper(Cycle cycle) =>
        cycle.Description.Min.Index().All(least => space.Domain.Beyond(least.Index, least.Item) is null);
}
