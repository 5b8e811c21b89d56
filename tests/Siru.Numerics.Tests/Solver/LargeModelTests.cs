using static Siru.Numerics.Tests.Solver.Trajectory;

namespace Siru.Numerics.Tests.Solver;

/// <summary>Models large enough for steps that loop over the states, and for sparse factors.</summary>
public sealed class LargeModelTests
{
    [Theory]
    [InlineData("x' = v | v' = cos(2*t) - x | x(0) = 1 | v(0) = 0", Method.Euler)]
    [InlineData("x' = v | v' = cos(2*t) - x | x(0) = 1 | v(0) = 0", Method.Rk4)]
    [InlineData("x' = v | v' = cos(2*t) - x | x(0) = 1 | v(0) = 0", Method.Tsit5)]
    [InlineData("x' = v | v' = cos(2*t) - x | x(0) = 1 | v(0) = 0", Method.Dop853)]
    [InlineData("x' = v | v' = cos(2*t) - x | x(0) = 1 | v(0) = 0", Method.Rodas5P)]
    [InlineData("x' = -x(t - 1) | x(0) = 1", Method.Auto)]
    [InlineData("x' = 2 - abs(x) + if(mod(t, 1) < 0.5, 1, 0) | x(0) = 0 | when x > 1: x = -1", Method.Auto)]
    [InlineData("x' = v | v' = -2*v/t - x | x(0) = 1 | v(0) = 0", Method.Auto)]
    [InlineData("x' = -1e6*(x - cos(t)) | x(0) = 1", Method.Auto)]
    public void SmallModel_AmongIdleStates_KeepsItsSolution(string text, Method method)
    {
        var (small, large) = (Run(text), Run(Idle(33, "a") + " | " + text + " | " + Idle(36, "b")));
        Assert.All(small.Rows, row => Near(small["x", row[0]], large["x", row[0]], 1e-9, 1e-9));
        Assert.Equal(small.Summary.Method, large.Summary.Method);

        // At this tolerance both sizes choose the same pair.
        Trajectory Run(string model) =>
            Of(model, to: 5, every: 0.25, new() { Method = method, RelativeTolerance = 1e-9 }).Completed();
    }

    [Theory]
    [InlineData(Method.Auto)]
    [InlineData(Method.Rodas5P)]
    public void Infection_ThatFallsByFortyDecades_ComesBack(Method method)
    {
        // E + I follows exp(-t) and then exp(t) along the eigenvector E = I.
        var text = "k = if(t < 92, -1, 1) | E' = (k - 2)*E + 2*I | I' = 2*E + (k - 2)*I | E(0) = 1 | I(0) = 1 | infected E, I";
        var run = Of(Idle(70, "a") + " | " + text, to: 184, every: 92, new() { Method = method }).Completed();
        Near(Math.Exp(-92), run["I", 92], 1e-5);
        Near(1, run["I"], 1e-5);
    }

    [Fact]
    public void Ring_OfTwoSpeciesListedApart_FollowsItsFourierMode()
    {
        const int n = 101;
        var run = Of(Ring(n), to: 1, every: 0.25).Completed();
        Assert.Equal(Method.Rodas5P, run.Summary.Method);
        foreach (var (t, i) in run.Rows.SelectMany(row => Enumerable.Range(0, n).Select(i => (row[0], i))))
        {
            var mode = Math.Exp(-2000 * (1 - Math.Cos(2 * Math.PI / n)) * t) * Math.Cos(2 * Math.PI * i / n);
            Near((2 + mode) * Math.Cos(t), run[$"u{i}", t], 1e-7);
            Near((2 + mode) * Math.Sin(t), run[$"v{i}", t], 1e-7);
        }

        Near(2 * n * Math.Sin(1), run["total"], 1e-7);
    }

    [Theory]
    [InlineData(Method.Tsit5)]
    [InlineData(Method.Rodas5P)]
    public void Step_OnceWarm_AllocatesNothing(Method method) => WarmSteps.AllocateNothing(Ring(40), method, steps: 300);

    private static string Idle(int count, string name) =>
        string.Join(" | ", Enumerable.Range(0, count).Select(i => $"{name}{i}' = 0 | {name}{i}(0) = 1"));

    private static string Ring(int n) => string.Join(" | ", [
        $"total' = {string.Join(" + ", Enumerable.Range(0, n).Select(i => $"u{i}"))} | total(0) = 0",
        .. Enumerable.Range(0, n).Select(
            i => $"u{i}' = 1000*(u{(i + n - 1) % n} - 2*u{i} + u{(i + 1) % n}) - v{i} | u{i}(0) = 2 + cos(2*pi*{i}/{n})"),
        .. Enumerable.Range(0, n).Select(
            i => $"v{i}' = 1000*(v{(i + n - 1) % n} - 2*v{i} + v{(i + 1) % n}) + u{i} | v{i}(0) = 0"),
    ]);
}
