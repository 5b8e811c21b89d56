using Siru.Numerics.Compilation;
using Siru.Numerics.Ensembles;
using Siru.Numerics.Lowering;

namespace Siru.Numerics.Stochastic.Paths;

/// <summary>The members that some threads share out, one at a time.</summary>
internal sealed class PathBatch(ReadOnlyMemory<double> varied, Memory<double> results, Memory<MemberOutcome> outcomes)
{
    private int _taken = -1;

    public ReadOnlySpan<double> Varied => varied.Span;

    public Span<double> Results => results.Span;

    public Span<MemberOutcome> Outcomes => outcomes.Span;

    /// <summary>The next member, or -1.</summary>
    public int Take() => Interlocked.Increment(ref _taken) is var member && member < outcomes.Length ? member : -1;
}

/// <summary>
/// One thread's part of an ensemble by chance. Each lane has a path of its own, and lends it the vector kernel. Runs differ
/// widely in length, so a lane takes the next member as soon as its own has ended.
/// </summary>
internal sealed class PathLanes(PathPlan plan, MemberPlan members, Lanes lanes)
{
    private const int MostStepsInRound = 64;

    // So few paths are quicker one by one than in vectors that are mostly idle.
    private readonly int _fewest = 1 + (lanes.Count / 8);
    private readonly Lane?[] _lanes = new Lane?[lanes.Count];
    private readonly Frame _frame = new(lanes, lanes.Count > 1 ? plan.Slots.Count : 0);
    private (Kernel Kernel, (int[] Read, int[] Written) Slots)? _step;

    public void Run(PathBatch batch, CancellationToken cancellation)
    {
        var busy = 0;
        for (var i = 0; i < _lanes.Length && batch.Take() is >= 0 and var member; i++)
        {
            Begin(_lanes[i] ??= new Lane(plan.NewPath(log: null), [.. members.Given]), member, batch);
            busy += Serve(_lanes[i]!, batch, cancellation) ? 1 : 0;
        }

        if (busy > _fewest)
        {
            RunInLanes(busy, batch, cancellation);
        }

        foreach (var lane in _lanes)
        {
            while (lane is { Member: >= 0 })
            {
                lane.Path.RunKernel();
                Serve(lane, batch, cancellation);
            }
        }
    }

    private void RunInLanes(int busy, PathBatch batch, CancellationToken cancellation)
    {
        var (kernel, (read, written)) = _step ??= (plan.KernelFor(lanes), plan.Traffic());
        CopyAll(read, toLanes: true);
        for (var steps = 4; busy > _fewest;)
        {
            _frame.Run(kernel, steps);
            var paused = 0;
            for (var i = 0; i < _lanes.Length; i++)
            {
                if (_frame[Slots.Attention, i] == 0 || _lanes[i] is not { Member: >= 0 } lane)
                {
                    continue;
                }

                paused++;
                Copy(written, i, toLanes: false);
                lane.Path.Resume();
                if (Serve(lane, batch, cancellation))
                {
                    Copy(read, i, toLanes: true);
                }
                else
                {
                    busy--;
                }
            }

            // A paused lane idles for the rest of its round.
            steps = Math.Clamp(4 * paused > busy ? steps / 2 : steps + 2, 2, MostStepsInRound);
        }

        CopyAll(written, toLanes: false);

        void CopyAll(int[] slots, bool toLanes)
        {
            for (var i = 0; i < _lanes.Length; i++)
            {
                if (_lanes[i] is { Member: >= 0 })
                {
                    Copy(slots, i, toLanes);
                }
            }
        }
    }

    private void Copy(int[] slots, int lane, bool toLanes)
    {
        var own = _lanes[lane]!.Path.Frame;
        foreach (var slot in slots)
        {
            if (toLanes)
            {
                _frame[slot, lane] = own[slot];
            }
            else
            {
                own[slot] = _frame[slot, lane];
            }
        }
    }

    /// <summary>Works on a lane's members until one needs the kernel. False if none is left.</summary>
    private bool Serve(Lane lane, PathBatch batch, CancellationToken cancellation)
    {
        var (path, times, width) = (lane.Path, members.Times, plan.Run.Outputs.Length);
        while (lane.Member >= 0)
        {
            cancellation.ThrowIfCancellationRequested();
            var result = batch.Results.Slice(lane.Member * members.Width, members.Width);
            var isStopped = path.Ending?.Outcome == Outcome.Stopped;
            for (; lane.Sampled < times.Length && (isStopped || path.CanSample(times[lane.Sampled])); lane.Sampled++)
            {
                var time = times[lane.Sampled];
                path.Sample(isStopped ? Math.Min(time, path.Time) : time, result[(lane.Sampled * width)..]);
            }

            if (path.Ending is { } ending)
            {
                if (ending.Outcome is Outcome.Completed or Outcome.Stopped)
                {
                    path.Peaks?.ConsiderPresent();
                    path.Peaks?.Write(0, result[members.PeaksAt..]);
                }

                batch.Outcomes[lane.Member] =
                    new MemberOutcome(ending.Outcome, ending.Message) { Warnings = path.Warnings, HasLeapt = path.HasLeapt };
                Begin(lane, batch.Take(), batch);
            }
            else if (path.Advance(lane.Sampled < times.Length ? times[lane.Sampled] : plan.Run.End))
            {
                return true;
            }
        }

        return false;
    }

    private void Begin(Lane lane, int member, PathBatch batch)
    {
        for (var count = members.Varied.Length; (lane.Member = member) >= 0; member = batch.Take())
        {
            var varied = batch.Varied.Slice(member * (count + 1), count + 1);
            batch.Results.Slice(member * members.Width, members.Width).Fill(double.NaN);
            if (!varied.Contains(double.NaN))
            {
                for (var i = 0; i < count; i++)
                {
                    lane.Given[members.Varied[i]] = varied[i];
                }

                lane.Sampled = 0;
                lane.Path.Begin(lane.Given, (long)varied[count]);
                return;
            }

            batch.Outcomes[member] = new MemberOutcome(Outcome.NotANumber, "A varied value is not a number.");
        }
    }

    private sealed record Lane(RandomPath Path, double[] Given)
    {
        /// <summary>The member that it runs, or -1.</summary>
        public int Member { get; set; } = -1;

        public int Sampled { get; set; }
    }
}
