using Grpc.Core;
using Siru.Numerics;
using Siru.Numerics.Analysis;
using Siru.Server.Compute;
using Siru.Server.Requests;
using Siru.V1;
using Interval = Siru.Modeling.Interval;

namespace Siru.Server.Analysis;

/// <summary>siru.v1.AnalysisService.</summary>
internal sealed class AnalysisEndpoint(ModelCache models, ComputeScheduler compute) : AnalysisService.AnalysisServiceBase
{
    // A dense Jacobian has about the model's operations for each state that varies.
    private const long MaxJacobianOperations = 3_000_000;

    // A plane and R0 take few derivatives, but go through the whole model many times.
    private const int MaxOperations = 300_000;
    private const int MaxStates = 5_000;

    public override async Task<FindEquilibriaResponse> FindEquilibria(FindEquilibriaRequest request, ServerCallContext context)
    {
        var model = await models.ResolveForAnalysisAsync(request.Model, request.Values.Keys, context.CancellationToken);
        var states = model.Model.States;
        CheckSize(model, states.Count, EquilibriumSurvey.MaxStates, "Equilibria are found");
        var setting = SettingOf(model, request.Preset, request.Values);
        var time = TimeOf(request.HasTime, request.Time);
        var region = RegionOf(model, request.Region);
        BadRequestException.ThrowIf(model.Model.IsMap && !double.IsInteger(time ?? 0), "time", "A map's time is a whole number.");
        BadRequestException.ThrowIf(
            request.LongestPeriod is < 0 or > MapCycles.MaxPeriod,
            "longest_period",
            $"Cycles are sought up to a period of {MapCycles.MaxPeriod}.");
        var survey = await compute.RunAsync(
            parallel => EquilibriumSurvey.Find(setting, region, time, parallel.CancellationToken), context.CancellationToken);
        var (cycles, notes) = !model.Model.IsMap || request.LongestPeriod < 2 ? ([], []) : await compute.RunAsync(
            parallel => MapCycles.Find(setting, survey.Region, request.LongestPeriod, parallel.CancellationToken),
            context.CancellationToken);
        return new FindEquilibriaResponse
        {
            States = { states.Select(state => state.Name) },
            Region = { survey.Region.Select(side => new V1.Interval { Low = side.Low, High = side.High }) },
            Equilibria = { survey.Equilibria.Select(AnalysisMessages.From) },
            Cycles = { cycles.Select(AnalysisMessages.From) },
            Notes = { model.DriftNotes, survey.Notes, notes },
            Totals = { survey.Totals.Select(AnalysisMessages.From) },
        };
    }

    public override async Task<AnalyzePlaneResponse> AnalyzePlane(AnalyzePlaneRequest request, ServerCallContext context)
    {
        var model = await models.ResolveForAnalysisAsync(request.Model, request.Values.Keys, context.CancellationToken);
        model.RequireRates("Nullclines and separatrices need", "Its fixed points are found without a plane.");
        Refuse(TooLarge(model, "A plane is analysed"));
        var (x, y) = (model.StateOf(request.X?.Name ?? "", "x.name"), model.StateOf(request.Y?.Name ?? "", "y.name"));
        BadRequestException.ThrowIf(x == y, "y.name", "A plane needs two different states.");
        var maxCells = (int)Math.Min(PhasePlane.MaxCells, Math.Sqrt(2e9 / model.OperationCount));
        BadRequestException.ThrowIf(
            request.Resolution is not 0 && (request.Resolution < 8 || request.Resolution > maxCells),
            "resolution",
            $"For this model the resolution must be from 8 to {maxCells}.");
        var start = model.SpanFor(request.Preset).Start;
        var window = new PlaneWindow(
            x, RangeOf(request.X!.Range, "x.range"), y, RangeOf(request.Y!.Range, "y.range"),
            TimeOf(request.HasTime, request.Time) ?? start);
        window = window with { Cells = request.Resolution > 0 ? request.Resolution : Math.Min(window.Cells, maxCells) };
        var allowance = new CallAllowance(compute, isBulk: model.IsLarge || window.Cells > 256);
        var plane = await allowance.RunAsync(
            () => AnalysisMessages.From(
                PhasePlane.Of(SettingOf(model, request.Preset, request.Values), window, context.CancellationToken)),
            context.CancellationToken);
        plane.Notes.Add(model.DriftNotes);
        return plane;
    }

    public override async Task EstimateLyapunov(
        EstimateLyapunovRequest request, IServerStreamWriter<EstimateLyapunovResponse> responseStream, ServerCallContext context)
    {
        var model = await models.ResolveForAnalysisAsync(request.Model, request.Values.Keys, context.CancellationToken);
        CheckSize(model, model.Model.States.Count, LyapunovSpectrum.MaxStates, "Lyapunov exponents are computed");
        var setting = SettingOf(model, request.Preset, request.Values);
        double? duration = request.HasDuration ? request.Duration : null;
        BadRequestException.ThrowIf(
            duration is { } given && !(double.IsFinite(given) && given > Math.Max(1e-9 * Math.Abs(setting.Start), 1e-100)),
            "duration",
            "The duration must be a finite number above zero.");
        await compute.StreamAsync(
            parallel => LyapunovSpectrum.Estimate(setting, duration, parallel.CancellationToken)
                .Select(estimate => estimate is null ? null : Noted(AnalysisMessages.From(estimate))),
            responseStream,
            context.CancellationToken);

        EstimateLyapunovResponse Noted(EstimateLyapunovResponse estimate)
        {
            estimate.Notes.Add(model.DriftNotes);
            return estimate;
        }
    }

    public override async Task<ComputeR0Response> ComputeR0(ComputeR0Request request, ServerCallContext context)
    {
        var model = await models.ResolveForAnalysisAsync(request.Model, request.Values.Keys, context.CancellationToken);
        Refuse(TooLargeForR0(model));
        var time = TimeOf(request.HasTime, request.Time);
        var result = await compute.RunAsync(
            parallel => NextGeneration.Of(SettingOf(model, request.Preset, request.Values), time, parallel.CancellationToken),
            context.CancellationToken);
        var response = AnalysisMessages.From(result, model.Model);
        response.Notes.Add(model.DriftNotes);
        return response;
    }

    /// <summary>Whether a model is small enough to be differentiated by so many states.</summary>
    public static bool IsAffordable(ResolvedModel model, int states) =>
        (long)model.OperationCount * states <= MaxJacobianOperations;

    /// <summary>The limit that keeps a model from having its R0 computed, if there is one.</summary>
    public static string? TooLargeForR0(ResolvedModel model) =>
        Beyond(model.Model.Infected.Count, NextGeneration.MaxInfected, "R0 is computed", "infected states")
        ?? TooLarge(model, "R0 is computed");

    /// <summary>The range that a request's <c>region</c> field gives each state, or null.</summary>
    public static Interval?[] RegionOf(ResolvedModel model, IEnumerable<KeyValuePair<string, V1.Interval>> sides)
    {
        var region = new Interval?[model.Model.States.Count];
        foreach (var (name, range) in sides.OrderBy(side => side.Key.Contains('[')))
        {
            var (first, count) = model.Model.FindFamily(name) is { Kind: Modeling.FamilyKind.State } family
                ? (family.First, family.Count)
                : (model.StateOf(name, "region"), 1);
            Array.Fill(region, RangeOf(range, "region"), first, count);
        }

        return region;
    }

    private static string? TooLarge(ResolvedModel model, string what) =>
        Beyond(model.Model.States.Count, MaxStates, what, "states")
        ?? Beyond(model.OperationCount, MaxOperations, what, "operations");

    private static string? Beyond(int count, int most, string what, string noun) =>
        count > most ? $"{what} for at most {most} {noun}, and the model has {count}." : null;

    private static void Refuse(string? reason) => BadRequestException.ThrowIf(reason is not null, "model", reason!);

    public static void CheckSize(ResolvedModel model, int states, int most, string what)
    {
        Refuse(Beyond(states, most, what, "states"));
        BadRequestException.ThrowIf(
            !IsAffordable(model, states),
            "model",
            $"{what} while the model's operations ({model.OperationCount}) times its states ({states}) are at most "
            + $"{MaxJacobianOperations}.");
    }

    public static ModelSetting SettingOf(ResolvedModel model, string preset, IEnumerable<KeyValuePair<string, double>> values)
    {
        var (start, end) = model.SpanFor(preset);
        return new ModelSetting(model.Compiled, model.InputsFor(preset, values), start, end);
    }

    private static double? TimeOf(bool isGiven, double time) =>
        !isGiven ? null
        : double.IsFinite(time) ? time
        : throw new BadRequestException("time", "The time must be a finite number.");

    public static Interval RangeOf(V1.Interval? range, string field) =>
        range is { Low: > -1e100, High: < 1e100 } && range.High - range.Low > Math.Max(1e-100, 1e-12 * Math.Abs(range.Low))
            ? new Interval(range.Low, range.High)
            : throw new BadRequestException(field, "A range needs a finite low end, and a finite high end clearly above it.");
}
