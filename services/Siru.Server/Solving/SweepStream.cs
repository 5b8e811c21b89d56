using System.Diagnostics;
using System.Globalization;
using Google.Protobuf;
using Siru.Numerics;
using Siru.Server.Hosting;
using Siru.Server.Requests;
using Siru.V1;

namespace Siru.Server.Solving;

/// <summary>One Sweep call. Members run in batches, each sized to take about one turn on the compute threads.</summary>
internal sealed class SweepStream
{
    private const double TurnSeconds = 0.03;

    // Several full vectors, which the solver interleaves.
    private const int BatchUnit = 64;
    private const int VastBatchUnit = 4;
    private const int BatchValues = 256_000;

    private readonly ServerMetrics _metrics;
    private readonly SweepMembers _members;
    private readonly Ensemble _ensemble;
    private readonly SweepHeader _header;
    private readonly HashSet<string> _warningTopics = [];
    private readonly (long First, long End) _range;
    private readonly int _unit;

    // For each input that is varied, which of a member's values it takes. A family's elements share one.
    private readonly int[] _sources;

    // The solver gives the snapshots, the end and the peaks in that order; a row has the end first.
    private readonly Range _final;
    private readonly int _snapshotWidth;

    public SweepStream(ResolvedModel model, SweepRequest request, ServerMetrics metrics)
    {
        (_metrics, _members) = (metrics, new SweepMembers(request.Grid, request.List));
        _range = RangeOf(request, _members.Count);
        var (start, end) = model.SpanFor(
            request.Preset, request.HasStartTime ? request.StartTime : null, request.HasEndTime ? request.EndTime : null);
        BadRequestException.ThrowIf(!double.IsFinite(end), "end_time", "A sweep needs a finite end.");
        var inputs = model.InputsFor(request.Preset, request.Values);
        var (outputs, peaks) = (model.OutputsFor(request.Outputs), model.Expand(request.Peaks, "peaks"));
        var snapshots = request.SnapshotTimes;
        BadRequestException.ThrowIf(
            _members.Names.Count + (outputs.Count * (1L + snapshots.Count)) + (2 * peaks.Count) > Limits.Columns,
            snapshots.Count > 0 ? "snapshot_times" : "outputs",
            $"A row would be over the limit of {Limits.Columns} columns.");

        var (parameters, states) = (model.Model.Parameters.Count, model.Model.States);
        _header = new SweepHeader
        {
            Columns =
            {
                _members.Names.Select(model.NameOfVaried),
                outputs,
                snapshots.SelectMany(
                    time => outputs.Select(name => string.Create(CultureInfo.InvariantCulture, $"{name}@{time}"))),
                peaks.SelectMany(name => new[] { $"{name}_peak", $"{name}_peak_time" }),
            },
            TotalMemberCount = _members.Count,
            Warnings = { model.Warnings.Select(ModelDescriptions.Describe) },
        };
        double[] times = snapshots.Count > 0 && snapshots[^1] == end ? [.. snapshots] : [.. snapshots, end];
        _final = ((times.Length - 1) * outputs.Count)..(times.Length * outputs.Count);
        _snapshotWidth = snapshots.Count * outputs.Count;
        var varied = _members.Names.SelectMany((name, source) => model.InputsNamed(name).Select(input => (input, source)))
            .Take(parameters + states.Count + 1).ToList();
        (_sources, _unit) = ([.. varied.Select(each => each.source)], model.IsVast ? VastBatchUnit : BatchUnit);
        _ensemble = new Ensemble(
            model.Compiled,
            new RunSettings
            {
                Inputs = inputs,
                Start = start,
                End = end,
                Outputs = outputs,
                Options = request.Solver.ToOptions(),
            },
            new EnsemblePlan { Varied = [.. varied.Select(each => each.input)], Times = times, Peaks = peaks });
    }

    public IEnumerable<SweepResponse> Messages(ParallelOptions parallel)
    {
        yield return new SweepResponse { Header = _header };

        var (varied, width) = (_members.Names.Count, _ensemble.Width);
        var widest = Math.Max(_header.Columns.Count, _sources.Length);
        var largest = (int)Math.Min(_range.End - _range.First, Math.Max(BatchUnit / 4, BatchValues / widest));
        var batch = new Batch(new double[largest * varied], new double[largest * width], new MemberOutcome[largest]);
        var inputs = _sources.Length == varied ? batch.Varied : new double[largest * _sources.Length];
        var unit = _unit * parallel.MaxDegreeOfParallelism;
        var (size, summary) = (unit, new SweepSummary());
        for (var first = _range.First; first < _range.End; first = _range.First + summary.MemberCount)
        {
            var (count, began) = ((int)Math.Min(Math.Min(size, largest), _range.End - first), Stopwatch.GetTimestamp());
            _members.Fill(first, batch.Varied.AsSpan(0, count * varied));
            for (var i = 0; inputs != batch.Varied && i < count * _sources.Length; i++)
            {
                inputs[i] = batch.Varied[(i / _sources.Length * varied) + _sources[i % _sources.Length]];
            }

            _ensemble.Run(
                inputs.AsMemory(0, count * _sources.Length),
                batch.Results.AsMemory(0, count * width),
                batch.Outcomes.AsMemory(0, count),
                parallel);
            var growth = Math.Min(8, TurnSeconds / Stopwatch.GetElapsedTime(began).TotalSeconds);
            size = unit * Math.Max(1, (int)(count * growth / unit));
            _metrics.MembersRun(count);
            for (var done = 0; done < count;)
            {
                var chunk = Chunk(batch, first, ref done, count);
                summary.FailureCount += chunk.Failures.Count;
                yield return new SweepResponse { Chunk = chunk };
            }

            summary.MemberCount += count;
        }

        yield return new SweepResponse { Summary = summary };
    }

    private static (long First, long End) RangeOf(SweepRequest request, long total)
    {
        var first = request.FirstMember;
        BadRequestException.ThrowIf(first < 0 || first > total, "first_member", $"The index must be from 0 to {total}.");
        BadRequestException.ThrowIf(request.MemberCount < 0, "member_count", "The count must not be negative.");
        return (first, request.HasMemberCount ? first + Math.Min(request.MemberCount, total - first) : total);
    }

    // Takes members from `next` on until the chunk is full. A failure's message counts toward that too.
    private MemberChunk Chunk(Batch batch, long firstOfBatch, ref int next, int count)
    {
        var (varied, columns) = (_members.Names.Count, _header.Columns.Count);
        var chunk = new MemberChunk { FirstMember = firstOfBatch + next };
        var most = Math.Min(count - next, Chunks.RowsOf(columns));
        UnsafeCollectionOperations.SetCount(chunk.Values, most * columns);
        var (rows, failureBytes) = (0, 0);
        for (; rows < most && failureBytes < Chunks.Bytes; rows++, next++)
        {
            var row = UnsafeCollectionOperations.AsSpan(chunk.Values)[(rows * columns)..];
            var results = batch.Results.AsSpan(next * _ensemble.Width, _ensemble.Width);
            Append(ref row, batch.Varied.AsSpan(next * varied, varied));
            Append(ref row, results[_final]);
            Append(ref row, results[.._snapshotWidth]);
            Append(ref row, results[_final.End..]);
            if (batch.Outcomes[next] is { Outcome: not (Outcome.Completed or Outcome.Stopped) } failed)
            {
                var (member, outcome) = (firstOfBatch + next, failed.Outcome.ToMessage());
                chunk.Failures.Add(new MemberFailure { Member = member, Outcome = outcome, Message = failed.Message });
                failureBytes += chunk.Failures[^1].CalculateSize();
            }

            AddWarnings(chunk, firstOfBatch + next, batch.Outcomes[next].Warnings);
        }

        UnsafeCollectionOperations.SetCount(chunk.Values, rows * columns);
        return chunk;

        static void Append(ref Span<double> row, ReadOnlySpan<double> values)
        {
            values.CopyTo(row);
            row = row[values.Length..];
        }
    }

    private void AddWarnings(MemberChunk chunk, long member, IReadOnlyList<Numerics.RunWarning> warnings)
    {
        for (var i = 0; i < warnings.Count; i++)
        {
            if (_warningTopics.Add(warnings[i].Topic))
            {
                chunk.Warnings.Add(new MemberWarning { Member = member, Warning = warnings[i].ToMessage() });
            }
        }
    }

    private sealed record Batch(double[] Varied, double[] Results, MemberOutcome[] Outcomes);
}
