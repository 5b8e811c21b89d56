using MathNet.Numerics.LinearAlgebra;
using Siru.Modeling;
using Siru.Modeling.Expressions;

namespace Siru.Numerics.Analysis;

/// <summary>R0 as the spectral radius of F V⁻¹ (van den Driessche and Watmough, Math. Biosci. 180, 2002).</summary>
/// <param name="R0">Null where the model has none; the notes then say why.</param>
/// <param name="DiseaseFree">The states on which R0 depends, as they are without infection, by index.</param>
/// <param name="Notes">What the reader must know.</param>
public sealed record NextGeneration(double? R0, IReadOnlyDictionary<int, double> DiseaseFree, IReadOnlyList<string> Notes)
{
    public const int MaxInfected = 200;

    public static NextGeneration Of(ModelSetting setting, double? frozenAt = null, CancellationToken cancellation = default)
    {
        var (model, time) = (setting.Model, frozenAt ?? setting.Start);
        if (model.Infected.Count == 0 || model.Infected.Count > MaxInfected)
        {
            return None($"R0 needs a model written in flows that names its infected states, at most {MaxInfected}, as in "
                + "'infected E, I'.");
        }

        var parts = setting.Calculus.Derive(nameof(NextGeneration), graph => new Parts(setting.Calculus, graph));
        if (!parts.HasInfections)
        {
            return None("No flow brings new infections into an infected state, so there is no R0.");
        }

        var m = parts.Infected.Length;
        var (state, values) = (setting.InitialState, new double[m + (2 * m * m)]);
        var formula = parts.Formula.Bind(setting.Inputs, setting.Start);
        Array.ForEach([.. model.Infected], index => state[index] = 0);
        formula.Evaluate(time, state, values);
        if (values[..m].Any(rate => Math.Abs(rate) > 0))
        {
            return None("Infections arise even when nobody is infected, so there is no disease-free state and no R0.");
        }

        if (!Relax(state, setting, parts, time, cancellation))
        {
            return None("Without infection the other states do not come to rest, so there is no disease-free state and no R0.");
        }

        formula.Evaluate(time, state, values);
        if (!values.All(double.IsFinite))
        {
            return None("The rates have no derivative at the disease-free state, so there is no R0.");
        }

        var f = Matrix<double>.Build.DenseOfRowMajor(m, m, values[m..(m + (m * m))]);
        var v = f - Matrix<double>.Build.DenseOfRowMajor(m, m, values[(m + (m * m))..]);
        var exits = Linearization.Eigenvalues(v);
        if (exits.Min(rate => rate.Real) <= 1e-13 * Math.Max(exits.Max(rate => rate.Magnitude), f.Diagonal().AbsoluteMaximum()))
        {
            return None("Some of the infected never stop being so, which makes R0 infinite.");
        }

        return new NextGeneration(
            Linearization.Eigenvalues(f * v.Inverse()).Max(value => value.Magnitude),
            model.Infected.Union(parts.Hosts).Order().ToDictionary(index => index, index => state[index]),
            setting.Calculus.DependsOnTime ? [$"R0: {EquilibriumSurvey.Frozen(time)}"] : []);
    }

    private static NextGeneration None(string reason) => new(null, new Dictionary<int, double>(), [reason]);

    // Leaves a state with nobody infected to births, deaths and vaccination, for ever longer times, until it rests.
    private static bool Relax(double[] state, ModelSetting setting, Parts parts, double time, CancellationToken cancellation)
    {
        var rates = new double[parts.Hosts.Length];
        parts.HostRates?.Bind(setting.Inputs, setting.Start).Evaluate(time, state, rates);
        if (rates.All(rate => rate == 0))
        {
            return true;
        }

        var options = new SolverOptions { RelativeTolerance = 1e-10 };
        var hosts = Array.ConvertAll(parts.Hosts, index => state[index]);
        for (var span = setting.Span; span < 1e13 * setting.Span; span *= 10)
        {
            var run = parts.HostSystem.Value.Start([.. setting.Values, time, .. hosts], 0, span, span, options);
            var end = run.Rows(maxSteps: 200_000, cancellation).Select(row => row[1..].ToArray()).LastOrDefault();
            if (end is null || !run.IsFinished || run.Summary.Outcome != Outcome.Completed)
            {
                return false;
            }

            var size = Math.Max(end.Max(Math.Abs), state.Max(Math.Abs));
            var isStill = end.Zip(hosts)
                .All(pair => Math.Abs(pair.First - pair.Second) <= (1e-9 * Math.Abs(pair.First)) + (1e-13 * size));
            hosts = end;
            if (isStill && span > 100 * setting.Span)
            {
                foreach (var (index, value) in parts.Hosts.Zip(hosts))
                {
                    state[index] = Math.Abs(value) > 1e-12 * size ? value : 0;
                }

                return true;
            }
        }

        return false;
    }

    /// <summary>The model's infection, taken apart.</summary>
    private sealed class Parts
    {
        public Parts(ModelCalculus calculus, ExprGraph graph)
        {
            var model = calculus.Model;
            var rates = calculus.SteadyRates(graph);
            var flowRates = ModelCalculus.Steady(graph, model.Flows.Select(flow => flow.Rate));
            var flows = model.Flows.Select((flow, i) => flow with { Rate = flowRates[i] }).ToList();

            // A class that no infected rate depends on, as the exposed under a fixed latency, only passes infections on.
            var felt = StatesIn(model.Infected.Select(index => rates[index]));
            Infected = [.. model.Infected.Where(felt.Contains)];
            var entering = flows.FindAll(
                flow => flow.To is { } to && Infected.Contains(to) && !(flow.From is { } from && Infected.Contains(from)));

            // Virus shed by cells comes from outside too, but is a stage of the same infection; an infected newborn is a new one.
            var infections = entering.FindAll(flow => flow.From is not null || entering.TrueForAll(other => other.From is null)
                || entering.Exists(other => other.From is not null && other.To == flow.To));
            var arising = Array.ConvertAll(Infected, index =>
                infections.Where(flow => flow.To == index)
                    .Aggregate(graph.Constant(0), (sum, flow) => graph.Add(sum, flow.Rate)));
            var own = Array.ConvertAll(Infected, index => rates[index]);
            var variables = Array.ConvertAll(Infected, graph.State);
            HasInfections = infections.Count > 0;
            Formula = new Formula(model,
                [.. own, .. ModelCalculus.Jacobian(graph, arising, variables), .. ModelCalculus.Jacobian(graph, own, variables)]);

            var hosts = felt.Except(model.Infected).ToHashSet();
            for (var count = 0; count < hosts.Count;)
            {
                count = hosts.Count;
                hosts.UnionWith([.. StatesIn(hosts.Select(index => rates[index])).Except(model.Infected)]);
            }

            Hosts = [.. hosts.Order()];
            HostRates = Hosts.Length > 0 ? new Formula(model, [.. Hosts.Select(index => rates[index])]) : null;
            var uninfected = DerivedSystem.Restricted(calculus, graph, Hosts, _ => graph.Constant(0), graph.Symbol(0));
            HostSystem = new(() => new DerivedSystem(model, graph, uninfected, symbols: 1));
        }

        public int[] Infected { get; }

        /// <summary>The uninfected states that bear on the infection, however indirectly.</summary>
        public int[] Hosts { get; }

        public bool HasInfections { get; }

        /// <summary>The infected states' rates, the slopes of their new infections, and the slopes of their rates.</summary>
        public Formula Formula { get; }

        public Formula? HostRates { get; }

        public Lazy<DerivedSystem> HostSystem { get; }

        private static HashSet<int> StatesIn(IEnumerable<Expr> roots) =>
            [.. Expr.PostOrder(roots).Where(node => node.Op == Op.State).Select(node => node.Index)];
    }
}
