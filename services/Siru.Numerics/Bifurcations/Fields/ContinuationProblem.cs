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
        if (varied.Count > 0)
        {
            totals.ForEach(total => RequireGiven(total, probes[0], names));
        }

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
        HasOwnStart = Array.TrueForAll(Field.Model.Kept, probes[0].HasInitial);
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

    /// <summary>Whether those runs start from the user's values, and not from stand-ins in who knows what units.</summary>
    public bool HasOwnStart { get; }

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

    // A total is as much a parameter as any other, and a diagram at an invented one would pass for the model's.
    private static void RequireGiven(ConservedTotal total, ModelSetting setting, string[] names)
    {
        List<string> missing = [.. Enumerable.Range(0, total.Weights.Length)
            .Where(state => total.Weights[state] != 0 && !setting.HasInitial(state)).Select(state => $"{names[state]}(0)")];
        Require(
            missing.Count == 0,
            $"{InWords(total, names)} is conserved, so the diagram depends on its value, which the model does not give. "
            + $"Set {StateNames.Listed(missing)}, in the model or with the other values. Only the total matters.");
    }

    private static string InWords(ConservedTotal total, string[] names) => string.Join(
        " + ",
        total.Weights.Index().Where(term => term.Item != 0)
            .Select(term => (term.Item == 1 ? "" : Invariant($"{term.Item:g6} ")) + names[term.Index]))
        .Replace("+ -", "- ", StringComparison.Ordinal);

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

        List<ConservedTotal> At(double share)
        {
            double[] values = [.. field.Ranges.Select(range => Domain.Within(range, share))];
            return ConservedTotal.Find(field.SettingAt(values), region, cancellation)
                .FindAll(total => !Leaks(total, field, region, values));
        }
    }

    // Where the region is far too wide for one state, its terms drown the others in the rates, but not in the slopes.
    private static bool Leaks(ConservedTotal total, ParametricField field, Region region, double[] values)
    {
        var (here, beside) = (SlopesAt(0.7), SlopesAt(0.7 + 1e-9));
        return Enumerable.Range(0, field.Size).Any(state => Terms(here, state).Sum() is var leak
            && Math.Abs(leak) > 1e-6 * Terms(here, state).Sum(Math.Abs)
            && Math.Abs(Terms(beside, state).Sum() - leak) < 1e-3 * Math.Abs(leak));

        double[] SlopesAt(double share) => field.Jacobian(
            [.. region.Sides.Select((side, i) => side.Low + ((share + (0.1 * Math.Sin(i))) * region.Widths[i])), .. values]);

        IEnumerable<double> Terms(double[] slopes, int state) =>
            total.Weights.Select((weight, i) => weight * slopes[(i * field.Size) + state]);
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
            Note($"{InWords(total, Domain.Names)} is conserved, and keeps its value at the start.");
            var states = Enumerable.Range(0, total.Weights.Length).Where(state => total.Weights[state] != 0);
            if (Field.VariedCount == 0 && setting.StandIns(states, "the total is that of") is { } standIns)
            {
                Note(standIns);
            }
        }
    }
}
