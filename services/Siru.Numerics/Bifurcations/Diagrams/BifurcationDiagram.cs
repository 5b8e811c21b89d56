using Siru.Modeling;
using Siru.Numerics.Analysis;

namespace Siru.Numerics.Bifurcations;

/// <summary>A finished branch, or a note.</summary>
public sealed record DiagramPart(DiagramBranch? Branch, string? Note);

/// <summary>
/// A model's bifurcation diagram in one or two of its inputs. The same inputs give the same parts in the same order.
/// </summary>
public sealed class BifurcationDiagram
{
    public const int MaxStates = 64;
    public const int MaxStatesForCycles = 20;
    public const int MaxStatesForTwoParameters = 24;

    private readonly ContinuationProblem _problem;
    private readonly CancellationToken _cancellation;

    /// <param name="setting">The model and its values.</param>
    /// <param name="varied">One or two inputs.</param>
    /// <param name="region">The range of each state; null for no bounds but that amounts are not negative.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InvalidRunException">The model has nothing to follow, or does not depend on a varied input.</exception>
    public BifurcationDiagram(
        ModelSetting setting,
        IReadOnlyList<VariedInput> varied,
        IReadOnlyList<Interval?> region,
        CancellationToken cancellation) =>
        (_problem, _cancellation) = (new ContinuationProblem(setting, varied, region, cancellation), cancellation);

    /// <summary>The states on which nothing depends, and which are left out.</summary>
    public IReadOnlyList<int> Counters => _problem.Counters;

    private ParametricField Field => _problem.Field;

    /// <summary>Each part as it is finished, equilibria first, and a null after each small piece of work.</summary>
    public IEnumerable<DiagramPart?> Trace(bool withCycles)
    {
        var isEmpty = true;
        var branches = Field.VariedCount == 2
            ? new TwoParameterDiagram(_problem, _cancellation).Trace()
            : OneParameter(withCycles);
        foreach (var branch in branches.Prepend(null).Append(null))
        {
            _cancellation.ThrowIfCancellationRequested();
            isEmpty &= branch is null;
            yield return branch is null ? null : new DiagramPart(branch, null);
            foreach (var note in _problem.TakeNotes())
            {
                yield return new DiagramPart(null, note);
            }
        }

        if (isEmpty && (withCycles || _problem.Forcing is null))
        {
            yield return new DiagramPart(null, Field.VariedCount == 2
                ? "No fold, Hopf point or branch point was found in these ranges."
                : $"No isolated equilibrium {(withCycles ? "or cycle " : "")}was found in this range.");
        }
    }

    private IEnumerable<DiagramBranch?> OneParameter(bool withCycles)
    {
        var (search, isForced) = (new EquilibriumSeeds(_problem, _cancellation), _problem.Forcing is not null);
        var values = EquilibriumDiagram.Probes(Field, 0, isForced || Field.Size > 16 ? 6 : 16);
        foreach (var pause in search.Search([.. values.Select(double[] (value) => [value, 0])]))
        {
            yield return pause;
        }

        var seeds = search.All;
        _problem.Domain.Calibrate(isForced ? [.. seeds, _problem.Reach] : seeds);
        var equilibria = new EquilibriumDiagram(_problem, 0);
        if (isForced)
        {
            _problem.Note("The rates repeat in time, so the branches are of cycles with that period or a multiple of it.");
        }

        foreach (var branch in isForced ? [] : equilibria.Trace(seeds))
        {
            yield return branch;
        }

        if (withCycles && CanHaveCycles())
        {
            var space = new CycleSpace(_problem);
            var starts = Starts(seeds).Concat(Scattered(space, seeds));
            foreach (var branch in new CycleDiagram(space, equilibria.Bifurcations).Trace(starts))
            {
                yield return branch;
            }
        }
    }

    private bool CanHaveCycles()
    {
        if (Field.Calculus.HasDelays || Field.Size > MaxStatesForCycles)
        {
            _problem.Note(Field.Calculus.HasDelays
                ? "With delays, cycles are not followed."
                : $"Cycles are followed for at most {MaxStatesForCycles} states, and the model has {Field.Size}.");
            return false;
        }

        return Field.Size > 1 || _problem.Forcing is not null || _problem.Domain.Turns[0] > 0;
    }

    // The model's own start, states beside unstable equilibria, and one far out, from which a cycle round stable ones is reached.
    private IEnumerable<RunStart?> Starts(List<double[]> seeds)
    {
        var (n, domain) = (Field.Size, _problem.Domain);
        var values = EquilibriumDiagram.Probes(Field, 0, 6).ToList();
        foreach (var value in values)
        {
            yield return new(value, []);
        }

        foreach (var value in values)
        {
            var nearest = seeds.Count > 0 ? seeds.MinBy(seed => Math.Abs(seed[n] - value))![n] : value;
            var unstable =
                seeds.Where(seed => seed[n] == nearest && Spectrum.StabilityOf(Spectrum.At(Field, seed)) != Stability.Stable);
            foreach (var seed in unstable.Take(4))
            {
                yield return new(nearest, domain.Beside(seed));
            }

            yield return new(value, [.. Enumerable.Range(0, n).Select(i => (1.3 + (0.4 * Math.Sin(i))) * domain.SizeOf(i))]);
        }
    }

    // In the plane every cycle goes round an equilibrium, so the starts above will do. Elsewhere one may lie anywhere.
    private IEnumerable<RunStart?> Scattered(CycleSpace space, List<double[]> seeds)
    {
        var starts = new ScatteredStarts(space, [.. seeds, .. _problem.RunEnds]);
        var survey = new SubharmonicSurvey(space, starts, _cancellation);
        return EquilibriumDiagram.Probes(Field, 0, 6).SelectMany(value => _problem.Forcing is { } forcing
            ? survey.At(value, forcing.Period(value))
            : starts.At(value, Field.Size > 2 ? 2 : 0).Select(state => new RunStart(value, state)));
    }
}
