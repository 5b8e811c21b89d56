using Siru.Numerics.Analysis;

namespace Siru.Numerics.Bifurcations;

/// <summary>All the branches of cycles: from Hopf points, from the attractors of runs, and from one another.</summary>
/// <param name="space">The problem.</param>
/// <param name="equilibria">The bifurcations of its equilibria.</param>
internal sealed class CycleDiagram(CycleSpace space, IReadOnlyList<SpecialNode> equilibria)
{
    private const int MaxBranches = 40;
    private const int MaxDoublings = 3;

    // The size of the first cycle at a Hopf point, in the states' scales. Each doubling's is a third of the last.
    private const double FirstSize = 2e-3;

    private readonly List<CycleTracer> _branches = [];
    private readonly List<Bifurcation> _bifurcations = [];
    private readonly Queue<Func<IEnumerable<DiagramBranch?>>> _pending = [];

    private ContinuationProblem Problem => space.Problem;

    private CycleLikeness Likeness => field ??= new(space);

    /// <summary>Each branch as it is finished, and a null after each small piece of work.</summary>
    /// <param name="starts">From where runs may reach a cycle, and a null after each piece of work in finding them.</param>
    public IEnumerable<DiagramBranch?> Trace(IEnumerable<RunStart?> starts)
    {
        var searches = new List<AttractorSearch>();
        var jobs = starts.Select(start => start is null ? [null] : Search(start))

            // Chaos holds endless unstable cycles, which are worth showing only where there are no others.
            .Concat(searches.Select(search => Later(() => _branches.Count == 0 || search.Passed?.Curve.Layout.Forcings == 1
                ? Through(search.Passed)
                : [])));
        foreach (var hopf in equilibria.Where(special => special.Kind == BifurcationKind.Hopf))
        {
            _pending.Enqueue(() => FromHopf(hopf));
        }

        foreach (var job in jobs.Prepend([]))
        {
            for (var work = job; work is not null; work = _pending.TryDequeue(out var next) ? next() : null)
            {
                if (_branches.Count >= MaxBranches || Problem.Field.IsOutOfWork)
                {
                    Problem.Note(
                        $"The limit of {MaxBranches} branches, or that on work, was reached. More cycles were not followed.");
                    yield break;
                }

                foreach (var branch in work)
                {
                    yield return branch;
                }
            }
        }

        NoteSearches(searches);

        IEnumerable<DiagramBranch?> Search(RunStart start)
        {
            var search = new AttractorSearch(space, start);
            searches.Add(search);
            return search.Run(IsKnownAttractor).Concat(Later(() => Through(search.Attractor)));
        }
    }

    private static IEnumerable<DiagramBranch?> Later(Func<IEnumerable<DiagramBranch?>> work)
    {
        foreach (var branch in work())
        {
            yield return branch;
        }
    }

    // The stretch of the parameter over which the cycles next to a point are stable.
    private static double StableWidth(CycleTracer branch, DiagramPoint at)
    {
        var place = branch.Points.IndexOf(at);
        var stretch = branch.Points[(place + 1)..].TakeWhile(IsStable)
            .Concat(Enumerable.Reverse(branch.Points[..place]).TakeWhile(IsStable));
        return stretch.Append(at).Max(point => Math.Abs(point.Values[0] - at.Values[0]));

        static bool IsStable(DiagramPoint point) => point.Stability == Stability.Stable;
    }

    private static Cycle? StepOff(Cycle junction, double size)
    {
        for (var tries = 0; tries < 4; tries++, size /= 4)
        {
            if (junction.Curve.Correct(junction.Node.Ahead(size), junction.Node) is { } node)
            {
                return junction.With(node);
            }
        }

        return null;
    }

    private bool IsKnownAttractor(DiagramPoint orbit) => _branches.Exists(branch => branch.Points.Zip(branch.Points.Skip(1)).Any(
        step => step is { First.Stability: Stability.Stable, Second.Stability: Stability.Stable }
            && Likeness.IsBetween(step.First, step.Second, orbit)));

    private IEnumerable<DiagramBranch?> FromHopf(SpecialNode hopf) => _branches.Exists(branch => branch.Reached.Contains(hopf))
        ? []
        : From(CycleTracer.AsCycle(hopf), Cycle.AtHopf(space, hopf), 0, "Hopf point");

    private IEnumerable<DiagramBranch?> From(DiagramPoint origin, Cycle? junction, int doublings, string name)
    {
        var size = (space.HasKinks && doublings > 0 ? 10 : 1) * FirstSize / Math.Pow(3, Math.Max(0, doublings - 1));
        if (junction is null || StepOff(junction, size) is not { } start)
        {
            Problem.Note($"No cycle could be started from the {name} at {Place(origin)}.");
            yield break;
        }

        var (tracer, range) = (new CycleTracer(space, equilibria, size / 2), Problem.Field.Ranges[0]);
        if (Math.Abs(Math.Clamp(start.Parameter, range.Low, range.High) - start.Parameter) > 1e-11 * (range.High - range.Low)
            || start.Description.Min.Index().Any(least => Problem.Domain.Beyond(least.Index, least.Item) is not null))
        {
            yield break;
        }

        tracer.Points.AddRange(origin, start.Description);
        foreach (var pause in tracer.Follow(start, size))
        {
            yield return pause;
        }

        yield return Finish(tracer, new BranchEnd($"starts at a {name}"), doublings);
    }

    private IEnumerable<DiagramBranch?> Through(Cycle? seed, CycleTracer? beside = null)
    {
        if (seed is null || _branches.Exists(branch => branch != beside && Likeness.IsOn(branch.Points, seed.Description)))
        {
            yield break;
        }

        var tracer = new CycleTracer(space, equilibria, space.HasKinks ? FirstSize : FirstSize / 10);
        tracer.Points.Add(seed.Description);
        foreach (var pause in tracer.Follow(seed.With(seed.Node.Reversed()), 0.01))
        {
            yield return pause;
        }

        var first = tracer.End!;
        tracer.Points.Reverse();
        tracer.Found.Reverse();
        foreach (var pause in first == BranchEnd.Closes ? [] : tracer.Follow(seed, 0.01))
        {
            yield return pause;
        }

        yield return Finish(tracer, first, tracer.Halves.Count > 0 ? 1 : 0);
    }

    private DiagramBranch Finish(CycleTracer tracer, BranchEnd first, int doublings)
    {
        var count = _bifurcations.Count;
        _branches.Add(tracer);
        var fresh = tracer.Found.Where(found => !IsListed(found.Bifurcation) && !IsDoubling(found.Bifurcation));
        foreach (var (bifurcation, cycle) in fresh)
        {
            _bifurcations.Add(bifurcation);
            if (bifurcation.Kind == BifurcationKind.PeriodDoubling)
            {
                _pending.Enqueue(() => Double(bifurcation.Point, cycle, tracer, doublings + 1));
            }
            else if (bifurcation.Kind == BifurcationKind.BranchPoint)
            {
                _pending.Enqueue(() => Cross(bifurcation.Point, cycle, tracer, doublings));
            }
        }

        foreach (var half in tracer.Halves)
        {
            _pending.Enqueue(() => Through(half.Settled()));
        }

        foreach (var turn in tracer.Pitchforks)
        {
            _pending.Enqueue(
                () => Through(turn.Curve.Crossing(turn.Node) is { } way ? StepOff(turn.With(way), 0.01) : null, tracer));
        }

        if (space.HasKinks)
        {
            Problem.Note("The rates have kinks. Where a cycle crosses one, its bifurcations are good to about three digits.");
        }

        if (tracer.Points.Find(point => point.Stability == Stability.Unknown) is { } unknown)
        {
            Problem.Note(
                $"The multipliers of some cycles, as at {Place(unknown)}, could not be computed accurately. Their stability is "
                + "unknown, and period doublings and torus points among them are missed.",
                "no multipliers");
        }

        return new DiagramBranch(BranchKind.Cycles, tracer.Thinned(), first, tracer.End!, _bifurcations[count..]);
    }

    // At a homoclinic orbit the ranges tell mirror images apart, and there is no period.
    private bool IsListed(Bifurcation found) => _bifurcations.Exists(listed => listed.Kind == found.Kind
        && Likeness.Offset(WithPeriod(listed.Point), WithPeriod(found.Point), found.Point) is var offset
        && (space.HasKinks ? Vectors.Length(offset) < 0.01 : Math.Abs(offset[0]) < 1e-5 && Vectors.Length(offset) < 1e-3));

    // Where a doubled branch is born a multiplier is 1, and on a coarse mesh it seems to pass 1 just beside that.
    private bool IsDoubling(Bifurcation found) => found.Kind is BifurcationKind.FoldOfCycles or BifurcationKind.BranchPoint
        && _bifurcations.Exists(listed => listed.Kind == BifurcationKind.PeriodDoubling
            && Likeness.Offset(listed.Point with { Period = 2 * listed.Point.Period }, found.Point, found.Point) is var offset
            && Math.Abs(offset[0]) < 1e-6 && Math.Abs(offset[1]) < 1e-4);

    private static DiagramPoint WithPeriod(DiagramPoint point) => point.Period > 0 ? point : point with { Period = 1 };

    private IEnumerable<DiagramBranch?> Double(DiagramPoint at, Cycle cycle, CycleTracer parent, int doublings)
    {
        var origin = at with { Period = 2 * at.Period, Multipliers = [.. at.Multipliers.Select(each => each * each)] };
        if (_branches.Exists(branch => branch.Halves.Count > 0 && new[] { branch.Points[0], branch.Points[^1] }.Any(
            end => Vectors.Length(Likeness.Offset(end, origin, origin)) < 0.02)))
        {
            return [];
        }

        // A cascade has no end, and soon nothing that a run or a picture can show.
        var range = Problem.Field.Ranges[0];
        var isSeen = at.Multipliers.All(each => each.Magnitude < 1.05)
            && StableWidth(parent, at) > 0.005 * (range.High - range.Low);
        if (doublings > (isSeen ? MaxDoublings : 1))
        {
            Problem.Note($"Later period doublings of a cascade are left out. It is followed through {MaxDoublings} at most, and "
                + "beyond the first only while its cycles are stable over 1/200 of the range.");
            return [];
        }

        var doubled = cycle.Doubled();
        return From(
            origin, doubled.Curve.Crossing(doubled.Node) is { } way ? doubled.With(way) : null, doublings, "period doubling");
    }

    private IEnumerable<DiagramBranch?> Cross(DiagramPoint at, Cycle cycle, CycleTracer parent, int doublings)
    {
        if (_branches.Exists(branch => branch != parent && Likeness.IsOn(branch.Points, at)))
        {
            yield break;
        }

        var way = cycle.Curve.Crossing(cycle.Node);
        foreach (var direction in new[] { way, way?.Reversed() })
        {
            var count = _branches.Count;
            foreach (var branch in From(at, direction is null ? null : cycle.With(direction), doublings, "branch point"))
            {
                yield return branch;
            }

            if (_branches.Count > count && _branches[^1].End == BranchEnd.Closes)
            {
                yield break;
            }
        }
    }

    private void NoteSearches(List<AttractorSearch> searches)
    {
        if (searches.Exists(search => search.IsConservative))
        {
            Problem.Note(
                "Closed orbits that come in whole families, as round a centre, are no limit cycles and are not followed.");
        }
        else if (searches.Exists(search => search.IsRestless && search.Attractor is null))
        {
            Problem.Note("Some runs settled on no equilibrium and no cycle. They may be chaotic, quasi-periodic or very slow.");
        }
    }

    private string Place(DiagramPoint point) => Problem.Domain.Place([.. new double[space.Size], point.Values[0], 0]);
}
