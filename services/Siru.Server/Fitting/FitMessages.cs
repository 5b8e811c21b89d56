using Siru.Numerics.Analysis;
using Siru.Numerics.Fitting;
using Siru.Server.Analysis;
using Siru.Server.Requests;
using Siru.V1;

namespace Siru.Server.Fitting;

/// <summary>A fit's progress as messages, with the curves of the best values.</summary>
internal sealed class FitMessages(FitProblem problem, ResolvedModel model, FitReports? reports, string[] warnings)
{
    private const int CurveIntervals = 400;
    private const int MaxQuantities = 64;
    private const int MaxElements = 8;

    private readonly string[] _outputs = [.. problem.Targets.Select(target => target.Output)];
    private readonly double[] _curveTimes = [.. Enumerable.Range(0, CurveIntervals + 1)
        .Select(i => problem.Start + ((double)i / CurveIntervals * (problem.Times[^1] - problem.Start)))
        .Select(time => model.Model.IsMap ? Math.Round(time) : Math.Min(time, problem.Times[^1])).Distinct()];

    public FitResponse From(FitProgress progress, ParallelOptions parallel)
    {
        var response = new FitResponse
        {
            Progress = progress.Fraction,
            Trials = progress.Trials,
            FailedTrials = progress.Failures,
            Done = progress.IsDone,
            Warnings = { progress.IsDone ? warnings : [], progress.Warnings },
        };
        if (progress.Best is { } best)
        {
            response.Best = Describe(best, parallel);
            if (progress.IsDone)
            {
                AddConsequences(response, best.Values, parallel);
            }
        }

        return response;
    }

    private ModelFit Describe(BestFit best, ParallelOptions parallel)
    {
        var atData = FitCurves.At(problem, best.Values, problem.Times, _outputs, parallel);
        var between = FitCurves.At(problem, best.Values, _curveTimes, _outputs, parallel);
        var misfit = new Misfit(problem.Targets);
        var fit = new ModelFit
        {
            Loss = best.Loss,
            Rmse = misfit.Of(Loss.Rmse, atData),
            Mad = misfit.Of(Loss.Mad, atData),
            CurveTimes = { _curveTimes },
        };
        fit.Values.AddRange(problem.Unknowns.Select((unknown, i) => new FittedValue
        {
            Name = unknown.Name,
            Value = best.Values[i],
            Range = new Interval { Low = unknown.Low, High = unknown.High },
            OnBound = best.OnBound[i],
        }));
        foreach (var (k, target) in problem.Targets.Index())
        {
            var fitted = FitCurves.Column(atData, k, _outputs.Length);
            fit.Curves.Add(new FittedCurve
            {
                Observed = { target.Values },
                Fitted = { fitted },
                Curve = { FitCurves.Column(between, k, _outputs.Length) },
                Rmse = new Misfit([target]).Of(Loss.Rmse, fitted),
            });
        }

        if (best.Dispersion is { } dispersion)
        {
            fit.Dispersion = dispersion;
        }

        return fit;
    }

    // What follows from the fitted values: the model's own quantities, the request's reports, and R0.
    private void AddConsequences(FitResponse response, double[] values, ParallelOptions parallel)
    {
        var fit = response.Best;
        response.Warnings.AddRange(FitCurves.Warnings(problem, values, parallel));
        var crowds = model.Model.Families.Where(family => family.Count > MaxElements).Select(family => family.Name).ToHashSet();
        var names = model.Model.Quantities.Select(quantity => quantity.Name).Where(name => !crowds.Contains(name.Split('[')[0]))
            .Except(_outputs).OrderBy(name => name.Contains('[')).Take(MaxQuantities).ToList();
        var results = names.Count > 0 ? FitCurves.At(problem, values, [.. problem.Times.Distinct()], names, parallel) : [];
        foreach (var (k, name) in names.Index())
        {
            var course = FitCurves.Column(results, k, names.Count);
            var mean = course.Distinct().Count() == 1 ? course[0] : course.Average();
            fit.Quantities.Add(new QuantitySummary { Name = name, First = course[0], Mean = mean, Last = course[^1] });
        }

        fit.Reports.Add(reports?.Evaluate(problem, values, parallel) ?? []);
        var setting = new ModelSetting(problem.Model, problem.InputsAt(values), problem.Start, problem.Times[^1]);
        if (model.Model is { Infected.Count: > 0, IsMap: false } && AnalysisEndpoint.TooLargeForR0(model) is null)
        {
            var number = NextGeneration.Of(setting, null, parallel.CancellationToken);
            response.Warnings.AddRange(number.R0 is null ? number.Notes : number.Warnings);
            if (number.R0 is { } r0)
            {
                fit.R0 = r0;
            }
        }
    }
}
