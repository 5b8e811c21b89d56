namespace Siru.Numerics.Fitting;

/// <summary>A fit's model at given values of its unknowns, solved just as the trials are.</summary>
public static class FitCurves
{
    /// <summary>The outputs at the first time, then at the second, and so on.</summary>
    public static double[] At(
        FitProblem problem, IReadOnlyList<double> values, double[] times, IReadOnlyList<string> outputs, ParallelOptions parallel)
    {
        var ensemble = EnsembleFor(problem, times, outputs);
        var results = new double[ensemble.Width];
        ensemble.Run(values.ToArray(), results, new MemberOutcome[1], parallel);
        return results;
    }

    /// <summary>What the run has to warn of, such as a dose that it skipped.</summary>
    public static IEnumerable<string> Warnings(FitProblem problem, double[] values, ParallelOptions parallel)
    {
        var ensemble = EnsembleFor(problem, problem.Times, [.. problem.Targets.Select(target => target.Output)]);
        var outcome = new MemberOutcome[1];
        ensemble.Run(values, new double[ensemble.Width], outcome, parallel);
        return outcome[0].Warnings.Select(warning => warning.Message);
    }

    /// <summary>One output's share of what <see cref="At"/> gives.</summary>
    public static double[] Column(double[] results, int output, int outputs) =>
        [.. results.Where((_, i) => i % outputs == output)];

    internal static Ensemble EnsembleFor(FitProblem problem, double[] times, IReadOnlyList<string> outputs) => new(
        problem.Model,
        new RunSettings
        {
            Inputs = problem.Inputs,
            Start = problem.Start,
            End = problem.Times[^1],
            Outputs = outputs,
            Options = new SolverOptions { MaxStepsWithoutOutput = problem.MaxSteps },
        },
        new EnsemblePlan { Varied = [.. problem.Unknowns.Select(unknown => unknown.Name)], Times = times });
}
