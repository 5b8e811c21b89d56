namespace Siru.Figures.Description;

/// <summary>A colour by its role, which a <see cref="Theme"/> turns into a real one.</summary>
internal readonly record struct Ink(int Slot, float Opacity = 1)
{
    public const int SeriesCount = 9;
    public const int RunCount = 8;
    public const int FirstOfRamp = SeriesCount + RunCount;

    /// <summary>The epidemic classes keep one colour each from model to model.</summary>
    private static readonly string[] Customary = ["S", "I", "R", "U", "CR", "CU", "DR", "E"];

    public static Ink Text { get; } = new(-1);

    public static Ink Muted { get; } = new(-2);

    public static Ink Warning { get; } = new(1);

    /// <summary>The colour of the main run in a panel whose axes are the variables.</summary>
    public static Ink Trace { get; } = OfRun(0);

    /// <summary>The colour of one run among several.</summary>
    public static Ink OfRun(int index) => new(SeriesCount + index % RunCount);

    /// <summary>The colour of one among many that stand in an order, from 0 for the first to 1 for the last.</summary>
    public static Ink OnRamp(double share) => new(FirstOfRamp + (int)Math.Round(share * (ColourMap.Steps - 1)));

    public static Ink Series(int index) => new(index % SeriesCount);

    /// <summary>A colour for each variable: its customary one, or else the next that is free.</summary>
    public static Dictionary<string, Ink> Assign(IReadOnlyList<string> variables)
    {
        var inks = variables.Intersect(Customary).ToDictionary(name => name, name => Series(Array.IndexOf(Customary, name)));
        var free = Enumerable.Range(0, SeriesCount).Select(Series).Except(inks.Values).ToList();
        foreach (var (index, name) in variables.Except(Customary).Index())
        {
            inks[name] = index < free.Count ? free[index] : Series(index - free.Count);
        }

        return inks;
    }

    public Ink Faded(double opacity) => this with { Opacity = Opacity * (float)opacity };
}
