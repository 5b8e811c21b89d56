using Siru.Epidemics.Models;

namespace Siru.Epidemics.Search;

/// <summary>
/// A weak pull of 1/ν, 1/η and f towards the paper's usual week and the middle of f's range. The counts hardly tell these apart,
/// so the very least MAD is often met at a day or a month, with an R0 that nobody would believe.
/// </summary>
/// <param name="Pulls">The slots that are pulled, each with its usual value.</param>
/// <param name="Strength">The MAD that it is worth to be a factor of e nearer to one of them.</param>
internal sealed record UsualValues(IReadOnlyList<(int Slot, double Value)> Pulls, double Strength)
{
    private const double ShareOfMad = 0.04;

    public static UsualValues None { get; } = new([], 0);

    /// <summary>What is given is not pulled. Nor is anything when t1 is given, as in the paper's own search.</summary>
    public static UsualValues For(ForecastSettings settings, SearchSpace space, double leastMad)
    {
        (int Slot, double Value, bool IsGiven)[] all =
        [
            (Slot.AsymptomaticDays, 7, settings.AsymptomaticDays is not null),
            (Slot.SymptomaticDays, 7, settings.SymptomaticDays is not null),
            (Slot.F, 0.5, settings.F is not null),
        ];
        var open = all.Where(usual => settings.T1 is null && !usual.IsGiven && space[usual.Slot].IsFree);
        return new([.. open.Select(usual => (usual.Slot, space[usual.Slot].Clamp(usual.Value)))], ShareOfMad * leastMad);
    }

    /// <summary>One pull on a candidate, with a sign, in units of MAD.</summary>
    public double Pull(Candidate candidate, int index) =>
        Strength * Math.Log(candidate.Values[Pulls[index].Slot] / Pulls[index].Value);

    public double Penalty(Candidate candidate) => Enumerable.Range(0, Pulls.Count).Sum(index => Math.Abs(Pull(candidate, index)));

    public Candidate Applied(Candidate candidate)
    {
        var values = (double[])candidate.Values.Clone();
        foreach (var (slot, value) in Pulls)
        {
            values[slot] = value;
        }

        return candidate with { Values = values };
    }
}
