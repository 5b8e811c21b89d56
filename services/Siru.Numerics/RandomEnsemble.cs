using System.Collections.Concurrent;
using Siru.Numerics.Compilation;
using Siru.Numerics.Ensembles;
using Siru.Numerics.Stochastic.Paths;

namespace Siru.Numerics;

/// <summary>
/// Many runs by chance, in SIMD lanes and on several threads. A member's varied values are followed by the number of its run,
/// and its result depends on those and the seed alone, to the last bit.
/// </summary>
public sealed class RandomEnsemble : IEnsemble
{
    private readonly PathPlan _plan;
    private readonly MemberPlan _members;
    private readonly Lanes _lanes;
    private readonly ConcurrentStack<PathLanes> _idle = new();

    /// <exception cref="InvalidRunException">A setting is wrong, or the model cannot be run by chance.</exception>
    public RandomEnsemble(CompiledModel model, RunSettings settings, EnsemblePlan plan, Chance chance)
        : this(model, settings, plan, chance, Lanes.For(model.Model.States.Count))
    {
    }

    internal RandomEnsemble(CompiledModel model, RunSettings settings, EnsemblePlan plan, Chance chance, Lanes lanes)
    {
        _plan = chance.Plan(model, settings, plan.Peaks);
        _members = new MemberPlan(_plan.Run, settings.Inputs, plan, Lanes.Single);
        _lanes = _plan.SuitsLanes ? lanes : Lanes.Single;
        if (plan.Varied.Count == 0)
        {
            // What is wrong with every run is wrong with the request.
            var path = _plan.NewPath(log: null);
            path.Begin(_members.Given, run: 1);
            if (path.Ending is { IsBadInput: true } ending)
            {
                throw new InvalidRunException(nameof(model.Model), ending.Message);
            }
        }
    }

    public int Width => _members.Width;

    /// <summary>Whether runs go side by side, so that a batch should hold many.</summary>
    public bool HasLanes => _lanes.Count > 1;

    /// <summary>Null where flows jump.</summary>
    public NoiseMethod? NoiseMethod => _plan.NoiseMethod;

    public void Run(
        ReadOnlyMemory<double> variedValues, Memory<double> results, Memory<MemberOutcome> outcomes, ParallelOptions parallel)
    {
        var batch = new PathBatch(variedValues, results, outcomes);
        var threads = Math.Min(
            (outcomes.Length + _lanes.Count - 1) / _lanes.Count,
            parallel.MaxDegreeOfParallelism > 0 ? parallel.MaxDegreeOfParallelism : Environment.ProcessorCount);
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
            var lanes = _idle.TryPop(out var idle) ? idle : new PathLanes(_plan, _members, _lanes);
            lanes.Run(batch, parallel.CancellationToken);
            _idle.Push(lanes);
        }
    }
}
