using Siru.V1;

namespace Siru.Client.Transport;

internal static class Seeds
{
    /// <summary>A request's chance with the seed that the server drew, so that a further call gives the same numbers.</summary>
    public static Chance? WithSeedOf(this Chance? asked, RandomDraws? draws) =>
        draws is null ? asked : new Chance(asked ?? new Chance()) { Seed = draws.Seed };
}
