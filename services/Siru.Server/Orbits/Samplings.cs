using Siru.Modeling;
using Siru.Modeling.Expressions;
using Siru.Numerics;
using Siru.V1;
using static Siru.Server.Requests.BadRequestException;

namespace Siru.Server.Orbits;

/// <summary>Reads a request's <c>sampling</c> field.</summary>
internal static class Samplings
{
    public const int MostPoints = 100_000;

    // The name under which a surface or a period joins the model's quantities. No model can use it.
    private const string Added = "the section";

    public static string FieldOf(OrbitSampling? sampling) =>
        sampling is { HasPeriod: true } ? "sampling.period" : "sampling.surface";

    public static IReadOnlyList<(string, string)>? Quantities(OrbitSampling? sampling) => sampling switch
    {
        { HasPeriod: true } => [(Added, sampling.Period)],
        { HasSurface: true } when !sampling.Surface.AsSpan().ContainsAny("<>!")
            && sampling.Surface.Replace("==", "=", StringComparison.Ordinal).Split('=') is [var left, var right] =>
            string.IsNullOrWhiteSpace(left) || string.IsNullOrWhiteSpace(right)
                ? throw new Requests.BadRequestException("sampling.surface", "An equation needs both sides, as in z = 1.")
                : [(Added, $"({left}) - ({right})")],
        { HasSurface: true } => [(Added, sampling.Surface)],
        _ => null,
    };

    /// <param name="asked">The field.</param>
    /// <param name="model">The model, with the <see cref="Quantities"/>.</param>
    /// <param name="variable">A diagram's variable; null for a section.</param>
    public static Numerics.Orbits.OrbitSampling Read(OrbitSampling? asked, Model model, string? variable)
    {
        asked ??= new OrbitSampling();
        ThrowIf(asked.PointCount is < 0 or > MostPoints, "sampling.point_count", $"An orbit has from 1 to {MostPoints} points.");
        ThrowIf(!Enum.IsDefined(asked.Direction), "sampling.direction", "This server does not know that direction.");
        ThrowIf(!asked.HasSurface && asked.Direction != CrossingDirection.Unspecified, "sampling.direction",
            "Only a surface is crossed in a direction.");
        var kind = asked switch
        {
            { HasPeriod: true } => SectionKind.Stroboscopic,
            { HasSurface: true, Direction: CrossingDirection.Down } => SectionKind.Falling,
            { HasSurface: true, Direction: CrossingDirection.Both } => SectionKind.Crossing,
            { HasSurface: true } => SectionKind.Rising,
            _ => model.IsMap ? SectionKind.Iterates : SectionKind.Maxima,
        };
        ThrowIf(kind == SectionKind.Maxima && variable is null, "sampling",
            "A flow's section needs a surface to cross, such as z = 1, or a period, such as 2 pi/omega.");
        if (asked.HasSurface)
        {
            CheckSurface(model, model.Quantities[model.FindQuantity(Added)!.Value].Value);
        }

        var points = asked.PointCount > 0 ? asked.PointCount : variable is null ? 2000 : model.IsMap ? 300 : 100;
        return new(kind, kind switch { SectionKind.Iterates => null, SectionKind.Maxima => variable, _ => Added }, points)
        {
            Transient = asked.HasTransient ? asked.Transient : null,
            Duration = asked.HasDuration ? asked.Duration : null,
        };
    }

    public static string Describe(SectionKind kind, OrbitSampling? asked, string? variable)
    {
        var (what, surface) =
            (variable ?? "points", asked?.Surface.Trim() + (asked?.Surface.Contains('=') == true ? "" : " = 0"));
        return kind switch
        {
            SectionKind.Iterates => variable is null ? "iterates" : $"iterates of {variable}",
            SectionKind.Maxima => $"local maxima of {variable}",
            SectionKind.Stroboscopic => $"{what} every {asked!.Period.Trim()}",
            SectionKind.Rising => $"{what} where {surface} on the way up",
            SectionKind.Falling => $"{what} where {surface} on the way down",
            _ => $"{what} where {surface}",
        };
    }

    private static void CheckSurface(Model model, Expr surface)
    {
        const string Field = "sampling.surface";
        ThrowIf(model.IsMap, Field, "A map leaps, and crosses no surface. Take all of its steps, or give a period.");
        ThrowIf(surface.Op is >= Op.Less and <= Op.Not, Field, "A surface is an equation, such as x = 1, and not a condition.");
        ThrowIf(!surface.DependsOn(Dependence.Varying), Field, "This surface uses no state, so no orbit crosses it.");
        ThrowIf(surface.Op == Op.Mod, Field, "A remainder leaps to zero and does not cross it. For times, give a period; for an "
            + "angle, a surface such as sin(theta) = 0.");
    }
}
