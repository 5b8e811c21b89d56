using Grpc.Core;
using Siru.Modeling;
using Siru.Server.Compute;
using Siru.Server.Hosting;
using Siru.Server.Requests;
using Siru.V1;

namespace Siru.Server.Solving;

internal sealed class SolverEndpoint(ModelCache models, ComputeScheduler compute, ServerMetrics metrics)
    : SolverService.SolverServiceBase
{
    public override async Task Simulate(
        SimulateRequest request, IServerStreamWriter<SimulateResponse> responseStream, ServerCallContext context)
    {
        var cancellation = context.CancellationToken;
        var model = await models.ResolveAsync(request.Model, request.Values.Keys, cancellation);
        var isManyFlows = request.Chance is { Stochastic: true } && model.Model.Flows.Count > 25;
        var allowance = new CallAllowance(compute, model.IsLarge || isManyFlows || model.Model.Noises.Count > 10);
        var run = await allowance.RunAsync(() => new SimulationStream(model, request, metrics), cancellation);
        await run.SendAsync(responseStream, allowance, cancellation);
    }

    public override async Task Sweep(
        SweepRequest request, IServerStreamWriter<SweepResponse> responseStream, ServerCallContext context)
    {
        var model = await models.ResolveAsync(
            request.Model,
            request.Values.Keys.Concat(SweepMembers.NamesIn(request.Grid, request.List)),
            context.CancellationToken);
        await compute.StreamAsync(
            parallel => new SweepStream(model, request, metrics).Messages(parallel), responseStream, context.CancellationToken);
    }

    public override async Task<ListModelsResponse> ListModels(ListModelsRequest request, ServerCallContext context)
    {
        var response = new ListModelsResponse();
        foreach (var name in Catalogue.Names)
        {
            var model = (await models.ResolveAsync(new ModelReference { Name = name }, [], context.CancellationToken)).Model;
            response.Models.Add(new CatalogueEntry
            {
                Name = name,
                Title = model.Title,
                States = { model.States.Select(state => state.Name) },
                Presets = { model.Presets.Select(preset => preset.Name) },
            });
        }

        return response;
    }

    public override Task<GetModelResponse> GetModel(GetModelRequest request, ServerCallContext context) =>
        Task.FromResult(new GetModelResponse { Text = ModelCache.CatalogueText(request.Name, "name") });

    public override async Task<CheckModelResponse> CheckModel(CheckModelRequest request, ServerCallContext context)
    {
        var (model, diagnostics, files) = await models.ReadAsync(
            request.Model, request.Values.Keys, context.CancellationToken, needsStart: !request.ForAnalysis);
        var description = model is null ? null : await new CallAllowance(compute, model.IsVast).RunAsync(
            () => ModelDescriptions.Describe(model, request), context.CancellationToken);
        return new CheckModelResponse
        {
            Diagnostics = { diagnostics.Select(ModelDescriptions.Describe) },
            Description = description,
            SiruText = model?.SiruText ?? "",
            Files = { files },
        };
    }

    public override async Task<SampleFieldResponse> SampleField(SampleFieldRequest request, ServerCallContext context)
    {
        var model = await models.ResolveAsync(request.Model, request.Values.Keys, context.CancellationToken);
        var field = new FieldSampler(model, request);
        return await new CallAllowance(compute, field.IsBulk).RunAsync(
            () => field.Sample(context.CancellationToken), context.CancellationToken);
    }
}
