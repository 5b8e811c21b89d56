using Siru.Modeling;
using Siru.Modeling.Expressions;
using Siru.Numerics.Analysis;
using Siru.Numerics.Lowering;

namespace Siru.Numerics.Bifurcations;

/// <summary>How a model is cut down to a <see cref="ReducedModel"/>.</summary>
/// <param name="Varied">The inputs that vary.</param>
/// <param name="Followers">The inputs whose defaults follow those, each after the ones that it uses.</param>
/// <param name="Active">The states that are no counters.</param>
/// <param name="IsForced">Whether time stays in the rates. Otherwise it is frozen at the start.</param>
internal sealed record Reduction(int[] Varied, int[] Followers, int[] Active, bool IsForced)
{
    /// <summary>
    /// Conserved sums, by all states. Each has the weight 1 for the state that it gives, and 0 for the others'.
    /// </summary>
    public (int Eliminated, double[] Weights)[] Totals { get; init; } = [];

    public static Reduction Of(ModelSetting setting, int[] varied, bool isForced) =>
        new(varied, FollowersOf(setting, varied), ActiveStates(setting.Model), isForced);

    /// <summary>
    /// The same with totals, each of which gives its largest part, since a difference is least exact for a small one.
    /// </summary>
    public Reduction With(IEnumerable<ConservedTotal> totals, double[] sizes)
    {
        var rows = totals.Select(total => total.Weights.ToArray()).ToList();
        var pivots = new List<int>();
        foreach (var row in rows)
        {
            var pivot = Active.MaxBy(i => Math.Abs(row[i]) * sizes[i]);
            Vectors.Divide(row, row[pivot]);
            rows.FindAll(other => other != row).ForEach(other => Vectors.AddMultiple(other, -other[pivot], row));
            pivots.Add(pivot);
        }

        return this with { Totals = [.. pivots.Zip(rows)] };
    }

    private static int[] FollowersOf(ModelSetting setting, int[] varied)
    {
        var (model, given) = (setting.Model, setting.Inputs.Given);
        var uses = Enumerable.Range(0, given.Length).Where(i => double.IsNaN(given[i]) && !varied.Contains(i)).ToDictionary(
            i => i, i => Expr.PostOrder([ReducedModel.DefaultOf(model, i)]).Select(model.InputOf).Where(j => j >= 0).ToArray());
        var (moving, order) = (varied.ToHashSet(), new List<int>());
        while (uses.Keys.Where(i => !moving.Contains(i) && uses[i].Any(moving.Contains)).ToList() is [_, ..] reached)
        {
            moving.UnionWith(reached);
        }

        moving.ExceptWith(varied);
        while (moving.Where(i => !uses[i].Any(moving.Contains)).Order().ToList() is [_, ..] ready)
        {
            order.AddRange(ready);
            moving.ExceptWith(ready);
        }

        return [.. order];
    }

    // A state that only a counter depends on is a counter too.
    private static int[] ActiveStates(Model model)
    {
        int[] active = [.. Enumerable.Range(0, model.States.Count)];
        for (var count = -1; count != active.Length;)
        {
            count = active.Length;
            active = [.. Expr.PostOrder(active.Select(state => model.States[state].Rate))
                .Where(node => node.Op is Op.State or Op.Delayed).Select(node => node.Index).Distinct().Order()];
        }

        return active;
    }
}
