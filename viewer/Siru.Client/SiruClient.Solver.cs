using System.Runtime.CompilerServices;
using Siru.Client.Transport;
using Siru.V1;

namespace Siru.Client;

public sealed partial class SiruClient
{
    private SolverService.SolverServiceClient Solver => field ??= new(_channel);

    /// <summary>Streams a run. A broken stream is resumed where it broke, so each message arrives exactly once.</summary>
    public async IAsyncEnumerable<SimulateResponse> SimulateAsync(
        SimulateRequest request, [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        var cursor = new SimulationCursor(request);
        var messages = _caller.StreamAsync(call => Solver.Simulate(cursor.Remainder(), call), cursor.Advance, cancellation);
        await foreach (var message in messages.ConfigureAwait(false))
        {
            yield return message;
        }
    }

    /// <summary>Streams a sweep in the members' order. A large one is split into ranges, and a broken one is resumed.</summary>
    public IAsyncEnumerable<SweepResponse> SweepAsync(SweepRequest request, CancellationToken cancellation = default) =>
        _sweepCalls > 1 && SweepSplitter.IsLarge(request)
            ? SweepSplitter.RunAsync(request, _sweepCalls, SweepRangeAsync, cancellation)
            : SweepRangeAsync(request, cancellation);

    /// <summary>Lists the server's catalogue.</summary>
    public Task<ListModelsResponse> ListModelsAsync(CancellationToken cancellation = default) =>
        _caller.CallAsync(call => Solver.ListModelsAsync(new ListModelsRequest(), call), cancellation);

    /// <summary>Gets the text of a catalogue model.</summary>
    public Task<GetModelResponse> GetModelAsync(string name, CancellationToken cancellation = default) =>
        _caller.CallAsync(call => Solver.GetModelAsync(new GetModelRequest { Name = name }, call), cancellation);

    /// <summary>Checks and describes a model. Errors in its text are in the response, and throw nothing.</summary>
    public Task<CheckModelResponse> CheckModelAsync(CheckModelRequest request, CancellationToken cancellation = default) =>
        _caller.CallAsync(call => Solver.CheckModelAsync(request, call), cancellation);

    /// <summary>Gets the rates of two states over a grid in their plane.</summary>
    public Task<SampleFieldResponse> SampleFieldAsync(SampleFieldRequest request, CancellationToken cancellation = default) =>
        _caller.CallAsync(call => Solver.SampleFieldAsync(request, call), cancellation);

    private async IAsyncEnumerable<SweepResponse> SweepRangeAsync(
        SweepRequest request, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var cursor = new SweepCursor(request);
        var messages = _caller.StreamAsync(call => Solver.Sweep(cursor.Remainder(), call), cursor.Advance, cancellation);
        await foreach (var message in messages.ConfigureAwait(false))
        {
            yield return message;
        }
    }
}
