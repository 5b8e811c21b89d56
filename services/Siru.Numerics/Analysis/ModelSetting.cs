using Siru.Modeling;
using Siru.Modeling.Expressions;

namespace Siru.Numerics.Analysis;

/// <summary>A model with its values and its span of time: what every analysis starts from.</summary>
public sealed class ModelSetting
{
    /// <exception cref="InvalidRunException">An initial value is not finite.</exception>
    public ModelSetting(CompiledModel compiled, Inputs inputs, double start, double end)
    {
        (Compiled, Inputs, Start, Values) = (compiled, inputs, start, inputs.Resolve(start));
        Span = Math.Abs(end - start) is > 0 and < double.PositiveInfinity and var span ? span : 100;
        Calculus = ModelCalculus.Of(compiled);
        if (Array.FindIndex(InitialState, value => !(Math.Abs(value) < 1e100)) is >= 0 and var state)
        {
            throw new InvalidRunException(nameof(Inputs), $"The initial value of '{Model.States[state].Name}' is not finite.");
        }

        var used = Model.States.Select(each => each.Rate).Concat(Model.Parameters
            .Where((_, i) => double.IsNaN(inputs.Given[i])).Select(parameter => parameter.Default));
        if (Model.States.Any(each => !each.HasInitial)
            && Expr.PostOrder(used).Find(node => node.Op == Op.Initial && !HasInitial(node.Index)) is { } needed)
        {
            var name = Model.States[needed.Index].Name;
            throw new InvalidRunException(nameof(Inputs), $"The model uses {name}(0). Add a line such as {name}(0) = 1");
        }
    }

    public CompiledModel Compiled { get; }

    public Inputs Inputs { get; }

    public double Start { get; }

    /// <summary>The length of the model's own run, or a stand-in where that is endless.</summary>
    public double Span { get; }

    internal Model Model => Compiled.Model;

    internal ModelCalculus Calculus { get; }

    /// <summary>The parameters, then the initial states.</summary>
    internal double[] Values { get; }

    internal double[] InitialState => Values[Model.Parameters.Count..];

    /// <summary>A note on the states among these that have no initial value of the user's, if there are any.</summary>
    internal string? StandIns(IEnumerable<int> states, string use)
    {
        var initial = InitialState;
        var values = states.Where(state => !HasInitial(state))
            .Select(state => FormattableString.Invariant($"{Model.States[state].Name} = {initial[state]}")).ToList();
        return values.Count > 0 ? $"For want of initial values, {use} {StateNames.Listed(values)}." : null;
    }

    /// <summary>The time at some share of the span. A map's is a whole step.</summary>
    internal double TimeAt(double share) => Start + (Model.IsMap ? Math.Floor(share * Span) : share * Span);

    internal bool HasInitial(int state) =>
        Model.States[state].HasInitial || !double.IsNaN(Inputs.Given[Model.Parameters.Count + state]);

    /// <summary>
    /// Evaluates many expressions at one point. The past is the present, unless <paramref name="past"/> gives it.
    /// </summary>
    internal Func<Expr, double> Valuation(double time, double[] state, Func<int, double>? past = null)
    {
        var known = new Dictionary<Expr, double>();
        return root => known.TryGetValue(root, out var value) ? value : Evaluator.Evaluate([root], Leaf, known)[0];

        double Leaf(Expr leaf) => leaf.Op switch
        {
            Op.Time => time,
            Op.Parameter => Values[leaf.Index],
            Op.Initial => Values[Model.Parameters.Count + leaf.Index],
            Op.Delayed when past is not null => past(leaf.Index),
            _ => state[leaf.Index],
        };
    }

    /// <summary>
    /// Where the model's own run ends, and how large each state gets in it. One that runs away counts as its initial value.
    /// </summary>
    internal (double[] End, double[] Reach) OwnRun(CancellationToken cancellation)
    {
        var initial = Array.ConvertAll(InitialState, Math.Abs);
        var (end, reach, early) = (InitialState, initial.ToArray(), initial.ToArray());
        var settings = new RunSettings
        {
            Inputs = Inputs,
            Start = Start,
            End = Start + Span,
            Outputs = [.. Model.States.Select(state => state.Name)],
        };
        var run = new Simulation(Compiled, settings, Model.IsMap ? 1 : Span / 500);
        foreach (var row in run.Rows(maxSteps: 50_000, cancellation))
        {
            for (var i = 0; i < reach.Length; i++)
            {
                end[i] = row[i + 1];
                reach[i] = Math.Max(reach[i], Math.Abs(end[i]));
                early[i] = row[0] <= Start + (Span / 2) ? reach[i] : early[i];
            }
        }

        var (modest, hasFailed) = (100 * Math.Max(1, initial.Max()), run.Summary.Outcome > Outcome.Stopped);
        return (end, [.. reach.Select((size, i) => size < modest || (!hasFailed && size < 4 * early[i]) ? size : initial[i])]);
    }
}
