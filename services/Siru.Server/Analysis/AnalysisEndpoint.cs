using Grpc.Core;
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
    private const long MaxJacobianOperations = 200_000;

    public override async Task<FindEquilibriaResponse> FindEquilibria(FindEquilibriaRequest request, ServerCallContext context)
    {
        var model = await models.ResolveForAnalysisAsync(request.Model, request.Values.Keys, context.CancellationToken);
        var states = model.Model.States;
        CheckSize(model, states.Count, EquilibriumSurvey.MaxStates, "Equilibria are found");
        var setting = SettingOf(model, request.Preset, request.Values);
        var time = TimeOf(request.HasTime, request.Time);
        var region = new Interval?[states.Count];
        foreach (var (name, range) in request.Region)
        {
            region[model.StateOf(name, "region")] = RangeOf(range, "region");
        }

        var survey = await compute.RunAsync(
            parallel => EquilibriumSurvey.Find(setting, region, time, parallel.CancellationToken), context.CancellationToken);
        return new FindEquilibriaResponse
        {
            States = { states.Select(state => state.Name) },
            Region = { survey.Region.Select(side => new V1.Interval { Low = side.Low, High = side.High }) },
            Equilibria = { survey.Equilibria.Select(AnalysisMessages.From) },
            Notes = { survey.Notes },
            Totals = { survey.Totals.Select(AnalysisMessages.From) },
        };
    }

    public override async Task<AnalyzePlaneResponse> AnalyzePlane(AnalyzePlaneRequest request, ServerCallContext context)
    {
        var model = await models.ResolveForAnalysisAsync(request.Model, request.Values.Keys, context.CancellationToken);
        var setting = SettingOf(model, request.Preset, request.Values);
        var (x, y) = (model.StateOf(request.X?.Name ?? "", "x.name"), model.StateOf(request.Y?.Name ?? "", "y.name"));
        BadRequestException.ThrowIf(x == y, "y.name", "A plane needs two different states.");
        var maxCells = (int)Math.Min(PhasePlane.MaxCells, Math.Sqrt(2e9 / model.OperationCount));
        BadRequestException.ThrowIf(
            request.Resolution is not 0 && (request.Resolution < 8 || request.Resolution > maxCells),
            "resolution",
            $"For this model the resolution must be from 8 to {maxCells}.");
        var window = new PlaneWindow(
            x, RangeOf(request.X!.Range, "x.range"), y, RangeOf(request.Y!.Range, "y.range"),
            TimeOf(request.HasTime, request.Time) ?? setting.Start);
        window = window with { Cells = request.Resolution > 0 ? request.Resolution : Math.Min(window.Cells, maxCells) };
        var allowance = new CallAllowance(compute, isBulk: model.IsLarge || window.Cells > 256);
        return await allowance.RunAsync(
            () => AnalysisMessages.From(PhasePlane.Of(setting, window, context.CancellationToken)), context.CancellationToken);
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
                .Select(estimate => estimate is null ? null : AnalysisMessages.From(estimate)),
            responseStream,
            context.CancellationToken);
    }

    public override async Task<ComputeR0Response> ComputeR0(ComputeR0Request request, ServerCallContext context)
    {
        var model = await models.ResolveForAnalysisAsync(request.Model, request.Values.Keys, context.CancellationToken);
        CheckSize(model, model.Model.Infected.Count, NextGeneration.MaxInfected, "R0 is computed", "infected states");
        var (setting, time) = (SettingOf(model, request.Preset, request.Values), TimeOf(request.HasTime, request.Time));
        var result = await compute.RunAsync(
            parallel => NextGeneration.Of(setting, time, parallel.CancellationToken), context.CancellationToken);
        return AnalysisMessages.From(result, model.Model);
    }

    /// <summary>Whether a model is small enough to be differentiated by so many states.</summary>
    public static bool IsAffordable(ResolvedModel model, int states) =>
        (long)model.OperationCount * states <= MaxJacobianOperations;

    private static void CheckSize(ResolvedModel model, int states, int most, string what, string noun = "states")
    {
        BadRequestException.ThrowIf(states > most, "model", $"{what} for at most {most} {noun}, and the model has {states}.");
        BadRequestException.ThrowIf(
            !IsAffordable(model, states),
            "model",
            $"{what} while the model's operations ({model.OperationCount}) times its {noun} ({states}) are at most "
            + $"{MaxJacobianOperations}.");
    }

    private static ModelSetting SettingOf(ResolvedModel model, string preset, IEnumerable<KeyValuePair<string, double>> values)
    {
        var (start, end) = model.SpanFor(preset);
        return new ModelSetting(model.Compiled, model.InputsFor(preset, values), start, end);
    }

    private static double? TimeOf(bool isGiven, double time) =>
        !isGiven ? null
        : double.IsFinite(time) ? time
        : throw new BadRequestException("time", "The time must be a finite number.");

    private static Interval RangeOf(V1.Interval? range, string field) =>
        range is { Low: > -1e100, High: < 1e100 } && range.High - range.Low > Math.Max(1e-100, 1e-12 * Math.Abs(range.Low))
            ? new Interval(range.Low, range.High)
            : throw new BadRequestException(field, "A range needs a finite low end, and a finite high end clearly above it.");
}
