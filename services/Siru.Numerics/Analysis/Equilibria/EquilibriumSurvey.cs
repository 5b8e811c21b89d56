using System.Globalization;
using Siru.Modeling;
using static System.FormattableString;

namespace Siru.Numerics.Analysis;

/// <summary>The equilibria of a whole model in a region.</summary>
public sealed record EquilibriumSurvey(
    IReadOnlyList<Equilibrium> Equilibria, IReadOnlyList<Interval> Region, IReadOnlyList<string> Notes)
{
    public const int MaxStates = 64;
    public const int MaxEquilibria = 500;

    private const int MaxFarAway = 16;

    /// <param name="setting">The model and its values.</param>
    /// <param name="given">The range of each state; null for a wide one around the model's own run.</param>
    /// <param name="frozenAt">The time at which to freeze the rates. Without it, a point must be at rest at all times.</param>
    /// <param name="cancellation">Stops the search.</param>
    public static EquilibriumSurvey Find(
        ModelSetting setting, IReadOnlyList<Interval?> given, double? frozenAt = null, CancellationToken cancellation = default)
    {
        var n = setting.Model.States.Count;
        var field = new SteadyField(setting, [.. Enumerable.Range(0, n)], frozenAt ?? setting.Start);
        var (end, reach) = setting.OwnRun(cancellation);
        var region = new Region([.. DefaultSides(setting, reach).Select((side, i) => given[i] ?? side)]);
        var patience = 200 * Math.Min(n + 1, 8);
        var search = new EquilibriumSearch(new RestFinder(field, region), MaxEquilibria, cancellation)
            .Run([end, setting.InitialState], patience);
        var (found, notes) = (Describe(search), Caveats(setting, search));

        // The model's own run may pass nowhere near an equilibrium. A few that lie far off are added; an endless row is not.
        var searched = region;
        for (var round = 0; round < 2 && given.Contains(null); round++)
        {
            var far = new Region([.. searched.Sides.Select((side, i) => given[i] ?? Widened(side))]);
            var beyond = new EquilibriumSearch(new RestFinder(field, far), MaxFarAway, cancellation) { Excluded = searched };
            if (beyond.Run([end], patience / 2).Points.Count >= MaxFarAway || beyond.Sets.Count > search.Sets.Count)
            {
                notes.Add("More equilibria may lie outside the region.");
                break;
            }

            found.AddRange(beyond.Points.Select(point => Linearization.Classify(beyond.Finder, point, 0)));
            region = new Region([.. region.Sides.Select(
                (side, i) => given[i] ?? beyond.Points.Aggregate(side, (hull, p) => Including(hull, p[i])))]);
            searched = far;
        }

        if (setting.Calculus.DependsOnTime && frozenAt is { } time)
        {
            notes.Add(Frozen(time));
        }
        else if (setting.Calculus.DependsOnTime)
        {
            var passing = found.RemoveAll(equilibrium => !RestsAtAllTimes(search.Finder, equilibrium.State));
            notes.Add("The rates depend on t. Only states that are at rest at all times are listed"
                + (passing > 0 ? $", which leaves out {passing}" : "")
                + Invariant($". Eigenvalues are those at t = {field.Time}, and do not by themselves decide stability."));
        }

        return new EquilibriumSurvey(Sorted(found), region.Sides, notes);
    }

    internal static List<Equilibrium> Describe(EquilibriumSearch search) =>
    [
        .. search.Points.Select(point => Linearization.Classify(search.Finder, point, 0)),
        .. search.Sets.Select(set => SetSummary.Of(set, search)),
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
            setting.Model.Events.Count > 0 ? "The model's events were left out." : null,
        ];
        return [.. notes.OfType<string>()];
    }

    private static IEnumerable<Interval> DefaultSides(ModelSetting setting, double[] reach)
    {
        var (model, initial) = (setting.Model, setting.InitialState);
        var compartments = model.Flows.SelectMany(flow => new[] { flow.From, flow.To }).OfType<int>().ToHashSet();
        var population = compartments.Sum(state => Math.Abs(initial[state]));

        // Room for a pendulum's saddles at ±π, unless the whole model lives on a far smaller scale.
        var least = reach.Max() is > 1e-100 and < 1e-3 and var largest ? largest : 5;
        return model.States.Select((state, i) =>
        {
            // Any compartment might hold everyone, and none holds fewer than nobody.
            var isCompartment = compartments.Contains(i) && initial[i] >= 0 && population > 1e-100;
            double[] sizes = isCompartment ? [population] : [least, -state.Range?.Low ?? 0, state.Range?.High ?? 0];
            var edge = RoundUp(1.5 * Math.Max(reach[i], sizes.Max()));
            return new Interval(isCompartment ? 0 : -edge, edge);
        });
    }

    private static double RoundUp(double size)
    {
        var power = Math.Floor(Math.Log10(size));
        return double.Parse(Invariant($"{Math.Ceiling(size / Math.Pow(10, power))}e{power}"), CultureInfo.InvariantCulture);
    }

    private static Interval Widened(Interval side)
    {
        var edge = 1e4 * Math.Max(side.High, 1);
        return new Interval(side.Low == 0 ? 0 : -edge, edge);
    }

    private static Interval Including(Interval side, double value) =>
        value > side.High ? side with { High = RoundUp(value) } : value < side.Low ? side with { Low = -RoundUp(-value) } : side;

    private static bool RestsAtAllTimes(RestFinder finder, double[] point)
    {
        var (field, frozen) = (finder.Field, finder.Field.Time);
        var rests = Enumerable.Range(1, 64).All(k =>
        {
            field.Time = field.Setting.Start + (field.Setting.Span * (k * 0.6180339887 % 1));
            return finder.IsAtRest(point, slack: 8);
        });
        field.Time = frozen;
        return rests;
    }
}
