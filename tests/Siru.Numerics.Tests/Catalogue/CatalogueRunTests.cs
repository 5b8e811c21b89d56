using Siru.Modeling;
using Siru.Numerics.Tests.Solver;

namespace Siru.Numerics.Tests.Catalogue;

/// <summary>What is known of the catalogue's models, apart from the reference trajectories.</summary>
public sealed class CatalogueRunTests
{
    public static TheoryData<string> Names => [.. Modeling.Catalogue.Names];

    [Theory]
    [MemberData(nameof(Names))]
    public void Model_WithEveryPreset_RunsToItsEndWithFiniteOutputs(string name)
    {
        var compiled = Trajectory.Compile(name);
        var model = compiled.Model;
        string[] outputs = [.. model.DefaultOutputs, .. model.Quantities.Select(quantity => quantity.Name)];
        foreach (var preset in model.Presets.Prepend<Preset?>(null))
        {
            var settings = Trajectory.Settings(compiled, preset?.EndTime ?? model.EndTime) with { Outputs = outputs };
            if (preset is not null)
            {
                settings.Inputs.Apply(preset.Name);
            }

            var run = Trajectory.Of(compiled, settings, settings.End / 50);

            Assert.True(run.Summary.Outcome is Outcome.Completed or Outcome.Stopped, $"{preset?.Name}: {run.Summary.Message}");
            Assert.All(run.Rows.SelectMany(row => row), value => Assert.True(double.IsFinite(value)));
        }
    }

    [Theory]
    [InlineData("siru", "I U R DR")]
    [InlineData("seiru", "E I U")]
    [InlineData("seiru-delay", "E I U")]
    public void SiruFamily_BeforeTheMeasures_GrowsAtExactlyChi2(string name, string growing)
    {
        const double Chi2 = 0.21, Days = 12;

        // In so large a population S stays at S1.
        var run = Run(name, Days, ("chi2", Chi2), ("S1", 1e16));

        Assert.All(growing.Split(' '), state => Assert.Equal(Chi2, Math.Log(run[state] / run[state, 0]) / Days, 1e-9));
        Trajectory.Near(583.47 * (Math.Exp(Chi2 * Days) - 1), run["CR"], 1e-8);
    }

    [Theory]
    [InlineData("sir", 160, 1000)]
    [InlineData("sir-delay", 54, 1)]
    [InlineData("robertson", 1000, 1)]
    public void ClosedFlows_KeepTheirTotal(string name, double end, double total) =>
        Assert.All(Trajectory.Of(name, end, end / 20).Completed().Rows, row => Trajectory.Near(total, row.Skip(1).Sum(), 1e-12));

    [Fact]
    public void LotkaVolterra_KeepsItsOrbit_WhileForwardEulerSpiralsOut()
    {
        var compiled = Trajectory.Compile("lotka-volterra");
        var euler = new SolverOptions { Method = Method.Euler, Step = 0.01 };

        var (exact, drifting) = (Invariant(Trajectory.Tight), Invariant(euler));

        Assert.All(exact, value => Assert.Equal(exact[0], value, 1e-9));
        Assert.True(drifting.Zip(drifting.Skip(1)).All(pair => pair.Second > pair.First));

        List<double> Invariant(SolverOptions options) =>
            Trajectory.Of(compiled, Trajectory.Settings(compiled, 50, options) with { Outputs = ["V"] }, 5)
                .Rows.ConvertAll(row => row[1]);
    }

    [Fact]
    public void Greece_ByDay66_Has446UnreportedCases() => Assert.Equal(446, Run("siru-greece", 66)["CU"], 0.5);

    [Fact]
    public void BouncingBall_StopsJustBeforeItsBouncesPileUp()
    {
        var run = Trajectory.Of("bouncing-ball", 30, 1);

        Assert.Equal(Outcome.Stopped, run.Summary.Outcome);
        var pileUp = Math.Sqrt(2 * 10 / 9.81) * (1 + 0.85) / (1 - 0.85);
        Assert.InRange(run.Summary.EndTime, pileUp - 0.5, pileUp);
    }

    private static Trajectory Run(string name, double end, params (string Name, double Value)[] values)
    {
        var compiled = Trajectory.Compile(name);
        var settings = Trajectory.Settings(compiled, end, Trajectory.Tight);
        Array.ForEach(values, value => settings.Inputs.Set(value.Name, value.Value));
        return Trajectory.Of(compiled, settings).Completed();
    }
}
