using System.Diagnostics;
using System.Runtime.CompilerServices;
using Grpc.Core;
using Siru.Numerics;
using Siru.Numerics.Bifurcations;
using Siru.Server.Analysis;
using Siru.Server.Compute;
using Siru.Server.Requests;
using Siru.V1;

namespace Siru.Server.Bifurcations;

/// <summary>siru.v1.BifurcationService.</summary>
internal sealed class BifurcationEndpoint(ModelCache models, ComputeScheduler compute) : BifurcationService.BifurcationServiceBase
{
    private static readonly TimeSpan Slice = TimeSpan.FromMilliseconds(10);

    public override async Task TraceDiagram(
        TraceDiagramRequest request, IServerStreamWriter<TraceDiagramResponse> responseStream, ServerCallContext context)
    {
        var cancellation = context.CancellationToken;
        BadRequestException.ThrowIf(request.Vary.Count is not (1 or 2), "vary", "Give one parameter to vary, or two.");
        BadRequestException.ThrowIf(request.FirstMessage < 0, "first_message", "The number of messages cannot be negative.");
        var model = await models.ResolveForAnalysisAsync(
            request.Model, request.Values.Keys.Concat(request.Vary.Select(axis => axis.Name)), cancellation);
        model.RequireRates("Continuation needs", "Its orbit diagram (siru orbits) shows where it bifurcates.");
        var (most, what) = request.Vary.Count == 1
            ? (BifurcationDiagram.MaxStates, "Diagrams are computed")
            : (BifurcationDiagram.MaxStatesForTwoParameters, "Diagrams in two parameters are computed");
        AnalysisEndpoint.CheckSize(model, model.Model.States.Count, most, what);
        VariedInput[] varied = [.. request.Vary.Select(axis => VariedOf(model, axis))];
        BadRequestException.ThrowIf(varied is [var a, var b] && a.Input == b.Input, "vary", "Give two different parameters.");
        var region = AnalysisEndpoint.RegionOf(model, request.Region);
        await foreach (var message in InSlices(model, Messages(), cancellation).Skip(request.FirstMessage))
        {
            await responseStream.WriteAsync(message, CancellationToken.None);
        }

        IEnumerable<TraceDiagramResponse?> Messages()
        {
            var setting = AnalysisEndpoint.SettingOf(model, request.Preset, request.Values);
            var diagram = new BifurcationDiagram(setting, varied, region, cancellation);
            yield return new() { Header = BifurcationMessages.Header(model.Model, varied, diagram.Counters) };
            foreach (var note in model.DriftNotes)
            {
                yield return new() { Note = note };
            }

            foreach (var part in diagram.Trace(withCycles: !request.EquilibriaOnly))
            {
                yield return part is null ? null : BifurcationMessages.From(part);
            }
        }
    }

    public override async Task<FindCyclesResponse> FindCycles(FindCyclesRequest request, ServerCallContext context)
    {
        var model = await models.ResolveForAnalysisAsync(request.Model, request.Values.Keys, context.CancellationToken);
        model.RequireRates("Limit cycles need", "Its cycles are listed with its fixed points (siru analyze).");
        AnalysisEndpoint.CheckSize(model, model.Model.States.Count, BifurcationDiagram.MaxStatesForCycles, "Cycles are found");
        var region = AnalysisEndpoint.RegionOf(model, request.Region);
        return await InSlices(model, Search(), context.CancellationToken).SingleAsync();

        IEnumerable<FindCyclesResponse?> Search()
        {
            var setting = AnalysisEndpoint.SettingOf(model, request.Preset, request.Values);
            var cycles = new LimitCycles(setting, region, context.CancellationToken);
            foreach (var _ in cycles.Search())
            {
                yield return null;
            }

            var response = BifurcationMessages.From(cycles, model.Model);
            response.Notes.Add(model.DriftNotes);
            yield return response;
        }
    }

    // A named number such as r = 1 can be varied too, though it is no input until it is.
    private static void RequireKnown(Modeling.Model model, string name)
    {
        if (model.FindInput(name) is null && model.FindQuantity(name) is null && model.FindInputFamily(name) is null
            && model.Misindexed(name) is null)
        {
            var names = model.Parameters.Concat(model.Constants).Select(number => number.Name)
                .Concat(model.States.Select(state => state.Name));
            throw new BadRequestException(
                "vary",
                $"The model has no parameter or state '{name}'."
                + Modeling.Suggestions.Offer(name, FamilyNames.WithoutIndices(names)));
        }
    }

    private static VariedInput VariedOf(ResolvedModel model, VariedParameter axis)
    {
        RequireKnown(model.Model, axis.Name);
        int input;
        try
        {
            new Inputs(model.Model).Set(axis.Name, 0);
            input = model.Model.FindInput(axis.Name) ?? throw new BadRequestException(
                "vary", $"'{axis.Name}' is a whole family. Vary one element, such as '{model.InputsNamed(axis.Name).First()}'.");
        }
        catch (InvalidRunException refusal)
        {
            throw new BadRequestException("vary", refusal.Message);
        }

        var parameters = model.Model.Parameters;
        var range = axis.Range is not null ? AnalysisEndpoint.RangeOf(axis.Range, "vary")
            : input < parameters.Count ? parameters[input].Range
            : model.Model.States[input - parameters.Count].Range
                ?? throw new BadRequestException("vary", $"Give a range for '{axis.Name}'.");
        return new VariedInput(input, range);
    }

    // A slider's diagram is done within the call's allowance, ahead of all bulk work. A long one goes on to take turns with that.
    private async IAsyncEnumerable<T> InSlices<T>(
        ResolvedModel model, IEnumerable<T?> job, [EnumeratorCancellation] CancellationToken cancellation)
        where T : class
    {
        var allowance = new CallAllowance(compute, isBulk: model.IsLarge || model.Model.States.Count > 8);
        using var steps = job.GetEnumerator();
        while (await allowance.RunAsync(Advance, cancellation))
        {
            if (steps.Current is { } message)
            {
                yield return message;
            }
        }

        bool Advance()
        {
            var began = Stopwatch.GetTimestamp();
            while (steps.MoveNext())
            {
                if (steps.Current is not null || Stopwatch.GetElapsedTime(began) > Slice)
                {
                    return true;
                }
            }

            return false;
        }
    }
}
