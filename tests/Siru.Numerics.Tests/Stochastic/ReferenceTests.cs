using System.Globalization;
using System.Text.Json.Nodes;
using Siru.Testing;
using static Siru.Numerics.Tests.Stochastic.Sample;

namespace Siru.Numerics.Tests.Stochastic;

/// <summary>Runs by chance against master equations and closed forms, and proof that each comparison can fail.</summary>
public sealed class ReferenceTests
{
    private static readonly JsonArray Cases =
        JsonNode.Parse(File.ReadAllText(Repository.Reference("stochastic.json")))!.AsArray();

    /// <summary>Each case, its runs, and a part of its text with what makes one rate 3% too high.</summary>
    public static TheoryData<string, int, string, string> Checks => new()
    {
        { "sir-final-size", 100_000, "beta = 2", "beta = 2.06" },
        { "sir-minor-outbreak-1", 40_000, "beta = 2", "beta = 2.06" },
        { "sir-minor-outbreak-3", 20_000, "gamma = 1", "gamma = 1.03" },
        { "sis-extinction", 20_000, "beta = 1.5", "beta = 1.545" },
        { "birth-death", 40_000, "d = 0.8", "d = 0.824" },
        { "lockdown", 60_000, "gamma = 1", "gamma = 1.03" },
        { "seasonal-imports", 25_000, "I: 2*", "I: 2.06*" },
        { "ornstein-uhlenbeck", 40_000, "theta = 2", "theta = 2.06" },
        { "geometric-brownian", 30_000, "r = 0.5", "r = 0.515" },
    };

    [Theory]
    [MemberData(nameof(Checks))]
    public void Case_AsWritten_PassesAndWithARateThreePercentOffFails(string name, int runs, string right, string wrong)
    {
        var model = (string)CaseOf(name)["model"]!;

        Assert.All(Scores(name, model, runs), score => Assert.InRange(score, -Bound, Bound));
        Assert.Contains(
            Scores(name, model.Replace(right, wrong, StringComparison.Ordinal), runs), score => Math.Abs(score) > Bound);
    }

    [Theory]
    [InlineData("lockdown", 2)]
    [InlineData("seasonal-imports", 0)]
    public void Case_WithRatesFrozenBetweenJumps_Fails(string name, double start)
    {
        var random = new Random(1);

        var scores = MomentScores(CaseOf(name), times => [.. times.Select(time =>
            Enumerable.Range(0, 20_000).Select(_ => FrozenRun(time)).ToArray())]);

        Assert.Contains(scores, score => Math.Abs(score) > Bound);

        double FrozenRun(double end)
        {
            for (var (t, count) = (0.0, start); ;)
            {
                var gain = name == "lockdown" ? (t < 2 ? 2 : 0.5) * count : 2 * (1 - Math.Cos(Math.Tau * t));
                if (!((t -= Math.Log(random.NextDouble()) / (gain + count)) < end))
                {
                    return count;
                }

                count += random.NextDouble() * (gain + count) < gain ? 1 : -1;
            }
        }
    }

    private static JsonNode CaseOf(string name) => Cases.Single(one => (string)one!["name"]! == name)!;

    private static List<double> Scores(string name, string model, int runs)
    {
        var expect = CaseOf(name)["expect"]!;
        if (expect is JsonArray)
        {
            var output = model.Contains("X(0)", StringComparison.Ordinal) ? "X" : "I";
            return MomentScores(CaseOf(name), times => new Sample(model, runs, times).Of(output));
        }

        if (expect["pmf"] is JsonArray chances)
        {
            var sizes = Array.ConvertAll(new Sample(model, runs, 200).Of("S")[0], left => 19 - left);
            return
            [
                MeanScore(sizes, (double)expect["mean"]!),
                VarianceScore(sizes, (double)expect["variance"]!),
                .. chances.Select((chance, size) => ShareScore(sizes, x => x == size, (double)chance!)),
            ];
        }

        if (expect["p_extinct_by"] is JsonObject extinct)
        {
            var times = new Sample(model + "when I == 0: stop", runs, 1000).Of("t")[0];
            return
            [
                MeanScore(times, (double)expect["mean_time"]!),
                VarianceScore(times, Math.Pow((double)expect["sd_time"]!, 2)),
                .. extinct.Select(by =>
                    ShareScore(times, time => time <= double.Parse(by.Key, CultureInfo.InvariantCulture), (double)by.Value!)),
            ];
        }

        var removed = new Sample(model, runs, 200).Of("R")[0];
        return
        [
            ShareScore(removed, size => size <= 100, (double)expect["p_at_most_100"]!),
            MeanScore(removed.Where(size => size > 100), (double)expect["mean_given_over_100"]!),
        ];
    }

    private static List<double> MomentScores(JsonNode reference, Func<double[], double[][]> sample)
    {
        var moments = reference["expect"]!.AsArray();
        var scores = new List<double>();
        foreach (var (moment, values) in moments.Zip(sample([.. moments.Select(moment => (double)moment!["t"]!)])))
        {
            scores.AddRange(moment!.AsObject().Select(pair => pair.Key switch
            {
                "mean" => MeanScore(values, (double)pair.Value!),
                "variance" => VarianceScore(values, (double)pair.Value!),
                "p_zero" => ShareScore(values, x => x == 0, (double)pair.Value!),
                "mean_log" => MeanScore(values.Select(x => Math.Log(x)), (double)pair.Value!),
                "variance_log" => VarianceScore(Array.ConvertAll(values, Math.Log), (double)pair.Value!),
                _ => (double?)null,
            }).OfType<double>());
        }

        return scores;
    }
}
