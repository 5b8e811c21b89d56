using Siru.Numerics.Tests.Solver;

namespace Siru.Numerics.Tests.Catalogue;

/// <summary>The catalogue's models with indices and reactions, against theory and SciPy.</summary>
public sealed class StructuredCatalogueTests
{
    // From SciPy's DOP853 at a relative tolerance of 1e-11, on the equations written with NumPy's matrix product.
    [Theory]
    [InlineData(0, 0, 369827.5697, 51832.86789)]
    [InlineData(0.8, 0, 257173.6403, 47662.59163)]
    [InlineData(0, 0.6, 366941.7235, 26810.42070)]
    public void AgeGroups_AfterAYear_HaveSciPysCasesAndDeaths(double school, double shield, double young, double deaths)
    {
        var run = Run("siru-ages", 365, ["CR[young]", "deaths"], ("school", school), ("shield", shield));

        Trajectory.Near(young, run["CR[young]"], 1e-7);
        Trajectory.Near(deaths, run["deaths"], 1e-7);
    }

    [Fact]
    public void Cities_KeepTheirPeople_AndEndAtTheFinalSizeOfOneCity()
    {
        string[] cities = ["Port", "Capital", "Mill", "Lake", "Hill", "Isle"];

        var run = Run("linked-cities", 600, [.. cities.SelectMany(city => new[] { $"S[{city}]", $"P[{city}]" })]);

        // With R0 = 2, the share s that escapes solves s = exp(-2 (1 - s)). Travellers move it a little.
        Assert.All(cities, city => Trajectory.Near(run[$"P[{city}]", 0], run[$"P[{city}]"], 1e-10));
        Assert.All(cities, city => Assert.Equal(0.20319, run[$"S[{city}]"] / run[$"P[{city}]"], 0.005));
    }

    [Theory]
    [InlineData(1, 1, 35)]
    [InlineData(0.5, 2, 35)]
    public void FishersFront_ApproachesTheLinearSpeed_AsBramsonFound(double r, double d, double time)
    {
        const double H = 0.5;

        // A tail exp(-k x) on the lattice moves at this speed. The front takes the least, less 3/(2 k t).
        var (speed, k) = Enumerable.Range(1, 3000).Select(step => step / 1000.0)
            .Min(k => ((r + 2 * d * (Math.Cosh(k * H) - 1) / (H * H)) / k, k));

        Assert.Equal(speed - 1.5 / (k * time), Run("fisher-wave", time, ["speed"], ("r", r), ("D", d))["speed"], 0.025);
    }

    [Theory]
    [InlineData(7)]
    [InlineData(20)]
    [InlineData(60)]
    public void TuringStripes_FormAboveTheThreshold_AtTheMostUnstableWavelength(double d)
    {
        const int Cells = 150;
        var modes = Enumerable.Range(1, Cells - 1).ToList();

        var u = Run("turing-stripes", 60, [.. Enumerable.Range(1, Cells).Select(i => $"u[{i}]")], ("d", d)).Rows[^1][1..];

        int fastest = modes.MaxBy(Growth);
        Assert.Equal(Growth(fastest) > 0, u.Max() - u.Min() > 0.01);
        Assert.InRange(modes.MaxBy(Amplitude), 0.8 * fastest, 1.2 * fastest);

        double Amplitude(int mode) =>
            Math.Abs(u.Select((value, i) => value * Math.Cos(Math.PI * mode * (i + 0.5) / Cells)).Sum());

        // The leading eigenvalue of [[0.8 - q, 1], [-1.8, -1 - d q]], where -q is the mode's eigenvalue of diffusion.
        double Growth(int mode)
        {
            double q = Math.Pow(4 * Math.Sin(Math.PI * mode / (2 * Cells)), 2);
            double half = (-0.2 - q - d * q) / 2, determinant = 1.8 - (0.8 - q) * (1 + d * q);
            return half + Math.Sqrt(Math.Max(0, half * half - determinant));
        }
    }

    [Fact]
    public void Enzyme_KeepsBothTotals_AndWhenScarceFollowsTheIntegratedLaw()
    {
        const double Enzyme = 0.001, Time = 4000;

        var run = Run("enzyme", Time, ["S", "E", "C", "P"], ("E", Enzyme));

        Trajectory.Near(Enzyme, run["E"] + run["C"], 1e-10);
        Trajectory.Near(5, run["S"] + run["C"] + run["P"], 1e-10);

        // Km ln(S0/S) + S0 - S = k3 E0 t, to within the enzyme's share of the substrate.
        Trajectory.Near(Enzyme * Time, Math.Log(5 / run["S"]) + 5 - run["S"], 1e-3);
    }

    private static Trajectory Run(string name, double end, string[] outputs, params (string Name, double Value)[] values)
    {
        var compiled = Trajectory.Compile(name);
        var settings = Trajectory.Settings(compiled, end, Trajectory.Tight) with { Outputs = outputs };
        Array.ForEach(values, value => settings.Inputs.Set(value.Name, value.Value));
        return Trajectory.Of(compiled, settings).Completed();
    }
}
