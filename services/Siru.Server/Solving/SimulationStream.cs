using System.Diagnostics;
using Google.Protobuf;
using Grpc.Core;
using Siru.Numerics;
using Siru.Server.Compute;
using Siru.Server.Hosting;
using Siru.Server.Requests;
using Siru.V1;

namespace Siru.Server.Solving;

/// <summary>One Simulate call. It computes only what it is about to send, so a slow reader slows the solver.</summary>
internal sealed class SimulationStream
{
    private const int FirstChunkRows = 16;

    private static readonly TimeSpan LongestSlice = TimeSpan.FromMilliseconds(4);

    private readonly SimulateRequest _request;
    private readonly ServerMetrics _metrics;
    private readonly ITrajectory _simulation;
    private readonly SimulationHeader _header;
    private readonly Pacer _pacer;
    private readonly int _width;

    // A write serialises its message before it returns, so one chunk serves the whole stream.
    private readonly SimulateResponse _samples = new() { Chunk = new SampleChunk() };
    private long _sampleCount;
    private long _eventCount;
    private int _warningCount;
    private int _chunkRows = FirstChunkRows;

    public SimulationStream(ResolvedModel model, SimulateRequest request, ServerMetrics metrics)
    {
        Validate(request);
        (_request, _metrics) = (request, metrics);
        var (start, end) = model.SpanFor(
            request.Preset, request.HasStartTime ? request.StartTime : null, request.HasEndTime ? request.EndTime : null);
        var interval = request.HasSampleInterval ? request.SampleInterval : model.SampleIntervalFor(start, end);
        var settings = new RunSettings
        {
            Inputs = model.InputsFor(request.Preset, request.Values),
            Start = start,
            End = end,
            Outputs = model.OutputsFor(request.Outputs),
            Options = request.Solver.ToOptions(),
        };
        var chance = ChanceRequests.Resolve(request.Chance, model, request.HasRun ? "run" : null);
        var random = chance is null
            ? null
            : new RandomSimulation(model.Compiled, settings, interval, chance, request.HasRun ? request.Run : 1);
        _simulation = (ITrajectory?)random ?? new Simulation(model.Compiled, settings, interval);
        _width = _simulation.Columns.Count;
        _pacer = new Pacer(request.Pace > 0 ? request.Pace / interval : double.PositiveInfinity);
        _header = new SimulationHeader
        {
            Columns = { _simulation.Columns },
            StartTime = start,
            EndTime = end,
            SampleInterval = interval,
            Warnings = { model.Warnings.Select(ModelDescriptions.Describe) },
            Draws = chance?.ToMessage(random!.NoiseMethod),
        };
    }

    public async Task SendAsync(
        IServerStreamWriter<SimulateResponse> stream, CallAllowance allowance, CancellationToken cancellation)
    {
        await stream.WriteAsync(new SimulateResponse { Header = _header }, CancellationToken.None);
        var fill = FillChunk;
        do
        {
            var (rows, events) = await allowance.RunAsync(fill, cancellation);
            if (rows > 0)
            {
                await stream.WriteAsync(_samples, CancellationToken.None);
                _metrics.SamplesSent(rows);
            }

            foreach (var message in events)
            {
                await stream.WriteAsync(message, CancellationToken.None);
            }

            while (_warningCount < _simulation.Warnings.Count)
            {
                var warning = _simulation.Warnings[_warningCount++].ToMessage();
                await stream.WriteAsync(new SimulateResponse { Warning = warning }, CancellationToken.None);
            }

            if (!_simulation.IsFinished)
            {
                await _pacer.AfterAsync(rows, cancellation);
            }
        }
        while (!_simulation.IsFinished);

        await stream.WriteAsync(new SimulateResponse { Summary = Summary() }, CancellationToken.None);
    }

    private static void Validate(SimulateRequest request)
    {
        BadRequestException.ThrowIf(
            request.FirstSample is < 0 or > Limits.SkippedSamples,
            "first_sample",
            $"The index must be from 0 to the limit of {Limits.SkippedSamples}.");
        BadRequestException.ThrowIf(request is { HasRun: true, Run: < 1 }, "run", "Runs are counted from 1.");
        BadRequestException.ThrowIf(request.FirstEvent < 0, "first_event", "The index must not be negative.");
        BadRequestException.ThrowIf(!(request.Pace >= 0), "pace", "The pace must be zero or a positive number.");
    }

    // A resumed run is computed again from its start, and what the client already has is dropped.
    private (int Rows, List<SimulateResponse> Events) FillChunk()
    {
        var fullChunk = Chunks.RowsOf(_width);
        var toSkip = _request.FirstSample - _sampleCount;
        var wanted = (int)Math.Min(fullChunk, toSkip > 0 ? toSkip : Math.Min(_chunkRows, _pacer.Due));
        var values = _samples.Chunk.Values;
        UnsafeCollectionOperations.SetCount(values, wanted * _width);
        var (rows, began) = (0, Stopwatch.GetTimestamp());
        List<FiredEvent> events = [];
        do
        {
            rows += _simulation.Read(UnsafeCollectionOperations.AsSpan(values)[(rows * _width)..]);
            events.AddRange(_simulation.TakeEvents());
        }
        while (rows < wanted && !_simulation.IsFinished && Stopwatch.GetElapsedTime(began) < LongestSlice);

        UnsafeCollectionOperations.SetCount(values, rows * _width);
        _samples.Chunk.FirstSample = _sampleCount;
        _sampleCount += rows;
        _chunkRows = toSkip > 0 ? _chunkRows : Math.Min(fullChunk, _chunkRows + (8 * rows));
        return (toSkip > 0 ? 0 : rows, EventMessages(events));
    }

    private List<SimulateResponse> EventMessages(List<FiredEvent> events)
    {
        List<SimulateResponse> messages = [];
        var bytes = int.MaxValue;
        foreach (var fired in events)
        {
            var index = _eventCount++;
            if (index < _request.FirstEvent)
            {
                continue;
            }

            if (bytes > Chunks.Bytes)
            {
                messages.Add(new SimulateResponse { Events = new EventChunk { FirstEvent = index } });
                bytes = 0;
            }

            var message = new SimulationEvent { Time = fired.Time, Label = fired.Label, State = { fired.State } };
            messages[^1].Events.Events.Add(message);
            bytes += message.CalculateSize();
        }

        return messages;
    }

    private SimulationSummary Summary()
    {
        var run = _simulation.Summary;
        var summary = new SimulationSummary
        {
            Outcome = run.Outcome.ToMessage(),
            Message = run.Message,
            EndTime = run.EndTime,
            SampleCount = _sampleCount,
            StepCount = run.Steps,
            RejectedStepCount = run.RejectedSteps,
            EvaluationCount = run.Evaluations,
            EventCount = run.Events,
            Method = _header.Draws is null ? run.Method.ToMessage() : SolverMethod.Auto,
            JumpCount = run.Jumps,
            LeapCount = run.Leaps,
        };
        if (run.StiffFrom is { } time)
        {
            summary.StiffTime = time;
        }

        return summary;
    }
}
