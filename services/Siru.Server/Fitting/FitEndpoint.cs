using System.Diagnostics;
using Grpc.Core;
using Siru.Numerics.Fitting;
using Siru.Server.Compute;
using Siru.Server.Requests;
using Siru.V1;

namespace Siru.Server.Fitting;

/// <summary>siru.v1.FitService.</summary>
internal sealed class FitEndpoint(ModelCache models, ComputeScheduler compute) : FitService.FitServiceBase
{
    private static readonly TimeSpan ReportInterval = TimeSpan.FromMilliseconds(100);

    public override async Task Fit(FitRequest request, IServerStreamWriter<FitResponse> responseStream, ServerCallContext context)
    {
        var cancellation = context.CancellationToken;
        FitRequests.CheckSizes(request);
        var observed = request.Observations.Select((observation, i) => (FitRequests.OutputName(i), observation.Expression))
            .ToList();
        var model = await models.ResolveAsync(
            request.Model, FitRequests.NamesSet(request), cancellation, observed, "observations");
        var problem = await compute.RunAsync(_ => FitRequests.ToProblem(request, model), cancellation);
        var reports = await FitReports.PrepareAsync(request, model, models, cancellation);
        var messages = new FitMessages(
            problem, model, reports, [.. model.DriftNotes, .. OriginWarnings.Of(request, model, problem)]);
        await compute.StreamAsync(parallel => Stream(problem, messages, parallel), responseStream, cancellation);
    }

    private static IEnumerable<FitResponse?> Stream(FitProblem problem, FitMessages messages, ParallelOptions parallel)
    {
        var lastSent = 0L;
        foreach (var progress in new ModelFitter(problem, parallel).Run())
        {
            var isDue = progress.IsDone || lastSent == 0 || Stopwatch.GetElapsedTime(lastSent) >= ReportInterval;
            yield return isDue ? messages.From(progress, parallel) : null;
            lastSent = isDue ? Stopwatch.GetTimestamp() : lastSent;
        }
    }
}
