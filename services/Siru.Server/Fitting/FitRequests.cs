using Siru.Numerics;
using Siru.Numerics.Fitting;
using Siru.Server.Requests;
using Siru.V1;
using static Siru.Server.Requests.BadRequestException;

namespace Siru.Server.Fitting;

/// <summary>Checks a fit's request, and states it as a problem.</summary>
internal static class FitRequests
{
    public const int MaxTimes = 20_000;
    public const int MaxObservations = 16;
    public const int MaxValues = 100_000;
    public const int MaxColumns = 64;
    public const int MaxFree = 32;
    public const int MaxReports = 32;
    public const int MaxTrials = ModelFitter.MaxTrials;

    /// <summary>The name under which an observation's expression joins the model's quantities. No model can use it.</summary>
    public static string OutputName(int observation) => $"observation {observation + 1}";

    public static IEnumerable<string> NamesSet(FitRequest request) =>
        request.Values.Keys.Concat(request.Free.Select(free => free.Name));

    public static void CheckSizes(FitRequest request)
    {
        var times = request.Times;
        ThrowIf(times.Count is < 2 or > MaxTimes, "times", $"A fit needs from 2 to {MaxTimes} times, and has {times.Count}.");
        ThrowIf(!(Math.Abs(request.StartTime) < 1e100), "start_time", "The start must be a finite number.");
        ThrowIf(
            !(times[^1] < 1e100 && times.Prepend(request.StartTime).Zip(times).All(pair => pair.First <= pair.Second)),
            "times",
            "The times must be finite and in order, from the start or later.");
        ThrowIf(times[^1] == request.StartTime, "times", "A fit needs a time after the start.");
        ThrowIf(request.Observations.Count is 0 or > MaxObservations, "observations",
            $"Give from 1 to {MaxObservations} observations.");
        ThrowIf(times.Count * request.Observations.Count > MaxValues, "observations",
            $"A fit takes at most {MaxValues} values in all.");
        ThrowIf(request.Columns.Count > MaxColumns, "columns", $"A fit takes at most {MaxColumns} columns.");
        ThrowIf(request.Free.Count is 0 or > MaxFree, "free", $"Give from 1 to {MaxFree} values to vary.");
        ThrowIf(request.Reports.Count > MaxReports, "reports", $"A fit gives at most {MaxReports} reports.");
        ThrowIf(request.Trials is < 0 or > MaxTrials, "trials", $"The number of trials must be from 1 to {MaxTrials}.");
    }

    public static FitProblem ToProblem(FitRequest request, ResolvedModel model)
    {
        var inputs = model.InputsFor(request.Preset, request.Values);
        var loss = request.Loss switch
        {
            FitLoss.Unspecified or FitLoss.Rmse => Loss.Rmse,
            FitLoss.Mad => Loss.Mad,
            FitLoss.Poisson => Loss.Poisson,
            FitLoss.NegativeBinomial => Loss.NegativeBinomial,
            _ => throw new BadRequestException("loss", $"This server knows no loss {request.Loss}."),
        };
        ThrowIf(!Enum.IsDefined(request.Method), "method", $"This server knows no method {request.Method}.");
        var targets = ObservedData.Of(request).Select((values, i) => new Target(OutputName(i), values)).ToList();
        var known = targets.Sum(target => target.Values.Count(double.IsFinite));
        ThrowIf(known < request.Free.Count, "free",
            $"The data have {known} values, which cannot determine {request.Free.Count} unknowns.");
        ThrowIf(
            loss is Loss.Poisson or Loss.NegativeBinomial && targets.Exists(target => target.Values.Any(value => value < 0)),
            "loss",
            "A count likelihood needs counts, and the data have a negative value.");
        var taken = request.Values.Keys.Select(inputs.IndexOf).ToHashSet();
        return new FitProblem
        {
            Model = model.Compiled,
            Inputs = inputs,
            Start = request.StartTime,
            Times = [.. request.Times],
            Targets = targets,
            Unknowns = [.. request.Free.Select(free => UnknownOf(free, model.Model, inputs, taken))],
            Loss = loss,
            Method = request.Method == FitMethod.MonteCarlo ? SearchMethod.MonteCarlo : SearchMethod.Global,
            Seed = request.Seed,
            MaxTrials = request.Trials > 0 ? request.Trials : null,
        };
    }

    private static Unknown UnknownOf(FreeValue free, Modeling.Model model, Inputs inputs, HashSet<int> taken)
    {
        var index = inputs.IndexOf(free.Name);
        var names = model.Parameters.Select(parameter => parameter.Name).Concat(model.States.Select(state => state.Name));
        ThrowIf(index < 0, "free",
            $"The model has no parameter or state '{free.Name}'.{Modeling.Suggestions.Hint(free.Name, names)}");
        ThrowIf(!taken.Add(index), "free", $"'{free.Name}' is already set or free.");
        var own = index < model.Parameters.Count
            ? model.Parameters[index].Range
            : model.States[index - model.Parameters.Count].Range;
        var (low, high) = free.Range is { } range ? (range.Low, range.High)
            : own is not null ? (own.Low, own.High)
            : throw new BadRequestException("free", $"The model gives '{free.Name}' no range, so it needs bounds.");
        ThrowIf(!(low < high && double.IsFinite(high - low)), "free",
            $"The bounds of '{free.Name}' must be finite, with the lower one first.");
        return new Unknown(free.Name, low, high);
    }
}
