using System.Globalization;
using Siru.Modeling.Expressions;
using Siru.Numerics.Fitting;
using Siru.Server.Requests;
using Siru.V1;
using static System.FormattableString;

namespace Siru.Server.Fitting;

/// <summary>Says when a model may keep another clock than the one that a fit's data were put on.</summary>
internal static class OriginWarnings
{
    public static IEnumerable<string> Of(FitRequest request, ResolvedModel resolved, FitProblem problem)
    {
        var (model, origin) = (resolved.Model, request.Origin ?? new TimeOrigin());
        if (origin.HasDate)
        {
            BadRequestException.ThrowIf(
                !DateOnly.TryParseExact(origin.Date, "O", CultureInfo.InvariantCulture, DateTimeStyles.None, out var date),
                "origin.date",
                "A date is written YYYY-MM-DD.");
            if ((resolved.PresetFor(request.Preset)?.DayZero ?? model.DayZero) is { } own && own != date)
            {
                yield return $"The model's date puts t = 0 at {own:O}, but this fit has it at {date:O}. If the model's times "
                    + $"and initial values count from its own date, make {own:O} the origin.";
            }
        }

        // A table that starts further from 0 than it is long, as one of years does, is not counted from an experiment's start.
        var isZeroNear = Math.Abs(origin.Time) <= problem.Times[^1];
        var freeStates = problem.Unknowns.Count(unknown => problem.Inputs.IndexOf(unknown.Name) >= model.Parameters.Count);
        var (readsTime, ownStart) = (ReadsTime(model, problem), resolved.SpanFor(request.Preset).Start);
        if (readsTime && ownStart != 0 && problem.Start == 0)
        {
            yield return Invariant($"The model depends on t and starts at t = {ownStart}, but this fit starts it at t = 0. ")
                + "To start it where it says, name the origin: the table's time at t = 0.";
        }
        else if (ownStart != 0 && problem.Start != 0 && problem.Start != ownStart && freeStates < model.States.Count)
        {
            yield return Invariant($"The model's initial values are those of t = {ownStart}, but this fit has them at ")
                + Invariant($"t = {problem.Start}. To keep them where they are, make 0 the origin.");
        }
        else if (readsTime && origin.Time != 0)
        {
            yield return Invariant($"The model depends on t, and this fit has t = 0 at the table's {origin.Time}. ")
                + "If t is the table's own time, make 0 the origin.";
        }
        else if (origin is { Assumed: true, Time: not 0 } && isZeroNear && freeStates < model.States.Count)
        {
            yield return Invariant($"The initial values were taken to hold at the first row, the table's {origin.Time}. ")
                + "If they hold at the table's 0, make 0 the origin.";
        }
    }

    private static bool ReadsTime(Modeling.Model model, FitProblem problem) => model.States.Select(state => state.Rate)
        .Concat(model.Events.SelectMany(when => when.Assignments.Select(change => change.Value).Append(when.Condition)))
        .Concat(model.Quantities.IntersectBy(problem.Targets.Select(target => target.Output), q => q.Name).Select(q => q.Value))
        .Any(expression => expression.DependsOn(Dependence.Time));
}
