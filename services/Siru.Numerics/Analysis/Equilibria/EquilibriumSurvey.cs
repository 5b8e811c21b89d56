using Siru.Modeling;
using static System.FormattableString;

namespace Siru.Numerics.Analysis;

/// <summary>The equilibria of a whole model in a region, those with the initial state's conserved totals first.</summary>
public sealed record EquilibriumSurvey(
    IReadOnlyList<Equilibrium> Equilibria,
    IReadOnlyList<Interval> Region,
    IReadOnlyList<ConservedTotal> Totals,
    IReadOnlyList<string> Notes)
{
    public const int MaxStates = 100;
    public const int MaxEquilibria = 500;

    internal const string EventsLeftOut = "The model's events were left out.";

    private const int MaxFarAway = 16;

    /// <param name="setting">The model and its values.</param>
    /// <param name="given">The range of each state; null for a wide one around the model's own run.</param>
    /// <param name="frozenAt">The time at which to freeze the rates. Without it, a point must be at rest at all times.</param>
    /// <param name="cancellation">Stops the search.</param>
    public static EquilibriumSurvey Find(
        ModelSetting setting, IReadOnlyList<Interval?> given, double? frozenAt = null, CancellationToken cancellation = default)
    {
        var n = setting.Model.States.Count;
        var field = new SteadyField(setting, [.. Enumerable.Range(0, n)], frozenAt ?? setting.Start)
        {
            Cancellation = cancellation,
        };
        var (end, reach) = setting.OwnRun(cancellation);
        var region = SearchRegion.Around(setting, reach);
        var totals = ConservedTotal.Find(setting, region, cancellation);
        region = new Region([.. SearchRegion.OfAmounts(region, field, totals).Sides.Select((side, i) => given[i] ?? side)]);

        var finder = new RestFinder(field, region, totals);
        var (found, notes, hull) = Explore(finder, given, [end, setting.InitialState], cancellation);
        if (totals.Count > 0)
        {
            var free = new RestFinder(field, region);
            var others = Explore(free, given, [end, setting.InitialState], cancellation);
            found =
            [
                .. found.Select(within => AmongAllStates(within, new RestFinder(field, hull))),
                .. others.Found.Where(other => region.Contains(other.State)
                    && !found.Exists(listed => free.AreJoined(listed.State, other.State))
                    && !(found.Count > 0 && Reaches(other.State, finder))),
            ];
            var open = Enumerable.Range(0, n).Where(i => totals.Exists(total => total.Weights[i] != 0));
            notes.AddRange(new[] { setting.StandIns(open, "the totals are those of") }.OfType<string>());
        }

        if (setting.Calculus.DependsOnTime && frozenAt is { } time)
        {
            notes.Add(Frozen(time));
        }
        else if (setting.Calculus.DependsOnTime)
        {
            var passing = found.RemoveAll(equilibrium => !RestsAtAllTimes(finder, equilibrium.State));
            notes.Add("The rates depend on t. Only states that are at rest at all times are listed"
                + (passing > 0
                    ? $"; freeze the time to see the {passing} that would be at rest if the rates stayed as they are." : ".")
                + (found.Count == 0 ? ""
                    : Invariant($" Eigenvalues are those at t = {field.Time}, and do not by themselves decide stability.")));
        }

        return new EquilibriumSurvey(
            setting.Model.IsMap ? found.ConvertAll(Multipliers.Restate) : found, hull.Sides, totals, notes);
    }

    internal static List<Equilibrium> Describe(EquilibriumSearch search) =>
    [
        .. search.Points.Select(point => Linearization.Classify(search.Finder, point, 0)),
        
        // A set that was come upon twice, at an edge where it is hard to follow, has the same member nearest the start.
        .. search.Sets.Select(set => SetSummary.Of(set, search)).DistinctBy(set => string.Join(
            ' ', set.Directions.Prepend(set.State).SelectMany(parts => parts).Select(part => $"{part:G6}"))),
    ];

    internal static List<Equilibrium> Sorted(IEnumerable<Equilibrium> found) =>
        [.. found.OrderBy(e => e.State, Comparer<double[]>.Create((a, b) => a.AsSpan().SequenceCompareTo(b)))];

    internal static string Frozen(double time) => Invariant($"The rates depend on t, and were frozen at t = {time}.");

    internal static List<string> Caveats(ModelSetting setting, EquilibriumSearch search)
    {
        string?[] notes =
        [
            search.IsCutShort ? "The search reached its limit, so there may be more equilibria." : null,
            setting.Calculus.HasDelays
                ? "With delays the eigenvalues are the rightmost of endless characteristic roots; the first gives the kind."
                : null,
            setting.Model.Events.Count > 0 ? EventsLeftOut : null,
        ];
        return [.. notes.OfType<string>()];
    }

    private static (List<Equilibrium> Found, List<string> Notes, Region Hull) Explore(
        RestFinder finder, IReadOnlyList<Interval?> given, double[][] seeds, CancellationToken cancellation)
    {
        var patience = 200 * Math.Min(finder.Field.Size + 1, 8);
        var search = new EquilibriumSearch(finder, MaxEquilibria, cancellation).Run(seeds, patience);
        var (found, notes) = (Describe(search), Caveats(finder.Field.Setting, search));

        // The model's own run may pass nowhere near an equilibrium. A few that lie far off are added; an endless row is not.
        var (searched, hull) = (finder.Region, finder.Region);
        for (var round = 0; round < 2 && given.Contains(null); round++)
        {
            var far = new Region([.. searched.Sides.Select((side, i) => given[i] ?? SearchRegion.Widened(side))]);
            var beyond = new EquilibriumSearch(new RestFinder(finder.Field, far, finder.Totals), MaxFarAway, cancellation)
            {
                Excluded = searched,
            };
            if (beyond.Run(seeds[..1], patience / 2).Points.Count >= MaxFarAway || beyond.Sets.Count > search.Sets.Count)
            {
                notes.Add("More equilibria may lie outside the region.");
                break;
            }

            // In so wide a region, what counts as its edge would let in amounts well below zero.
            beyond.Points.RemoveAll(point => point.Index().Any(
                x => far.Sides[x.Index].Low == 0 && x.Item < -1e-12 * finder.Region.Widths[x.Index]));
            found.AddRange(beyond.Points.Select(point => Linearization.Classify(beyond.Finder, point, 0)));
            hull = new Region([.. hull.Sides.Select(
                (side, i) => given[i] ?? beyond.Points.Aggregate(side, (wider, p) => SearchRegion.Including(wider, p[i])))]);
            searched = far;
        }

        return (Sorted(found), notes, hull);
    }

    // A closed population has an endemic state for every total, so one that stands alone at its total lies on a line of them.
    private static Equilibrium AmongAllStates(Equilibrium within, RestFinder free) =>
        (RestSet.Through(free, within.State) is { } set
            ? SetSummary.Of(set, free, within.State)
            : Linearization.Classify(free, within.State, 0)) with
        { WithinTotals = within };

    /// <summary>
    /// Whether an equilibrium stays in the region while its totals are changed, little by little, to the start's.
    /// </summary>
    private static bool Reaches(double[] point, RestFinder finder)
    {
        const int Steps = 16;
        var own = finder.Totals.Select(total => Vectors.Dot(total.Weights, point)).ToArray();
        double[]? moved = point;
        for (var step = 1.0; step <= Steps && moved is not null && finder.Region.Contains(moved, margin: 1e-9); step++)
        {
            var between =
                finder.Totals.Select((total, i) => total with { Total = own[i] + ((total.Total - own[i]) * step / Steps) });
            moved = new RestFinder(finder.Field, finder.Region, [.. between]).Settle(moved);
        }

        return moved is not null && finder.Region.Contains(moved, margin: 1e-9);
    }

    private static bool RestsAtAllTimes(RestFinder finder, double[] point)
    {
        var (field, frozen) = (finder.Field, finder.Field.Time);
        var rests = Enumerable.Range(1, 64).All(k =>
        {
            field.Time = field.Setting.TimeAt(k * 0.6180339887 % 1);
            return finder.IsAtRest(point, slack: 8);
        });
        field.Time = frozen;
        return rests;
    }
}
