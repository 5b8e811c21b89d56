using Siru.Modeling;
using Siru.Numerics.Analysis;
using static System.FormattableString;

namespace Siru.Numerics.Bifurcations;

/// <summary>A user's model made ready for continuation, with notes on what that left out.</summary>
internal sealed class ContinuationProblem
{
    private static readonly EqualityComparer<double> AllButEqual =
        EqualityComparer<double>.Create((a, b) => Math.Abs(a - b) <= 1e-7 * Math.Abs(a));

    private readonly List<string> _notes = [];
    private readonly HashSet<string> _topics = [];

    /// <exception cref="InvalidRunException">The model has nothing to follow, or does not depend on a varied input.</exception>
    public ContinuationProblem(
        ModelSetting setting, IReadOnlyList<VariedInput> varied, IReadOnlyList<Interval?> region, CancellationToken cancellation)
    {
        var model = setting.Model;
        Require(!model.IsMap, "Equilibria and cycles are followed for differential equations, and this model is a map.");
        string[] names = [.. model.States.Select(state => state.Name), .. varied.Select(axis => NameOf(model, axis.Input))];
        double[] shares = varied.Count > 0 ? [0.2763, 0.8541] : [0];
        var probes = Array.ConvertAll(shares, share => SettingAt(setting, varied, share));
        Forcing = setting.Calculus is { DependsOnTime: true, HasDelays: false } && varied.Count < 2
            ? Forcing.Of([.. probes.Select(probe => (varied.Count > 0 ? probe.Values[varied[0].Input] : 1, probe))])
            : null;
        var reduction = Reduction.Of(setting, [.. varied.Select(axis => axis.Input)], Forcing is not null);
        Require(reduction.Active.Length > 0, "No rate depends on a state, so there are no equilibria or cycles to follow.");

        var runs = Array.ConvertAll(probes, probe => probe.OwnRun(cancellation));
        double[] reach = [.. model.States.Select((_, i) => runs.Max(run => run.Reach[i]))];
        var around = SearchRegion.Around(probes[^1], reach);
        var totals = TotalsOf(new(setting, ReducedModel.Of(setting, reduction), varied), around, shares, cancellation);
        reduction = reduction.With(totals, [.. reach.Select((size, i) => size + (1e-6 * around.Widths[i]))]);
        Field = new ParametricField(setting, ReducedModel.Of(setting, reduction), varied);
        Require(Field.Size > 0, "No state changes, so there are no equilibria or cycles to follow.");
        foreach (var axis in varied)
        {
            Require(
                Field.Model.Used.Contains(axis.Input),
                $"The equilibria and cycles do not depend on '{NameOf(model, axis.Input)}'. Vary another parameter.");
        }

        var steady = new SteadyField(probes[^1], [.. Enumerable.Range(0, reach.Length)], setting.Start);
        var sides = SearchRegion.OfAmounts(around, steady, totals).Sides;
        var edges = sides.Select((side, i) => (varied.Count > 0 ? region[i] : null)
            ?? new Interval(side.Low == 0 ? 0 : double.NegativeInfinity, double.PositiveInfinity));
        Domain = new Domain(Field, [.. sides.Select((side, i) => region[i] ?? side)], [.. edges], names);
        RunEnds = [.. runs.Select(run => Array.ConvertAll(Field.Model.Kept, state => run.End[state]))];
        Reach = Array.ConvertAll(Field.Model.Kept, state => reach[state]);
        Counters = [.. Enumerable.Range(0, reach.Length).Except(reduction.Active)];
        NoteWhatIsLeftOut(setting, totals);
    }

    public ParametricField Field { get; }

    public Domain Domain { get; }

    /// <summary>Null unless the model is periodically forced.</summary>
    public Forcing? Forcing { get; }

    /// <summary>Where the model's own run ends at a few values in the range.</summary>
    public double[][] RunEnds { get; }

    /// <summary>How large each state gets in those runs.</summary>
    public double[] Reach { get; }

    public int[] Counters { get; }

    /// <summary>Adds a note, unless there has been one on its topic.</summary>
    public void Note(string text, string? topic = null)
    {
        if (_topics.Add(topic ?? text))
        {
            _notes.Add(text);
        }
    }

    /// <summary>The notes since the last call.</summary>
    public List<string> TakeNotes()
    {
        List<string> taken = [.. _notes];
        _notes.Clear();
        return taken;
    }

    private static string NameOf(Model model, int input) =>
        input < model.Parameters.Count ? model.Parameters[input].Name : $"{model.States[input - model.Parameters.Count].Name}(0)";

    private static void Require(bool condition, string message)
    {
        if (!condition)
        {
            throw new InvalidRunException(nameof(Model), message);
        }
    }

    private static ModelSetting SettingAt(ModelSetting setting, IReadOnlyList<VariedInput> varied, double share)
    {
        var inputs = setting.Inputs.Clone();
        foreach (var axis in varied)
        {
            inputs.Set(axis.Input, Domain.Within(axis.Range, share));
        }

        return new ModelSetting(setting.Compiled, inputs, setting.Start, setting.Start + setting.Span);
    }

    // They are sought inside the range, since a total that holds only without births says nothing of a diagram in the birth rate.
    private static List<ConservedTotal> TotalsOf(
        ParametricField field, Region around, double[] shares, CancellationToken cancellation)
    {
        var kept = field.Model.Kept;
        var region = new Region([.. kept.Select(state => around.Sides[state])]);
        var totals = At(shares[^1]);
        Require(
            totals.Count == 0 || totals.SelectMany(total => total.Weights)
                .SequenceEqual(At(shares[0]).SelectMany(total => total.Weights), AllButEqual),
            "The weights of a conserved total change with the varied parameter. Write one of its states in terms of the others.");
        return totals.ConvertAll(total => total with
        {
            Weights = [.. around.Sides.Select((_, state) => Array.IndexOf(kept, state) is >= 0 and var i ? total.Weights[i] : 0)],
        });

        List<ConservedTotal> At(double share) => ConservedTotal.Find(
            field.SettingAt([.. field.Ranges.Select(range => Domain.Within(range, share))]), region, cancellation);
    }

    private void NoteWhatIsLeftOut(ModelSetting setting, List<ConservedTotal> totals)
    {
        if (Counters.Length > 0)
        {
            Note($"Left out, since no other state depends on them: {string.Join(", ", Counters.Select(i => Domain.Names[i]))}.");
        }

        if (setting.Model.Events.Count > 0)
        {
            Note("The model's events were left out, so this describes the flow between them, and no cycle that they cause.");
        }

        if (Forcing is null && setting.Calculus.DependsOnTime)
        {
            Note(EquilibriumSurvey.Frozen(setting.Start));
        }

        foreach (var total in totals)
        {
            var terms = total.Weights.Index().Where(term => term.Item != 0).ToList();
            var sum = string.Join(
                " + ", terms.Select(term => (term.Item == 1 ? "" : Invariant($"{term.Item:g6} ")) + Domain.Names[term.Index]));
            Note($"{sum.Replace("+ -", "- ", StringComparison.Ordinal)} is conserved, and keeps its value at the start.");
            if (setting.StandIns(terms.Select(term => term.Index), "the total is that of") is { } standIns)
            {
                Note(standIns);
            }
        }
    }
}
