using Siru.Modeling;
using Siru.Numerics.Analysis;
using Siru.Numerics.Bifurcations;
using Siru.Numerics.Tests.Analysis;

namespace Siru.Numerics.Tests.Bifurcations;

public sealed class LimitCycleTests
{
    [Fact]
    public void Search_AmongNestedCycles_FindsThoseThatRepelToo()
    {
        var found = Find("q = x^2 + y^2 | g = 0.01 (1 - q) (4 - q) (9 - q) | x' = g x - y | y' = x + g y").Found
            .OrderBy(cycle => cycle.Description.Max[0]).ToList();

        Assert.Equal(
            [Stability.Stable, Stability.Unstable, Stability.Stable], found.Select(cycle => cycle.Description.Stability));
        Assert.All(found, (cycle, i) =>
        {
            Assert.Equal(Math.Tau, cycle.Times[^1], 1e-7);
            Assert.All(cycle.States, state => Assert.Equal(i + 1, double.Hypot(state[0], state[1]), 1e-5));
            Settings.AssertNear(cycle.States[0], cycle.States[^1]);
        });
    }

    [Theory]
    [InlineData("lotka-volterra")]
    [InlineData("pendulum")]
    [InlineData("sir")]
    [InlineData("bouncing-ball")]
    [InlineData("competing-species")]
    [InlineData("mackey-glass")]
    public void Search_WhereThereIsNoLimitCycleToCompute_FindsNone(string model) => Assert.Empty(Find(model).Found);

    [Fact]
    public void Search_InAMap_DoesNotTakeItsStepsForRates()
    {
        var map = Settings.Of("van-der-pol").Compiled.Model with { IsMap = true };
        var search = new LimitCycles(new(new(map), new(map), 0, 10), [null, null], Settings.Cancellation);

        Assert.Empty(search.Search());
        Assert.Contains("is a map", Assert.Single(search.Notes), StringComparison.Ordinal);
    }

    internal static LimitCycles Find(string source, params (string Name, double Value)[] values)
    {
        var setting = Settings.Of(source, values);
        var search = new LimitCycles(setting, new Interval?[setting.Compiled.Model.States.Count], Settings.Cancellation);
        _ = search.Search().Count();
        return search;
    }
}
