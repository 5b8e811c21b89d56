using Siru.V1;

namespace Siru.Cli.Output;

/// <summary>Tells which seed was drawn and which method was used.</summary>
internal static class ChanceReport
{
    /// <summary>Said at the start, since a run may never end.</summary>
    public static void Seed(Chance? asked, RandomDraws? draws)
    {
        if (draws is not null && asked?.HasSeed != true)
        {
            Messages.Note($"Seed {draws.Seed} was drawn. For the same numbers again, add --seed {draws.Seed}");
        }
    }

    public static void Method(RandomDraws? draws, SimulationSummary run) => Method(
        draws,
        $", {run.StepCount} steps",
        run.LeapCount == 0
            ? $"Exact jumps: {run.JumpCount}."
            : $"Leaps: {run.LeapCount}, and {run.JumpCount} exact jumps. For exact jumps alone, add --jumps exact");

    public static void Method(RandomDraws? draws, SweepSummary sweep) => Method(
        draws,
        "",
        sweep.LeapingRunCount == 0
            ? "Exact jumps in every run."
            : $"Leaps in {sweep.LeapingRunCount} of the runs, where counts were large. For exact jumps alone, add --jumps exact");

    private static void Method(RandomDraws? draws, string steps, string jumps)
    {
        if (draws is not null)
        {
            Messages.Note(draws.NoiseMethod switch
            {
                NoiseMethod.EulerMaruyama => $"Itô noise by the Euler–Maruyama method{steps}.",
                NoiseMethod.Sra1 => $"Additive noise by Rößler's SRA1{steps}.",
                NoiseMethod.Platen => $"Itô noise by Platen's method{steps}.",
                _ => jumps,
            });
        }
    }
}
