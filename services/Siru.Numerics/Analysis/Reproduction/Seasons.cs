using Siru.Modeling.Expressions;

namespace Siru.Numerics.Analysis;

/// <summary>The period with which a model's rates repeat, and the time in it at which the infected gain most.</summary>
internal sealed record Seasons(double Period, double Peak)
{
    private const int Phases = 48;

    /// <summary>Null unless the rates depend on t and repeat for ever, which a lockdown on one day does not.</summary>
    public static Seasons? Of(ModelSetting setting)
    {
        var graph = new ExprGraph();
        var rates = setting.Calculus.SteadyRates(graph);
        var unit = Math.Max(setting.InitialState.Max(Math.Abs), 1e-100);
        double[] point = [.. setting.InitialState.Select((value, i) => Math.Abs(value) + (1e-3 * unit * (2 + Math.Sin(i))))];
        var now = setting.Valuation(setting.Start, point);
        var cycles = Expr.PostOrder(rates)
            .FindAll(node => node.Op is Op.Sin or Op.Cos or Op.Mod && (node.Dependence & Dependence.Varying) == Dependence.Time);
        var longest = cycles.Zip(graph.Differentiate([.. cycles.Select(node => node.Args[0])], graph.Time))
            .Select(cycle => Math.Abs((cycle.First.Op == Op.Mod ? now(cycle.First.Args[1]) : 2 * Math.PI) / now(cycle.Second)))
            .Where(double.IsNormal).DefaultIfEmpty().Max();
        foreach (var period in Enumerable.Range(1, longest > 0 ? 12 : 0).Select(multiple => multiple * longest))
        {
            var times = Enumerable.Range(0, Phases).Select(k => setting.Start + (period * (k + 0.318) / Phases)).ToList();
            var values = times.ConvertAll(At);
            if (values.Exists(value => !AreSame(value, values[0]))
                && times.Zip(values).All(phase => AreSame(phase.Second, At(phase.First + period))
                    && AreSame(phase.Second, At(phase.First + (1001 * period)))))
            {
                var peak = times.Zip(values).MaxBy(phase => setting.Model.Infected.Sum(i => phase.Second[i]));
                return new Seasons(period, peak.First);
            }
        }

        return null;

        double[] At(double time) => [.. rates.Select(setting.Valuation(time, point))];

        static bool AreSame(double[] a, double[] b) => a.Max(Math.Abs) is var largest && a.Zip(b)
            .All(pair => Math.Abs(pair.First - pair.Second) <= 1e-8 * Math.Max(Math.Abs(pair.First), 1e-3 * largest));
    }
}
