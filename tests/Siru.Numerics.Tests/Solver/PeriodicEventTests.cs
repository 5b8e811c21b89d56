using static System.FormattableString;
using static Siru.Numerics.Tests.Solver.Trajectory;

namespace Siru.Numerics.Tests.Solver;

public sealed class PeriodicEventTests
{
    private static readonly double[] Periods = [0.1, 1.0 / 3, 0.04, 0.7, 1, 7, Math.PI, 1e-3, 365.25];
    private static readonly Method[] Methods = Enum.GetValues<Method>();

    // Each fires at c + k P for every whole k.
    [Theory]
    [InlineData("when mod(t - c, P) == 0")]
    [InlineData("when mod(c - t, P) == 0")]
    [InlineData("when mod((t - c)/P, 1) == 0")]
    [InlineData("when mod(t - c + P/2, P) == P/2")]
    [InlineData("when mod(t - c, P) < P/10")]
    [InlineData("when floor((t - c)/P) == (t - c)/P")]
    [InlineData("when sin(pi*(t - c)/P) == 0")]
    [InlineData("when cos(2*pi*(t - c)/P) == 1")]
    [InlineData("every P from c - 100000 P")]
    public void PeriodicEvent_BesideDelaysSwitchesAndOtherEvents_FiresOnceAtEachOfItsTimes(string head)
    {
        var model = Compile(
            "param P = 1, c = 0, lag = 1 | x' = (if(mod(t, 3 P) < P, 0.1, 0) - 0.1 x(t - lag))/P | clock' = 1 | n' = 0 | m' = 0"
            + " | x(0) = 1 | clock(0) = t | n(0) = 0 | m(0) = 0 | every 2 P from c + P: x = x + 1"
            + $" | when clock > c + 5 P: m = m + 1 | {head}: n = n + 1, x = x/2");
        var random = new Random(11);
        for (var trial = 0; trial < 60; trial++)
        {
            var period = Pick(Periods);
            var offset = Pick([0, 0, 2, -0.3, period / 2, 3 * period]);
            var (first, count) = (Pick([0, 0, -7, 3, 1000]), random.Next(5, 40));
            var (startsOnOne, endsOnOne) = (random.Next(2) == 0, random.Next(2) == 0);
            var method = Pick(Methods);
            var step = method is Method.Euler or Method.Rk4 ? period / Pick([1, 4, 3.7, 10]) : (double?)null;
            var (start, end) = (TimeOf(first + (startsOnOne ? 0 : 0.5)), TimeOf(first + count + (endsOnOne ? 0 : 0.25)));
            var settings = Settings(model, end, new() { Method = method, Step = step }) with { Start = start };
            var lag = period * Pick([0.2, 0.25, 1.0 / 3, 1, 2, 7.5, 0.1 + random.NextDouble()]);
            settings.Inputs.Set("P", period);
            settings.Inputs.Set("c", offset);
            settings.Inputs.Set("lag", lag);

            var times = Of(model, settings).Completed().Events.Where(e => head.EndsWith(e.Label, StringComparison.Ordinal));

            var skipped = startsOnOne && head.StartsWith("every", StringComparison.Ordinal) ? 0 : 1;
            var found = times.Select(e => Math.Round((e.Time - offset) / period, 6) - first).ToList();
            Assert.True(
                found.SequenceEqual(Enumerable.Range(skipped, count + 1 - skipped).Select(k => (double)k)),
                Invariant($"P = {period}, c = {offset}, lag = {lag}, {method}, {start} to {end}: ")
                + Invariant($"{skipped}..{count} is not {string.Join(' ', found)}"));

            double TimeOf(double k) => offset + (k * period);
        }

        T Pick<T>(T[] choices) => choices[random.Next(choices.Length)];
    }

    [Theory]
    [InlineData("x' = 1 | x(0) = 0.5 | when mod(x, 3) == 0", 33)]
    [InlineData("x' = -1 | x(0) = 0.5 | when mod(x, 3) == 0", 34)]
    [InlineData("x' = 2 + cos(t) | x(0) = 0 | when mod(x, 2 pi) == 0", 31)]
    [InlineData("P' = 0 | P(0) = 0.7 | when mod(t, P) == 0", 142)]
    [InlineData("when floor(t/7) > n", 14)]
    [InlineData("when mod(t, 0.1) == 0 and mod(t, 0.3) == 0", 333)]
    [InlineData("when mod(t^2, 1000) == 0 and t < 99", 9)]
    public void PeriodicEvent_OfAStateOrOfSeveralClocks_LosesNoFiring(string model, int times) =>
        Assert.Equal(times, Of($"n' = 0 | n(0) = 0 | {model}: n = n + 1", to: 100).Completed()["n"]);

    [Theory]
    [InlineData("when mod(t, 12) == 0: A = A + 100", 0, "'every 12 from 0: ...'")]
    [InlineData("param T = 7 | when mod(t - 2, T) == 0: A = A + 100", 2, "'every T from 2: ...'")]
    [InlineData("when sin(pi t/9) == 0: A = A + 100", 0, "'when t == 0 or sin(pi t/9) == 0: ...'")]
    [InlineData("clock' = 1 | clock(0) = 0 | when mod(clock, 12) == 0: A = 100", 0, "is due at the start")]
    [InlineData("when t >= 0: A = 100", 0, "is due at the start")]
    [InlineData("when A < 5: A = 100", 0, "never fired")]
    [InlineData("when t > 1: stop", 2, "never fired")]
    public void Event_ThatHoldsAtTheStart_IsSkippedWithTheRemedy(string statement, double start, string words)
    {
        var model = Compile("A' = -0.1 A | A(0) = 0 | " + statement);
        var run = Of(model, Settings(model, to: 6) with { Start = start }).Completed();
        Assert.Empty(run.Events);
        Assert.Contains(words, Assert.Single(run.Warnings).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("when mod(t, 4) == 0 and t > 0: A = A + 1", 1)]
    [InlineData("when t == 0 or A < 5: A = 100", 1)]
    [InlineData("every 4: A = A + 1", 2)]
    [InlineData("when A < 5: A = 0", 0)]
    [InlineData("when A < 5: A = 1 | when t == 1: A = 6", 2)]
    public void Event_ThatLosesNothingAtTheStart_DrawsNoWarning(string statement, int firings)
    {
        var run = Of("A' = -0.1 A | A(0) = 0 | " + statement, to: 6).Completed();
        Assert.Equal((firings, 0), (run.Events.Count, run.Warnings.Count));
    }
}
