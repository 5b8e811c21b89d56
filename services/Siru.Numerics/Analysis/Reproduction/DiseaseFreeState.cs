using Siru.Modeling.Expressions;

namespace Siru.Numerics.Analysis;

/// <summary>Takes the infection out of a population, and lets the rest of it settle.</summary>
internal sealed class DiseaseFreeState(ModelSetting setting, Transmission transmission)
{
    /// <summary>The uninfected states that bear on the infection, however indirectly.</summary>
    public int[] Hosts { get; } = HostsOf(setting, transmission.Infected);

    /// <summary>The state with the members of some classes returned to the susceptibles that they came from.</summary>
    public double[] Returning(IEnumerable<int> classes, double[] state)
    {
        var result = state.ToArray();
        foreach (var emptied in classes.Where(index => state[index] != 0))
        {
            var origins = transmission.Origins(emptied);
            var total = origins.Sum(origin => state[origin]);
            foreach (var origin in origins)
            {
                result[origin] += state[emptied] * (total > 0 ? state[origin] / total : origin == origins[0] ? 1 : 0);
            }

            result[emptied] = 0;
        }

        return result;
    }

    /// <summary>
    /// Leaves a state to births, deaths and vaccination for ever longer times, until it rests. If it never does, the result is
    /// the last state reached, and <c>Before</c> is the one before it.
    /// </summary>
    public (double[] State, double[]? Before) Settle(double[] start, CancellationToken cancellation)
    {
        var now = setting.Valuation(transmission.Time, start);
        if (Hosts.All(host => now(setting.Model.States[host].Rate) == 0))
        {
            return (start, null);
        }

        var system = setting.Calculus.Derive((nameof(DiseaseFreeState), string.Join(',', Hosts)), Compile);
        var options = new SolverOptions { RelativeTolerance = 1e-10 };
        var first = Array.ConvertAll(Hosts, index => start[index]);
        var (hosts, before) = (first, first);
        for (var span = setting.Span / 100; span < 1e13 * setting.Span; span *= 10)
        {
            var run = system.Start([.. setting.Values, transmission.Time, .. hosts], 0, span, span, options);
            var end = run.Rows(maxSteps: 200_000, cancellation).Select(row => row[1..].ToArray()).LastOrDefault();
            if (end is null || !run.IsFinished || run.Summary.Outcome != Outcome.Completed || end.Max(Math.Abs) > 1e100)
            {
                break;
            }

            var size = Math.Max(end.Max(Math.Abs), first.Max(Math.Abs));
            (before, hosts) = (hosts, end);
            if (span > 100 * setting.Span && hosts.Zip(before)
                .All(pair => Math.Abs(pair.First - pair.Second) <= (1e-9 * Math.Abs(pair.First)) + (1e-13 * size)))
            {
                // A few hosts may live beside very many vectors, so what has died out is told by its own start.
                var floors = first.Select(own => own == 0 ? 1e-12 * size : Math.Min(1e-12 * size, 1e-3 * Math.Abs(own)));
                return (With(hosts.Zip(floors, (value, floor) => Math.Abs(value) > floor ? value : 0)), null);
            }
        }

        return (With(hosts), With(before));

        double[] With(IEnumerable<double> values)
        {
            var state = start.ToArray();
            foreach (var (index, value) in Hosts.Zip(values))
            {
                state[index] = value;
            }

            return state;
        }
    }

    private static int[] HostsOf(ModelSetting setting, int[] infected)
    {
        var felt = infected.ToHashSet();
        for (var added = infected; added.Length > 0;)
        {
            added = [.. Transmission.StatesIn(added.Select(index => setting.Model.States[index].Rate)).Where(felt.Add)];
        }

        return [.. felt.Except(infected).Order()];
    }

    private DerivedSystem Compile(ExprGraph graph) => new(
        setting.Model,
        graph,
        DerivedSystem.Restricted(setting.Calculus, graph, Hosts, _ => graph.Constant(0), graph.Symbol(0)),
        symbols: 1);
}
