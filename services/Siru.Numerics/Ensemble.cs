using System.Collections.Concurrent;
using Siru.Numerics.Compilation;
using Siru.Numerics.Ensembles;
using Siru.Numerics.Runs;

namespace Siru.Numerics;

/// <summary>What differs between an ensemble's members, and what is wanted of each.</summary>
public sealed record EnsemblePlan
{
    /// <summary>The parameters and initial states that each member sets.</summary>
    public IReadOnlyList<string> Varied { get; init; } = [];

    /// <summary>When the outputs are wanted, in the run's order and within its span.</summary>
    public IReadOnlyList<double> Times { get; init; } = [];

    /// <summary>The outputs whose greatest value is wanted, with its time.</summary>
    public IReadOnlyList<string> Peaks { get; init; } = [];

    /// <summary>In place of peaks, points of the orbit. A member that has them all ends, short of its times.</summary>
    public SectionPlan? Section { get; init; }
}

/// <summary>How one member's run ended; the message is empty if it completed.</summary>
public readonly record struct MemberOutcome(Outcome Outcome, string Message)
{
    private readonly RunWarning[]? _warnings;

    /// <summary>Whether a run by chance leapt over jumps.</summary>
    public bool HasLeapt { get; init; }

    public IReadOnlyList<RunWarning> Warnings
    {
        get => _warnings ?? [];
        init => _warnings = value.Count > 0 ? [.. value] : null;
    }
}

/// <summary>Many runs of one model, whether by its equations or by chance.</summary>
public interface IEnsemble
{
    /// <summary>
    /// The doubles in one member's result: the outputs at each time, then each peak and its time. After a failure they are
    /// NaN, and after an event has stopped the run they keep their last values. A section has, in place of peaks, the number of
    /// its points and then room for the outputs at each.
    /// </summary>
    int Width { get; }

    /// <summary>
    /// Runs as many members as there are outcomes. Their varied values, and their results, lie member by member.
    /// </summary>
    void Run(
        ReadOnlyMemory<double> variedValues, Memory<double> results, Memory<MemberOutcome> outcomes, ParallelOptions parallel);
}

/// <summary>
/// Many runs of one model, side by side in SIMD lanes and on several threads. A member's result depends on that member
/// alone, to the last bit. Any number of threads may run one ensemble at once.
/// </summary>
public sealed class Ensemble : IEnsemble
{
    private readonly MemberPlan _plan;
    private readonly int _batch;
    private readonly ConcurrentStack<BatchRunner> _idle = new();

    /// <exception cref="InvalidRunException">A setting is wrong.</exception>
    public Ensemble(CompiledModel model, RunSettings settings, EnsemblePlan plan)
        : this(model, settings, plan, Lanes.For(model.Model.States.Count))
    {
    }

    internal Ensemble(CompiledModel model, RunSettings settings, EnsemblePlan plan, Lanes lanes)
    {
        _plan = new MemberPlan(new RunPlan(model, settings, plan.Peaks, plan.Section?.Name), settings.Inputs, plan, lanes);
        _batch = _plan.Lanes.Count;
    }

    public int Width => _plan.Width;

    public IReadOnlyList<string> Outputs => _plan.Run.OutputNames;

    public void Run(
        ReadOnlyMemory<double> variedValues, Memory<double> results, Memory<MemberOutcome> outcomes, ParallelOptions parallel)
    {
        var (members, varied) = (outcomes.Length, _plan.Varied.Length);
        ArgumentOutOfRangeException.ThrowIfLessThan(variedValues.Length, members * varied);
        ArgumentOutOfRangeException.ThrowIfLessThan(results.Length, members * Width);
        var batches = (members + _batch - 1) / _batch;
        var threads = Math.Min(
            batches, parallel.MaxDegreeOfParallelism > 0 ? parallel.MaxDegreeOfParallelism : Environment.ProcessorCount);
        var taken = -1;
        if (threads <= 1)
        {
            Work(0);
        }
        else
        {
            Parallel.For(0, threads, parallel, Work);
        }

        void Work(int thread)
        {
            var runner = _idle.TryPop(out var idle) ? idle : new BatchRunner(_plan);
            for (int batch; (batch = Interlocked.Increment(ref taken)) < batches;)
            {
                var (first, count) = (batch * _batch, Math.Min(_batch, members - (batch * _batch)));
                runner.Run(
                    variedValues.Span.Slice(first * varied, count * varied),
                    results.Span.Slice(first * Width, count * Width),
                    outcomes.Span.Slice(first, count),
                    parallel.CancellationToken);
            }

            _idle.Push(runner);
        }
    }
}
