using System.CommandLine;
using System.Globalization;
using Siru.V1;

namespace Siru.Cli.Arguments;

/// <summary>--stochastic, --seed, --jumps, --leap-tolerance and --drift.</summary>
internal sealed class ChanceOptions
{
    private readonly Option<bool> _stochastic = new("--stochastic")
    {
        Description = "Flows fire one at a time, at their rates. A model with noise needs no flag.",
    };

    private readonly Option<string> _seed = new("--seed")
    {
        Description = "The seed of a run by chance. Left out, one is drawn and reported.",
        HelpName = "N",
    };

    private readonly Option<string> _jumps = new("--jumps")
    {
        Description = "Insists on exact jumps or on leaps. The default, auto, leaps only where counts are large.",
        HelpName = "auto|exact|leap",
    };

    private readonly Option<double?> _tolerance = Numbers.Option(
        "--leap-tolerance", "TOL", "The share of a count that may come or go in one leap; by default 0.02.");
    private readonly Option<bool> _drift = new("--drift") { Description = "Leaves a model's noise out." };

    public ChanceOptions(Command command)
    {
        foreach (var option in (ReadOnlySpan<Option>)[_stochastic, _seed, _jumps, _tolerance, _drift])
        {
            command.Add(option);
        }
    }

    /// <summary>Null if none of the flags is given. A flag about jumps asks for them.</summary>
    public Chance? Settings(ParseResult parsed)
    {
        var (jumps, seed) = (parsed.GetValue(_jumps), parsed.GetValue(_seed));
        var chance = new Chance
        {
            Stochastic = parsed.GetValue(_stochastic) || jumps is not null || parsed.GetValue(_tolerance) is not null,
            DriftOnly = parsed.GetValue(_drift),
            JumpMethod = jumps?.ToLowerInvariant() switch
            {
                null or "auto" => JumpMethod.Unspecified,
                "exact" => JumpMethod.Exact,
                "leap" => JumpMethod.Leap,
                _ => throw new BadInputException($"--jumps: there is no method '{jumps}'. Choose auto, exact or leap."),
            },
        };
        parsed.IfGiven(_tolerance, tolerance => chance.LeapTolerance = tolerance);
        if (seed is not null)
        {
            chance.Seed = ulong.TryParse(seed, NumberStyles.None, CultureInfo.InvariantCulture, out var number)
                ? number
                : throw new BadInputException($"--seed: '{seed}' is not a whole number from 0 to {ulong.MaxValue}.");
        }

        return chance.Equals(new Chance()) ? null : chance;
    }
}
