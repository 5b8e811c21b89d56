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
    private readonly IEnsemble _ensemble;
    private readonly SweepHeader _header;
    private readonly HashSet<string> _warningTopics = [];
    private readonly SweepQuantiles? _quantiles;

    // In runs. Each member of the grid or list has so many, which are rows of their own unless quantiles sum them up.
    private readonly (long First, long End) _range;
    private readonly long _runs;
    private readonly bool _showsRun;
    private readonly int _unit;

    // For each input that is varied, which of a member's values it takes. A family's elements share one.
    private readonly int[] _sources;

    // The solver gives the snapshots, the end and the peaks in that order; a row has the end first.
    private readonly Range _final;
    private readonly int _snapshotWidth;

    public SweepStream(ResolvedModel model, SweepRequest request, ServerMetrics metrics)
    {
        (_metrics, _members) = (metrics, new SweepMembers(request.Grid, request.List, request.HasRunCount));
        var chance = ChanceRequests.Resolve(request.Chance, model, request.HasRunCount ? "run_count" : null);
        (_runs, _showsRun) = (RunsOf(request, _members.Count), request is { HasRunCount: true, Quantiles.Count: 0 });
        var runsInRow = _showsRun ? 1 : _runs;
        var range = RangeOf(request, _members.Count * _runs / runsInRow);
        _range = (range.First * runsInRow, range.End * runsInRow);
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
        List<string> results =
        [
            .. outputs,
            .. snapshots.SelectMany(
                time => outputs.Select(name => string.Create(CultureInfo.InvariantCulture, $"{name}@{time}"))),
            .. peaks.SelectMany(name => new[] { $"{name}_peak", $"{name}_peak_time" }),
        ];
        _quantiles = request.Quantiles.Count > 0 ? new SweepQuantiles(results, request.Quantiles, _runs) : null;
        _header = new SweepHeader
        {
            Columns = { _members.Names.Select(model.NameOfVaried), _showsRun ? ["run"] : [], _quantiles?.Columns ?? results },
            TotalMemberCount = _members.Count * _runs / runsInRow,
            Warnings = { model.Warnings.Select(ModelDescriptions.Describe) },
        };
        double[] times = snapshots.Count > 0 && snapshots[^1] == end ? [.. snapshots] : [.. snapshots, end];
        _final = ((times.Length - 1) * outputs.Count)..(times.Length * outputs.Count);
        _snapshotWidth = snapshots.Count * outputs.Count;
        var varied = _members.Names.SelectMany((name, source) => model.InputsNamed(name).Select(input => (input, source)))
            .Take(parameters + states.Count + 1).ToList();
        _sources = [.. varied.Select(each => each.source)];
        var settings = new RunSettings
        {
            Inputs = inputs,
            Start = start,
            End = end,
            Outputs = outputs,
            Options = request.Solver.ToOptions(),
        };
        var plan = new EnsemblePlan { Varied = [.. varied.Select(each => each.input)], Times = times, Peaks = peaks };
        var random = chance is null ? null : new RandomEnsemble(model.Compiled, settings, plan, chance);
        _ensemble = (IEnsemble?)random ?? new Ensemble(model.Compiled, settings, plan);
        _header.Draws = chance?.ToMessage(random!.NoiseMethod);
        _unit = model.IsVast || random is { HasLanes: false } ? VastBatchUnit : BatchUnit;
    }

    // A run by chance takes its number after its varied values.
    private int InputWidth => _sources.Length + (_header.Draws is null ? 0 : 1);

    /// <summary>The messages, with a null after each batch that has none.</summary>
    public IEnumerable<SweepResponse?> Messages(ParallelOptions parallel)
    {
        yield return new SweepResponse { Header = _header };

        var (varied, width) = (_members.Names.Count, _ensemble.Width);
        var widest = Math.Max(_quantiles is null ? _header.Columns.Count : varied + width, InputWidth);
        var largest = (int)Math.Min(_range.End - _range.First, Math.Max(BatchUnit / 4, BatchValues / widest));
        var batch = new Batch(new double[largest * varied], new double[largest * width], new MemberOutcome[largest]);
        var inputs = InputWidth == varied && _header.Draws is null ? batch.Varied : new double[largest * InputWidth];
        var unit = _unit * parallel.MaxDegreeOfParallelism;
        var (size, summary) = (unit, new SweepSummary());
        for (var first = _range.First; first < _range.End;)
        {
            var (count, began) = ((int)Math.Min(Math.Min(size, largest), _range.End - first), Stopwatch.GetTimestamp());
            Fill(first, count, batch.Varied, inputs);
            _ensemble.Run(
                inputs.AsMemory(0, count * InputWidth),
                batch.Results.AsMemory(0, count * width),
                batch.Outcomes.AsMemory(0, count),
                parallel);
            var growth = Math.Min(8, TurnSeconds / Stopwatch.GetElapsedTime(began).TotalSeconds);
            size = unit * Math.Max(1, (int)(count * growth / unit));
            _metrics.MembersRun(count);
            for (var done = 0; done < count;)
            {
                var chunk = Chunk(batch, first, ref done, count);
                summary.MemberCount += chunk.Values.Count / _header.Columns.Count;
                summary.FailureCount += chunk.Failures.Count;
                summary.LeapingRunCount += chunk.LeapingRunCount;
                yield return chunk.Values.Count > 0 ? new SweepResponse { Chunk = chunk } : null;
            }

            first += count;
        }

        yield return new SweepResponse { Summary = summary };
    }

    private static long RunsOf(SweepRequest request, long members)
    {
        BadRequestException.ThrowIf(
            request is { HasRunCount: false, Quantiles.Count: > 0 }, "quantiles", "Quantiles need a number of runs.");
        BadRequestException.ThrowIf(
            request.HasRunCount && (request.RunCount < 1 || (double)request.RunCount * members > Limits.SweepMembers),
            "run_count",
            $"There must be at least one run of each member, and at most {Limits.SweepMembers:N0} in all.");
        return request.HasRunCount ? request.RunCount : 1;
    }

    private void Fill(long first, int count, double[] values, double[] inputs)
    {
        var varied = _members.Names.Count;
        if (inputs == values)
        {
            _members.Fill(first, values.AsSpan(0, count * varied));
            return;
        }

        for (var i = 0; i < count; i++)
        {
            _members.Fill((first + i) / _runs, values.AsSpan(i * varied, varied));
            for (var k = 0; k < InputWidth; k++)
            {
                inputs[(i * InputWidth) + k] = k < _sources.Length ? values[(i * varied) + _sources[k]] : NumberOf(first + i);
            }
        }
    }

    private long NumberOf(long run) => (run % _runs) + 1;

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
        var chunk = new MemberChunk { FirstMember = (firstOfBatch + next) / (_quantiles is null ? 1 : _runs) };
        var most = Math.Min(count - next, Chunks.RowsOf(columns));
        UnsafeCollectionOperations.SetCount(chunk.Values, most * columns);
        var (rows, failureBytes) = (0, 0);
        for (; next < count && rows < most && failureBytes < Chunks.Bytes; next++)
        {
            var row = UnsafeCollectionOperations.AsSpan(chunk.Values)[(rows * columns)..];
            var results = batch.Results.AsSpan(next * _ensemble.Width, _ensemble.Width);
            Append(ref row, batch.Varied.AsSpan(next * varied, varied));
            Append(ref row, _showsRun ? [NumberOf(firstOfBatch + next)] : []);
            var rest = row;
            Append(ref row, results[_final]);
            Append(ref row, results[.._snapshotWidth]);
            Append(ref row, results[_final.End..]);
            var outcome = batch.Outcomes[next];
            var leaping = outcome.HasLeapt ? 1L : 0;
            if (_quantiles?.Add(rest, ref outcome, ref leaping) == false)
            {
                continue;
            }

            var member = chunk.FirstMember + rows++;
            if (outcome.Outcome is not (Outcome.Completed or Outcome.Stopped))
            {
                chunk.Failures.Add(
                    new MemberFailure { Member = member, Outcome = outcome.Outcome.ToMessage(), Message = outcome.Message });
                failureBytes += chunk.Failures[^1].CalculateSize();
            }

            chunk.LeapingRunCount += leaping;
            AddWarnings(chunk, member, outcome.Warnings);
        }

        UnsafeCollectionOperations.SetCount(chunk.Values, rows * columns);
        return chunk;

        static void Append(ref Span<double> row, scoped ReadOnlySpan<double> values)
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
