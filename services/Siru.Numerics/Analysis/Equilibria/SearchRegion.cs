using System.Globalization;
using Siru.Modeling;
using static System.FormattableString;

namespace Siru.Numerics.Analysis;

/// <summary>Where to look for equilibria when the user has not said.</summary>
internal static class SearchRegion
{
    /// <summary>
    /// Half again as far as the model's own run reaches, on both sides of zero but for the compartments of flows.
    /// </summary>
    public static Region Around(ModelSetting setting, double[] reach)
    {
        var (model, initial) = (setting.Model, setting.InitialState);
        var compartments = model.Compartments();
        var population = compartments.Sum(state => Math.Abs(initial[state]));

        // Room for a pendulum's saddles at ±π, unless the whole model lives on a far smaller scale.
        var least = reach.Max() is > 1e-100 and < 1e-3 and var largest ? largest : 5;
        reach = [.. reach];
        foreach (var family in model.Families.Where(family => family.Kind == FamilyKind.State))
        {
            // A wave may not have reached every cell when the run ends.
            Array.Fill(reach, reach[family.First..(family.First + family.Count)].Max(), family.First, family.Count);
        }

        return new Region([.. model.States.Select((state, i) =>
        {
            // Any compartment might hold everyone, and none holds fewer than nobody.
            var isCompartment = compartments.Contains(i) && initial[i] >= 0;
            double[] sizes = isCompartment && population > 1e-100
                ? [population]
                : [least, -state.Range?.Low ?? 0, state.Range?.High ?? 0];
            var edge = RoundUp(1.5 * Math.Max(reach[i], sizes.Max()));
            return new Interval(isCompartment ? 0 : -edge, edge);
        })]);
    }

    /// <summary>
    /// The same with no negative amounts. A state is an amount if it is part of a conserved sum or of an epidemic, and its
    /// equation never takes it below zero. So x' = r x - x³ keeps its negative root.
    /// </summary>
    public static Region OfAmounts(Region region, SteadyField field, IReadOnlyList<ConservedTotal> totals)
    {
        var (setting, random) = (field.Setting, new Random(1));
        var initial = setting.InitialState;
        var amounts = Enumerable.Range(0, field.Size).Where(i => initial[i] >= 0
            && (setting.Model.Infected.Count > 0 || totals.Any(total => total.Weights[i] != 0 && IsSum(total)))).ToHashSet();
        for (var count = -1; count != amounts.Count;)
        {
            count = amounts.Count;
            amounts.ExceptWith([.. amounts.Where(i => Enumerable.Range(0, 16).Any(_ => field.At(OnFace(i)).Rates[i] < 0))]);
        }

        // One molecule may fall into many, so a compartment can hold more than all did at the start.
        return new Region([.. region.Sides.Select((side, i) =>
            side.Low == 0 ? side with { High = Math.Max(side.High, Most(i) ?? 0) }
            : amounts.Contains(i) ? new Interval(0, Most(i) ?? side.High)
            : side)]);

        double? Most(int i) => totals.Where(total => total.Weights[i] > 0 && total.Total > 0 && total.Weights.Min() >= 0)
            .Min(total => (double?)RoundUp(1.5 * total.Total / total.Weights[i]));

        // Within the start's own scale, since 1 - S - I is a share only there.
        double[] OnFace(int zero) => [.. initial.Select((_, i) => i == zero ? 0
            : (random.NextDouble() - (amounts.Contains(i) || region.Sides[i].Low == 0 ? 0 : 0.5))
                * (initial.Max() > 0 ? initial.Max() : 1) / field.Size)];

        static bool IsSum(ConservedTotal total) => total.Weights.Count(weight => weight != 0) > 1;
    }

    public static Interval Widened(Interval side)
    {
        var edge = 1e4 * Math.Max(side.High, 1);
        return new Interval(side.Low == 0 ? 0 : -edge, edge);
    }

    public static Interval Including(Interval side, double value) =>
        value > side.High ? side with { High = RoundUp(value) } : value < side.Low ? side with { Low = -RoundUp(-value) } : side;

    private static double RoundUp(double size)
    {
        var power = Math.Floor(Math.Log10(size));
        return double.Parse(Invariant($"{Math.Ceiling(size / Math.Pow(10, power))}e{power}"), CultureInfo.InvariantCulture);
    }
}
