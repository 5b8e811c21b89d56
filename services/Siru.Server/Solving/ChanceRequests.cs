using Siru.Server.Requests;
using Siru.V1;

namespace Siru.Server.Solving;

/// <summary>Between a request's <c>chance</c> field and the solver's own type.</summary>
internal static class ChanceRequests
{
    /// <summary>Null if nothing is left to chance.</summary>
    /// <param name="asked">The field.</param>
    /// <param name="model">The request's model.</param>
    /// <param name="otherField">A field that is set and has a meaning only by chance, if there is one.</param>
    public static Numerics.Chance? Resolve(Chance? asked, ResolvedModel model, string? otherField)
    {
        asked ??= new Chance();
        BadRequestException.ThrowIf(!Enum.IsDefined(asked.JumpMethod), "chance.jump_method", "There is no such method.");
        BadRequestException.ThrowIf(
            asked is { DriftOnly: true, Stochastic: true }, "chance.drift_only", "The drift alone is no stochastic run.");
        var hasNoise = model.Model.Noises.Count > 0 && !asked.DriftOnly;
        var jumpField = asked.JumpMethod > JumpMethod.Auto ? "chance.jump_method"
            : asked.HasLeapTolerance ? "chance.leap_tolerance"
            : null;
        BadRequestException.ThrowIf(
            jumpField is not null && (!asked.Stochastic || hasNoise), jumpField!, "This is for a stochastic run of flows.");
        if (!asked.Stochastic && !hasNoise)
        {
            BadRequestException.ThrowIf(
                asked.HasSeed || otherField is not null,
                otherField ?? "chance.seed",
                "Nothing is left to chance here, so every run is the same. Ask for a stochastic run, or give the model noise.");
            return null;
        }

        // With noise and no flows, a stochastic run can mean only one thing.
        if (asked.Stochastic && !(hasNoise && model.Model.Flows.Count == 0)
            && Numerics.Chance.ObstacleToJumps(model.Compiled) is { } obstacle)
        {
            throw new BadRequestException("chance.stochastic", obstacle);
        }

        var chance = new Numerics.Chance(asked.HasSeed ? asked.Seed : (ulong)Random.Shared.Next())
        {
            Jumps = asked.JumpMethod switch
            {
                JumpMethod.Exact => Numerics.JumpMethod.Exact,
                JumpMethod.Leap => Numerics.JumpMethod.Leap,
                _ => Numerics.JumpMethod.Auto,
            },
        };
        return asked.HasLeapTolerance ? chance with { LeapTolerance = asked.LeapTolerance } : chance;
    }

    public static RandomDraws ToMessage(this Numerics.Chance chance, Numerics.NoiseMethod? method) => new()
    {
        Seed = chance.Seed,
        NoiseMethod = method switch
        {
            Numerics.NoiseMethod.EulerMaruyama => NoiseMethod.EulerMaruyama,
            Numerics.NoiseMethod.Sra1 => NoiseMethod.Sra1,
            Numerics.NoiseMethod.Platen => NoiseMethod.Platen,
            _ => NoiseMethod.Unspecified,
        },
    };
}
