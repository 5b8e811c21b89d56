using Siru.Modeling;

namespace Siru.Numerics.Analysis;

/// <summary>A window on the plane of two states, by their indices, with the others held at their initial values.</summary>
public sealed record PlaneWindow(int X, Interval XRange, int Y, Interval YRange, double Time, int Cells = 160);

/// <summary>What a window on a phase plane shows. Each line is x, y, x, y, ...</summary>
public sealed record PhasePlane(
    IReadOnlyList<double[]> XNullclines,
    IReadOnlyList<double[]> YNullclines,
    IReadOnlyList<Equilibrium> Equilibria,
    IReadOnlyList<double[]> StableSeparatrices,
    IReadOnlyList<double[]> UnstableSeparatrices,
    IReadOnlyList<string> Notes)
{
    public const int MaxCells = 1024;
    public const int MaxSaddles = 32;

    public static PhasePlane Of(ModelSetting setting, PlaneWindow view, CancellationToken cancellation = default)
    {
        var field = new SteadyField(setting, [view.X, view.Y], view.Time);
        var window = new Region([view.XRange, view.YRange]);
        Nullclines[] nullclines = [.. field.States.Select((_, i) => new Nullclines(field, i, window, view.Cells, cancellation))];
        var search = new EquilibriumSearch(new RestFinder(field, window), EquilibriumSurvey.MaxEquilibria, cancellation)
            .Run(Crossings(field, nullclines[0], 1).Concat(Crossings(field, nullclines[1], 0)), patience: 100);
        var found = EquilibriumSurvey.Sorted(EquilibriumSurvey.Describe(search));
        var notes = EquilibriumSurvey.Caveats(setting, search);
        notes.AddRange(field.States.Where((_, axis) => nullclines[axis].IsEverywhere)
            .Select(state => $"{setting.Model.States[state].Name} stands still in the whole window."));
        if (setting.StandIns(Enumerable.Range(0, setting.Model.States.Count).Except(field.States), "the plane holds") is { } held)
        {
            notes.Add(held);
        }

        if (setting.Calculus.DependsOnTime)
        {
            notes.Add(EquilibriumSurvey.Frozen(view.Time));
        }

        // A separatrix must not vanish when its saddle is panned out of sight.
        var around = new EquilibriumSearch(new RestFinder(field, window.Grown(0.5)), MaxSaddles, cancellation)
        {
            Excluded = window,
        };
        List<Equilibrium> points = setting.Calculus.HasDelays ? [] :
        [
            .. found.Where(equilibrium => equilibrium.Directions.Count == 0),
            .. around.Run([], patience: search.Sets.Count > 0 ? 16 : 64)
                .Points.Select(point => Linearization.Classify(around.Finder, point, 0)),
        ];
        var saddles = points.FindAll(point => point.Kind == EquilibriumKind.Saddle);
        if (setting.Calculus.HasDelays || saddles.Count > MaxSaddles)
        {
            notes.Add(setting.Calculus.HasDelays
                ? "With delays an orbit depends on its past, so the plane has no separatrices."
                : $"Separatrices are given for {MaxSaddles} saddles only.");
        }

        var tracer = new Lazy<Separatrices>(() => new Separatrices(field, window, points, cancellation));
        return new PhasePlane(
            nullclines[0].Lines, nullclines[1].Lines, found, Manifolds(unstable: false), Manifolds(unstable: true), notes);

        List<double[]> Manifolds(bool unstable) =>
            [.. saddles.Take(MaxSaddles).SelectMany(saddle => tracer.Value.Of(saddle, unstable))];
    }

    // The places along one state's nullclines where the other's rate is nearest to zero: there they cross or touch.
    private static IEnumerable<double[]> Crossings(SteadyField field, Nullclines nullclines, int other) =>
        nullclines.Lines.SelectMany(line =>
        {
            var points = line.Chunk(2).ToList();
            var rates = points.ConvertAll(point => field.At(point).Rates[other]);
            return points.Where((_, k) => k > 0 && (rates[k - 1] < 0 != rates[k] < 0
                || (k + 1 < rates.Count && Math.Abs(rates[k]) < Math.Min(Math.Abs(rates[k - 1]), Math.Abs(rates[k + 1])))));
        }).Take(4 * EquilibriumSurvey.MaxEquilibria);
}
