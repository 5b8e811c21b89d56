using System.Globalization;

namespace Siru.Numerics.Analysis;

/// <summary>Runs Newton's method from many starts, until a long run of them has brought nothing new.</summary>
internal sealed class EquilibriumSearch(RestFinder finder, int maxFound, CancellationToken cancellation)
{
    // In multiplications, roughly: a few seconds.
    private const double MaxWork = 1e9;

    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    private readonly Random _random = new(1);

    public RestFinder Finder => finder;

    public List<double[]> Points { get; } = [];

    public List<RestSet> Sets { get; } = [];

    /// <summary>Whether a limit ended the search while it was still finding more.</summary>
    public bool IsCutShort { get; private set; }

    /// <summary>Equilibria inside this are known already and passed over.</summary>
    public Region? Excluded { get; init; }

    private Region Region => finder.Region;

    /// <param name="seeds">Starts that are likely to be near equilibria.</param>
    /// <param name="patience">The least number of fruitless random starts that end the search.</param>
    public EquilibriumSearch Run(IEnumerable<double[]> seeds, int patience)
    {
        var (n, starts, lastFruitful) = (finder.Field.Size, 0L, 0L);
        var maxSteps = finder.Steps + (MaxWork / ((n * n * n) + 1000));
        using var given = seeds.Append(new double[n]).GetEnumerator();
        while (starts < patience + (3 * lastFruitful))
        {
            cancellation.ThrowIfCancellationRequested();
            if (Points.Count + Sets.Count >= maxFound || finder.Steps > maxSteps)
            {
                IsCutShort = true;
                break;
            }

            if (Try(given.MoveNext() ? given.Current : RandomStart(starts++)))
            {
                lastFruitful = starts;
            }
        }

        // The end of a set, or a point where it is singular, looks isolated until the set is known.
        Points.RemoveAll(point => Sets.Exists(set => set.Contains(point)));
        return this;
    }

    /// <summary>The plainest numbers that are as good a root: 100 for 99.99999999999999, and 0 for 1e-17.</summary>
    public double[] Tidy(double[] root)
    {
        var best = root;
        var small = root.Select((value, i) => Math.Abs(value) < 1e-6 * Region.Widths[i] ? 0 : value).ToArray();
        if (finder.IsAtRest(small) && finder.AreJoined(root, small))
        {
            best = small;
        }

        foreach (var (digits, furthest) in new[] { ("G3", 1e-6), ("G6", 1e-6), ("G12", 1e-13) })
        {
            var rounded = Array.ConvertAll(best, value => double.Parse(value.ToString(digits, Invariant), Invariant));
            if (Region.Distance(best, rounded) < furthest && finder.IsAtRest(rounded, 0.05) && finder.AreJoined(best, rounded))
            {
                return rounded;
            }
        }

        return best;
    }

    private bool Try(double[] start)
    {
        if (finder.Settle(start) is not { } root || !Region.Contains(root) || Excluded?.Contains(root) == true
            || Points.Exists(known => Region.Distance(known, root) < 1e-3 && finder.AreJoined(known, root))
            || Sets.Exists(set => set.Contains(root)))
        {
            return false;
        }

        root = Tidy(root);
        if (RestSet.Through(finder, root) is not { } found)
        {
            Points.Add(root);
        }
        else if (!Sets.Exists(set => set.Dimension == found.Dimension && set.Contains(found.Anchor)))
        {
            Sets.Add(found);
        }
        else
        {
            return false;
        }

        return true;
    }

    // Half the starts are uniform. The rest are spread over ten orders of magnitude, or have some states extinct, or lie near
    // an equilibrium that is known, because that is where the equilibria of real models hide.
    private double[] RandomStart(long index)
    {
        var shrink = Math.Pow(10, -10 * _random.NextDouble() * _random.NextDouble());
        var known = Points.Count > 0 ? Points[_random.Next(Points.Count)] : null;
        double[] start = [.. Region.Sides.Select((side, i) =>
        {
            var uniform = side.Low + (_random.NextDouble() * Region.Widths[i]);
            var anchor = Math.Clamp(0, side.Low, side.High);
            return (index % 8) switch
            {
                1 => anchor + ((uniform - anchor) * shrink),
                3 => anchor + ((uniform - anchor) * Math.Pow(10, -10 * _random.NextDouble())),
                5 => _random.Next(2) == 0 ? anchor : uniform,
                7 when known is not null => known[i] + ((uniform - known[i]) * shrink),
                _ => uniform,
            };
        })];

        // Cells that are alike rest at one level, which no scattered start leads to. Such starts come first.
        var (model, states) = (finder.Field.Setting.Model, finder.Field.States);
        for (var i = 1; i < start.Length && model.Families.Count > 0 && (index < 40 || index % 3 == 0); i++)
        {
            start[i] = model.FamilyName(states[i]) == model.FamilyName(states[i - 1]) ? start[i - 1] : start[i];
        }

        return start;
    }
}
