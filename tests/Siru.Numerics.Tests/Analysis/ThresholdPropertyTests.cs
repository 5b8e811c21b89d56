using CsCheck;
using Siru.Numerics.Analysis;
using Siru.Numerics.Tests.Solver;
using Siru.Testing;
using static System.FormattableString;
using static Siru.Numerics.Tests.Analysis.Settings;

namespace Siru.Numerics.Tests.Analysis;

/// <summary>
/// Random chains of infected stages, each of a fixed or an exponential length, with deaths and perhaps relapse.
/// </summary>
public sealed class ThresholdPropertyTests
{
    private static readonly Gen<Stage> Stages = Gen.Select(
        Gen.Bool, Gen.Int[10, 50], Gen.Int[0, 30], (isFixed, days, beta) => new Stage(isFixed, days / 10.0, beta / 100.0));

    private static readonly Gen<Epidemic> Epidemics = Gen.Select(
        Stages.Array[1, 4], Gen.Int[0, 3], Gen.Int[0, 2], (stages, death, relapse) => new Epidemic(
            [.. stages, new Stage(false, 2, 0.1)], death / 50.0, stages.Any(stage => stage.IsFixed) ? 0 : relapse / 10.0));

    [Fact]
    public void R0_OfARandomFlowModel_IsTheCohortsSumAndAboveOneExactlyWhenARunGrows() => Epidemics.ForAll(60, epidemic =>
    {
        var text = epidemic.Text(asFlows: true);

        var result = NextGeneration.Of(Of(text), null, Cancellation);

        Assert.True(Math.Abs((result.R0 / epidemic.R0) - 1 ?? 1) < 1e-6, $"{result.R0} for {epidemic.R0}: {text}");
        var options = new SolverOptions { RelativeTolerance = 1e-10, AbsoluteTolerance = 1e-30 };
        var run = Trajectory.Of(text, 80, 20, options);

        // The rise of the cumulative count, since rounding leaves a remainder in a stage of fixed length.
        var growth = Math.Log((run["C", 80] - run["C", 60]) / (run["C", 60] - run["C", 40])) / 20;
        Assert.True(Math.Abs(epidemic.R0 - 1) < 0.02 || growth > 0 == epidemic.R0 > 1, $"{growth}: {text}");
        Assert.True(epidemic.R0 < 1 || Math.Abs(growth - result.GrowthRate!.Value) < 1e-3, $"{growth}: {text}");
    });

    [Fact]
    public void R0_OfTheSameModelAsEquations_IsTheSame() => Epidemics.ForAll(60, epidemic =>
    {
        var text = epidemic.Text(asFlows: false);

        var result = NextGeneration.Of(Of(text), null, Cancellation);

        Assert.True(Math.Abs((result.R0 / epidemic.R0) - 1 ?? 1) < 1e-6, $"{result.R0} for {epidemic.R0}: {text}");
    });

    private sealed record Stage(bool IsFixed, double Days, double Beta);

    /// <summary>The last stage relapses into the first.</summary>
    private sealed record Epidemic(Stage[] Stages, double Death, double Relapse)
    {
        public double R0
        {
            get
            {
                var (infections, alive, stay) = (0.0, 1.0, 0.0);
                foreach (var (i, stage) in Stages.Index())
                {
                    var loss = Death + (i == Stages.Length - 1 ? Relapse : 0);
                    stay = !stage.IsFixed ? 1 / (loss + (1 / stage.Days))
                        : loss > 0 ? (1 - Math.Exp(-loss * stage.Days)) / loss : stage.Days;
                    infections += alive * stay * stage.Beta;
                    alive *= i == Stages.Length - 1 ? 1 : 1 - (loss * stay);
                }

                return infections / (1 - (alive * stay * Relapse));
            }
        }

        public string Text(bool asFlows)
        {
            var names = Stages.Select((_, i) => $"X{i}").ToArray();
            var force = string.Join(" + ", Stages.Select((stage, i) => Invariant($"{stage.Beta} {names[i]}")));
            List<string> lines = [$"q0 = S*({force})", "C' = q0", "C(0) = 0", "S(0) = 1", $"infected {string.Join(", ", names)}"];
            List<(string From, string To, string Rate)> flows =
            [
                ("", "S", Invariant($"{Death}")), ("S", "", Invariant($"{Death} S")), ("S", "X0", "q0"),
                (names[^1], "X0", Invariant($"{Relapse} {names[^1]}")),
            ];
            foreach (var (i, (isFixed, days, _)) in Stages.Index())
            {
                var exit = isFixed ? Invariant($"exp(-{Death}*{days}) q{i}(t - {days})") : Invariant($"{names[i]}/{days}");
                lines.AddRange($"q{i + 1} = {exit}", $"history {names[i]} = 0");
                flows.AddRange(
                    (names[i], names.ElementAtOrDefault(i + 1) ?? "", $"q{i + 1}"),
                    (names[i], "", Invariant($"{Death} {names[i]}")));
            }

            lines.Add($"{names[^1]}(0) = 1e-20");
            lines.AddRange(asFlows
                ? flows.Select(flow => $"{flow.From} -> {flow.To}: {flow.Rate}")
                : names.Append("S").Select(name => $"{name}' = 0" + string.Concat(flows.Select(
                    flow => flow.From == name ? $" - {flow.Rate}" : flow.To == name ? $" + {flow.Rate}" : ""))));
            return string.Join(" | ", lines);
        }
    }
}
