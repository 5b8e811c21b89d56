using Grpc.Core;
using Siru.Server.Compute;
using Siru.Server.Requests;
using Siru.Server.Solving;
using Siru.V1;

namespace Siru.Server.Orbits;

/// <summary>siru.v1.OrbitService.</summary>
internal sealed class OrbitEndpoint(ModelCache models, ComputeScheduler compute) : OrbitService.OrbitServiceBase
{
    public override async Task TraceOrbitDiagram(
        TraceOrbitDiagramRequest request,
        IServerStreamWriter<TraceOrbitDiagramResponse> responseStream,
        ServerCallContext context)
    {
        BadRequestException.ThrowIf(request.Vary is not { Name.Length: > 0 }, "vary", "Name the parameter to vary.");
        var model = await ResolveAsync(request.Model, request.Values.Keys.Append(request.Vary!.Name), request.Sampling, context);
        await compute.StreamAsync(Messages, responseStream, context.CancellationToken);

        IEnumerable<TraceOrbitDiagramResponse> Messages(ParallelOptions parallel)
        {
            var stream = OrbitRequests.Diagram(model, request, parallel);
            yield return new() { Header = stream.Header };
            foreach (var chunk in stream.Chunks(request.FirstColumn, parallel))
            {
                yield return new() { Chunk = chunk };
            }
        }
    }

    public override async Task TraceSection(
        TraceSectionRequest request, IServerStreamWriter<TraceSectionResponse> responseStream, ServerCallContext context)
    {
        var varied = SweepMembers.NamesIn(request.Grid, request.List);
        var model = await ResolveAsync(request.Model, request.Values.Keys.Concat(varied), request.Sampling, context);
        await compute.StreamAsync(Messages, responseStream, context.CancellationToken);

        IEnumerable<TraceSectionResponse> Messages(ParallelOptions parallel)
        {
            var stream = OrbitRequests.Section(model, request);
            yield return new() { Header = stream.Header };
            foreach (var chunk in stream.Chunks(request.FirstOrbit, parallel))
            {
                yield return new() { Chunk = chunk };
            }
        }
    }

    public override async Task<SampleMapResponse> SampleMap(SampleMapRequest request, ServerCallContext context)
    {
        var model = await models.ResolveForAnalysisAsync(request.Model, request.Values.Keys, context.CancellationToken);
        var graph = new MapSampler(model, request);
        return await new CallAllowance(compute, graph.IsBulk).RunAsync(
            () => graph.Sample(context.CancellationToken), context.CancellationToken);
    }

    private ValueTask<ResolvedModel> ResolveAsync(
        ModelReference? model, IEnumerable<string> set, OrbitSampling? sampling, ServerCallContext context) =>
        models.ResolveAsync(model, set, context.CancellationToken, Samplings.Quantities(sampling), Samplings.FieldOf(sampling));
}
