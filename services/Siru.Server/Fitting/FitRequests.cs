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
    public const int MaxOperations = 200_000;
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
        ThrowIf(model.OperationCount > MaxOperations, "model",
            $"A fit takes a model of at most {MaxOperations} operations, and this one has {model.OperationCount}.");
        ThrowIf(model.Model.IsMap && !request.Times.Append(request.StartTime).All(double.IsInteger), "times",
            "A map has values at whole steps only, so the times of the data must be whole numbers.");
        var inputs = model.InputsFor(request.Preset, request.Values);
        var free = FreeElements(request, model, inputs);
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
        ThrowIf(known < free.Count, "free",
            $"The data have {known} values, which cannot determine {free.Count} unknowns.");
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
            Unknowns = [.. free.Select(value => UnknownOf(value, model.Model, inputs, taken))],
            Loss = loss,
            Method = request.Method == FitMethod.MonteCarlo ? SearchMethod.MonteCarlo : SearchMethod.Global,
            Seed = request.Seed,
            MaxTrials = request.Trials > 0 ? request.Trials : null,
        };
    }

    /// <summary>The free values, with a family's elements one by one, but for those that are set or freed on their own.</summary>
    private static List<FreeValue> FreeElements(FitRequest request, ResolvedModel model, Inputs inputs)
    {
        var named = NamesSet(request).Select(inputs.IndexOf).ToHashSet();
        var set = request.Values.Keys.Select(model.Model.FindInputFamily).ToHashSet();
        List<FreeValue> free = [.. request.Free.SelectMany(Elements).Take(MaxFree + 1)];
        ThrowIf(free.Count is 0 or > MaxFree, "free",
            $"Give from 1 to {MaxFree} values to vary. An indexed name counts for each of its elements that is not set.");
        return free;

        IEnumerable<FreeValue> Elements(FreeValue value) => model.Model.FindInputFamily(value.Name) is not { } family ? [value]
            : set.Contains(family) ? throw new BadRequestException("free", $"'{value.Name}' is already set or free.")
            : model.Model.ElementsOf(family.Name).Where(name => !named.Contains(inputs.IndexOf(name)))
                .Select(name => new FreeValue { Name = name, Range = value.Range });
    }

    private static Unknown UnknownOf(FreeValue free, Modeling.Model model, Inputs inputs, HashSet<int> taken)
    {
        var index = inputs.IndexOf(free.Name);
        var names = model.Parameters.Select(parameter => parameter.Name).Concat(model.States.Select(state => state.Name));
        if (index < 0)
        {
            throw new BadRequestException("free", model.Misindexed(free.Name)
                ?? $"The model has no parameter or state '{free.Name}'."
                + Modeling.Suggestions.Hint(free.Name, FamilyNames.WithoutIndices(names)));
        }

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
