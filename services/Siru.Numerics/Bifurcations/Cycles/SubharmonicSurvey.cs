namespace Siru.Numerics.Bifurcations;

/// <summary>
/// Runs a forced model from many starts side by side, and sorts the runs by the cycle that they have come near. Cycles of
/// several times the forcing's period commonly coexist, joined to no other branch.
/// </summary>
internal sealed class SubharmonicSurvey(CycleSpace space, ScatteredStarts starts, CancellationToken cancellation)
{
    private const int MaxRuns = 64;
    private const int Batch = 16;
    private const int MaxCycles = 8;

    // The steps that a run should take, and the multiplications that all those at one value should.
    private const double Steps = 20_000;
    private const double Work = 5e8;

    // How near, in the states' scales, a run must come back to count as closing.
    private const double Near = 0.03;

    private readonly int _n = space.Size;

    /// <summary>A start beside each cycle that runs settle on, shortest first, and a null after each piece of work.</summary>
    public IEnumerable<RunStart?> At(double parameter, double period)
    {
        var (field, pilot) = (space.Field, new Transient(space, parameter, [], 1));
        pilot.RunTo(400);
        var stepsEach = Math.Clamp(pilot.StepsIn(period), 10, Steps);
        var periods = (int)Math.Clamp(Steps / stepsEach, 3 * Transient.MaxForcings, 200);

        // Stiff runs leave the lanes.
        var cost = periods * stepsEach * (pilot.IsStiff ? 2000 + (20.0 * _n * _n) : 100 + (2.0 * field.Model.Operations));
        var runs = (int)Math.Min(Work / cost, MaxRuns);
        if (runs < MaxRuns / 4)
        {
            space.Problem.Note("Runs are too costly to try many starts, so cycles that coexist with these are easily missed.");
        }

        var ensemble = EnsembleOf(parameter, period, periods, (long)(5 * periods * stepsEach));
        var closed = new List<(double[][] Points, double Miss)>();
        foreach (var batch in starts.At(parameter, runs).Prepend(pilot.First).Take(runs).Chunk(Batch))
        {
            var (results, outcomes) = (new double[batch.Length * ensemble.Width], new MemberOutcome[batch.Length]);
            ensemble.Run(
                batch.SelectMany(state => state).ToArray(),
                results,
                outcomes,
                new ParallelOptions { MaxDegreeOfParallelism = 1, CancellationToken = cancellation });
            field.Spend(batch.Length * cost);
            closed.AddRange(results.Chunk(ensemble.Width).SelectMany(run => Closing([.. run.Chunk(_n).Reverse()]).Take(1)));
            yield return null;
        }

        var distinct = new List<double[][]>();
        foreach (var (points, _) in closed.OrderBy(run => run.Points.Length).ThenBy(run => run.Miss))
        {
            if (distinct.Count < MaxCycles && !distinct.Exists(
                known => known.Length == points.Length && known.Any(point => Gap(point, points[0]) < 5 * Near)))
            {
                distinct.Add(points);
                yield return new RunStart(parameter, points[0], points.Length);
            }
        }
    }

    private Ensemble EnsembleOf(double parameter, double period, int periods, long mostSteps)
    {
        var (field, model) = (space.Field, space.Field.Model.Compiled);
        string[] states = [.. model.Model.States.Select(state => state.Name)];
        double[] times = [.. Enumerable.Range(periods - Transient.MaxForcings, Transient.MaxForcings + 1)
            .Select(count => field.Start + (count * period))];
        var settings = new RunSettings
        {
            Inputs = field.InputsAt([parameter, 0]),
            Start = field.Start,
            End = times[^1],
            Outputs = states,
            Options = new SolverOptions
            {
                RelativeTolerance = 1e-5,
                AbsoluteTolerance = space.IsPositive.Contains(false) ? null : 1e-100,
                MaxStepsWithoutOutput = mostSteps,
            },
        };
        return new Ensemble(model, settings, new EnsemblePlan { Varied = states, Times = times });
    }

    // The stretches at the end of a run that nearly close, from its states a period apart, the latest first.
    private IEnumerable<(double[][] Points, double Miss)> Closing(double[][] strobed) =>
        Enumerable.Range(1, Transient.MaxForcings).Select(count => (strobed[..count], Miss: Gap(strobed[0], strobed[count])))
            .Where(stretch => stretch.Miss < Near);

    // Populations are compared by their ratio, down to where they have died out.
    private double Gap(double[] a, double[] b) => Enumerable.Range(0, _n).Sum(i => Math.Abs(space.Domain.Gap(i, a[i], b[i]))
        / (space.IsPositive[i] ? Math.Abs(a[i]) + (1e-30 * space.Domain.SizeOf(i)) : space.Domain.Scale(i, a[i])));
}
