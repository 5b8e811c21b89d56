using Siru.Modeling;
using Siru.Modeling.Expressions;
using Siru.Numerics.Compilation;
using Siru.Numerics.Stochastic.Paths;
using static System.FormattableString;

namespace Siru.Numerics.Stochastic.Jumps;

/// <summary>What one firing of a flow adds to a state.</summary>
internal readonly record struct Change(int State, double Amount);

/// <summary>
/// A model of flows as a jump process. What goes on between two jumps is itself a model, so the integrator serves it with
/// all its switches, events and error control. That model has further states: each flow's integrated propensity, whether each
/// flow leaps, and the hazard, which is the integral of the propensities of those that do not.
/// </summary>
internal sealed class JumpModel
{
    private const int MostFlows = 20_000;
    private const int MostTaken = 1_000;

    private readonly Model _written;

    /// <exception cref="InvalidRunException">The model has an <see cref="Obstacle"/>.</exception>
    public JumpModel(Model model)
    {
        if (Obstacle(model) is { } obstacle)
        {
            throw new InvalidRunException(nameof(CompiledModel.Model), obstacle);
        }

        var (n, m) = (model.States.Count, model.Flows.Count);
        (_written, Integrals, Gates) = (model, new Block(n, m), new Block(n + m, m));
        (Changes, IsCount) = (ChangesOf(model), CountsOf(model));
        var graph = new ExprGraph();
        var counters = model.Counters.Where(counter => counter.IsDeclared).ToDictionary(counter => counter.State);
        var copies = graph.Rewrite([
            .. model.States.Select((state, i) =>
                IsCount[i] ? graph.Constant(0) : counters.GetValueOrDefault(i)?.Rest ?? state.Rate),
            .. model.Flows.Select(flow => flow.Rate),
        ]);
        Expr[] rates = [.. copies, .. Enumerable.Repeat(graph.Constant(0), m + 1)];
        IsMoving = [.. copies.Take(n).Select(rate => !rate.Is(0))];
        IsRead = StatesIn(
            [.. copies, .. model.Events.SelectMany(when => when.Assignments.Select(a => a.Value).Append(when.Condition))]);
        foreach (var (j, flow) in model.Flows.Index())
        {
            var propensity = rates[n + j] = graph.If(CanFire(graph, flow), rates[n + j], graph.Constant(0));
            var leaping = graph.Multiply(graph.State(Gates[j]), propensity);
            rates[Hazard] = graph.Add(rates[Hazard], graph.Subtract(propensity, leaping));
            foreach (var (state, amount) in Changes[j])
            {
                rates[state] = graph.Add(rates[state], graph.Multiply(graph.Constant(amount), leaping));
            }

            flow.Sources.ToList().ForEach(source => IsRead[source.State] = true);
        }

        IsCompared = StatesIn(
            Expr.PostOrder([.. copies, .. model.Events.Select(when => when.Condition)]).Where(IsComparisonWithLevel));
        Compiled = new CompiledModel(model with
        {
            States = [.. rates.Select((rate, i) => i < n ? model.States[i] with { Rate = rate } : Added(i, rate))],
            DefaultOutputs = model.DefaultOutputs,
            Infected = [],
        });

        var lowered = Compiled.Lowered;
        Propensities = lowered.Frozen.Rates[n..Integrals.End];
        IsSteady = !IsMoving.Contains(true) && !lowered.Conditions.Any(condition => condition.DependsOn(Dependence.Varying))
            && !Propensities.Concat(lowered.Frozen.Watched.Select(w => w.Function)).Any(e => e.DependsOn(Dependence.Time));

        StateVariable Added(int i, Expr rate) => new(
            i < Integrals.End ? $"the firings of flow {i - n + 1}, {NameOf(i - n)}" : $"the jumps' clock {i}",
            rate,
            graph.Constant(0));
    }

    /// <summary>The equations between jumps.</summary>
    public CompiledModel Compiled { get; }

    /// <summary>The states that integrate the propensities, which are therefore their rates.</summary>
    public Block Integrals { get; }

    /// <summary>The states that are 1 for a flow that leaps, and else 0.</summary>
    public Block Gates { get; }

    public int Hazard => Gates.End;

    /// <summary>Each flow's rate in modes, or zero while a source has too few.</summary>
    public Expr[] Propensities { get; }

    public Change[][] Changes { get; }

    /// <summary>For each state, whether it is a whole number that only jumps and events change.</summary>
    public bool[] IsCount { get; }

    /// <summary>For each state, whether it follows an equation between jumps.</summary>
    public bool[] IsMoving { get; }

    /// <summary>For each state, whether its value bears on what happens next.</summary>
    public bool[] IsRead { get; }

    /// <summary>For each state, whether it is tested for being equal to a level, which a leap could pass over.</summary>
    public bool[] IsCompared { get; }

    /// <summary>Whether nothing changes between one jump or scheduled switch and the next.</summary>
    public bool IsSteady { get; }

    /// <summary>A step has one long chain of sums, which loops would not shorten.</summary>
    public KernelCache Kernels { get; } = new(states: 0);

    /// <summary>Why a model's flows cannot fire one at a time, whatever its values; null if they can.</summary>
    public static string? Obstacle(Model model)
    {
        if (model.Flows.Count is 0 or > MostFlows)
        {
            return model.Flows.Count > 0
                ? Invariant($"At most {MostFlows:N0} flows can fire one at a time, and the model has {model.Flows.Count:N0}.")
                : "The model has no flows that could fire, and an equation does not say what happens at once. Write it as flows, "
                    + "such as 'S -> I: beta S I/N' or '-> x: k x', or give it noise with 'noise xi'.";
        }

        if (model.Noises.Count > 0)
        {
            return $"The model has noise ({model.Noises[0]}), and Siru does not mix that with flows that fire one at a time. "
                + "It is run by chance as it is. For jumps, take the noise out.";
        }

        if (model.Flows.FirstOrDefault(flow => flow.Rate.DependsOn(Dependence.Past)) is { } delayed)
        {
            return $"The flow {NameOf(model, delayed)} has a delay in its rate, '{delayed.Label}', and Siru does not run delays "
                + "by chance. Write the wait as a chain of stages, such as E[i] -> E[i + 1]: n/delay E[i].";
        }

        if (PathPlan.DelayIn(model) is { } subject)
        {
            return $"{subject} has a delay, and Siru does not run delays by chance.";
        }

        return model.Flows.FirstOrDefault(flow => flow.Sources.Concat(flow.Targets).Any(end => !double.IsInteger(end.Count))
            || flow.Sources.Any(end => end.Count > MostTaken)) is { } broken
            ? Invariant($"The flow {NameOf(model, broken)} cannot fire: it must take and make whole numbers, and take at most ")
                + Invariant($"{MostTaken:N0} of a kind. Make a share a flow of its own, with that share of the rate.")
            : null;
    }

    public static bool[] CountsOf(Model model)
    {
        var isCount = new bool[model.States.Count];
        foreach (var state in model.Flows.SelectMany(flow => flow.States)
            .Concat(model.Counters.Where(counter => counter.IsDeclared && counter.Rest.Is(0)).Select(counter => counter.State)))
        {
            isCount[state] = true;
        }

        return isCount;
    }

    public string NameOf(int flow) => NameOf(_written, _written.Flows[flow]);

    /// <summary>For each state, whether some expressions of this model, as written or lowered, rest on it.</summary>
    public bool[] StatesIn(IEnumerable<Expr> roots)
    {
        var isUsed = new bool[_written.States.Count];
        foreach (var leaf in Expr.PostOrder(roots).Where(node => node.Op == Op.State && node.Index < isUsed.Length))
        {
            isUsed[leaf.Index] = true;
        }

        return isUsed;
    }

    private static string NameOf(Model model, Flow flow)
    {
        return $"'{$"{Side(flow.Sources)} -> {Side(flow.Targets)}".Trim()}'";

        string Side(IReadOnlyList<FlowEnd> ends) =>
            string.Join(
                " + ", ends.Select(end => (end.Count == 1 ? "" : Invariant($"{end.Count} ")) + model.States[end.State].Name));
    }

    // Zero needs no care, since a count that is near it does not leap.
    private static bool IsComparisonWithLevel(Expr node) =>
        node.Op is Op.Equal or Op.NotEqual && !(node.Args.Any(side => side.Is(0)) && node.Args.All(IsTotal));

    private static bool IsTotal(Expr node) =>
        Expr.PostOrder([node]).TrueForAll(part => part.Op is Op.State or Op.Add || part.Is(0));

    // Any number but 0 is true, so x - k is false for a count that is k. Unlike a comparison, that makes no switch to watch.
    private static Expr CanFire(ExprGraph g, Flow flow) => flow.Sources
        .SelectMany(end => Enumerable.Range(0, (int)end.Count).Select(k => g.Subtract(g.State(end.State), g.Constant(k))))
        .DefaultIfEmpty(g.Constant(1))
        .Aggregate((all, next) => g.Apply(Op.And, all, next));

    private static Change[][] ChangesOf(Model model)
    {
        var counted = model.Counters.Where(counter => counter.IsDeclared)
            .SelectMany(counter => counter.Flows.Select(term => (term.Flow, Change: new Change(counter.State, term.Weight))))
            .ToLookup(term => term.Flow, term => term.Change);
        return
        [
            .. model.Flows.Select((flow, j) => flow.Sources.Select(end => new Change(end.State, -end.Count))
                .Concat(flow.Targets.Select(end => new Change(end.State, end.Count)))
                .Concat(counted[j])
                .GroupBy(change => change.State, (state, parts) => new Change(state, parts.Sum(part => part.Amount)))
                .Where(change => change.Amount != 0)
                .ToArray()),
        ];
    }
}
