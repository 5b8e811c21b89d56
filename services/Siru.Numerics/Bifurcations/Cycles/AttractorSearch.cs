using Siru.Numerics.Analysis;

namespace Siru.Numerics.Bifurcations;

/// <summary>Finds the cycle that a run settles on, by trying collocation on each stretch that nearly closes.</summary>
internal sealed class AttractorSearch(CycleSpace space, double parameter, double[] state, int direction = 1)
{
    private const int FirstSteps = 200;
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
    public IEnumerable<DiagramBranch?> Run()
    {
        var run = new Transient(space, parameter, state, direction);
        for (var steps = FirstSteps; steps <= MaxSteps && !space.Field.IsOutOfWork && run.RunTo(steps); steps *= 2)
        {
            foreach (var guess in run.Recurrences().Take(3))
            {
                yield return null;
                if (guess.Settled() is not { } cycle || !IsProper(cycle))
                {
                    continue;
                }

                IsConservative = space.Problem.Forcing is null && cycle.Node.Spectrum?.Any(each => (each - 1).Magnitude < 1e-5) == true;
                var attracts = cycle.Description.Stability != (direction > 0 ? Stability.Unstable : Stability.Stable);
                if (IsConservative || attracts)
                {
                    Attractor = IsConservative ? null : cycle;
                    yield break;
                }

                Passed = cycle.Period < (Passed?.Period ?? double.PositiveInfinity) ? cycle : Passed;
            }

            IsRestless = steps == MaxSteps;
            yield return null;
        }
    }

    // Newton's method may also end on an equilibrium, or on a shorter cycle that is run through several times.
    private bool IsProper(Cycle cycle) =>
        Enumerable.Range(2, 7).All(parts => cycle.Mismatch(parts) is not { } mismatch || cycle.Node.Length(mismatch) > 2e-5)
        && cycle.Description.Min.Index().All(least => space.Domain.Beyond(least.Index, least.Item) is null);
}
