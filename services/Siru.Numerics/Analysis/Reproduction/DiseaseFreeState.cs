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
            var origins = transmission.Origins(emptied, state);
            var total = origins.Sum(origin => state[origin]);
            foreach (var origin in origins)
            {
                result[origin] += state[emptied] * (total > 0 ? state[origin] / total : origin == origins[0] ? 1 : 0);
            }

            result[emptied] = 0;
        }

        return result;
    }

    public bool IsAtRest(double[] state)
    {
        var rates = RatesAt(state);
        return Hosts.Zip(rates).All(host => Math.Abs(host.Second) * setting.Span <= 1e-9 * Math.Abs(state[host.First]));
    }

    /// <summary>Leaves a state to births, deaths and vaccination until it rests. Null if it never does.</summary>
    public double[]? Settle(double[] start, CancellationToken cancellation) => Settle(start, holdsTotal: false, cancellation);

    /// <summary>The make-up that a population tends to while it grows or shrinks in proportion, at its first size.</summary>
    public double[]? SettleShares(double[] start, CancellationToken cancellation)
    {
        double[] point = [.. start.Select((value, i) => Hosts.Contains(i) ? value + (start.Max() * (2 + Math.Sin(i))) : value)];
        var (once, twice) = (RatesAt(point), RatesAt(Array.ConvertAll(point, value => 2 * value)));
        return once.Zip(twice).All(rate => Math.Abs((2 * rate.First) - rate.Second) <= 1e-12 * once.Max(Math.Abs))
            ? Settle(start, holdsTotal: true, cancellation)
            : null;
    }

    private double[] RatesAt(double[] state) =>
        [.. Hosts.Select(host => setting.Model.States[host].Rate).Select(setting.Valuation(transmission.Time, state))];

    // Runs for ever longer times, since births may be a million times slower than the outbreak.
    private double[]? Settle(double[] start, bool holdsTotal, CancellationToken cancellation)
    {
        if (RatesAt(start).All(rate => rate == 0))
        {
            return start;
        }

        var system = setting.Calculus.Derive(
            (nameof(DiseaseFreeState), string.Join(',', Hosts), holdsTotal), graph => Compile(graph, holdsTotal));
        var options = new SolverOptions { RelativeTolerance = 1e-10 };
        var first = Array.ConvertAll(Hosts, index => start[index]);
        var hosts = first;
        for (var span = setting.Span; span < 1e13 * setting.Span; span *= 10)
        {
            var run = system.Start([.. setting.Values, transmission.Time, .. hosts], 0, span, span, options);
            var end = run.Rows(maxSteps: 200_000, cancellation).Select(row => row[1..].ToArray()).LastOrDefault();
            if (end is null || !run.IsFinished || run.Summary.Outcome != Outcome.Completed)
            {
                return null;
            }

            var size = Math.Max(end.Max(Math.Abs), first.Max(Math.Abs));
            var isStill = end.Zip(hosts)
                .All(pair => Math.Abs(pair.First - pair.Second) <= (1e-9 * Math.Abs(pair.First)) + (1e-13 * size));

            // Growth like this would overflow in the next run, which takes very long to fail.
            if (!isStill && size > 1e25 * Math.Max(1, first.Max(Math.Abs)))
            {
                return null;
            }

            hosts = end;
            if (isStill && span > 100 * setting.Span)
            {
                var state = start.ToArray();
                foreach (var (index, value, own) in Hosts.Zip(hosts, first))
                {
                    // A few hosts may live beside very many vectors, so what has died out is told by its own start too.
                    var floor = own == 0 ? 1e-12 * size : Math.Min(1e-12 * size, 1e-3 * Math.Abs(own));
                    state[index] = Math.Abs(value) > floor ? value : 0;
                }

                return state;
            }
        }

        return null;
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

    private DerivedSystem Compile(ExprGraph g, bool holdsTotal)
    {
        var rates = DerivedSystem.Restricted(setting.Calculus, g, Hosts, _ => g.Constant(0), g.Symbol(0));
        var states = Hosts.Select((_, i) => g.State(i)).ToList();
        var growth = holdsTotal ? g.Divide(rates.Aggregate(g.Add), states.Aggregate(g.Add)) : g.Constant(0);
        return new(setting.Model, g, [.. rates.Zip(states, (rate, x) => g.Subtract(rate, g.Multiply(growth, x)))], symbols: 1);
    }
}
