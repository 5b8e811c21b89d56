using MathNet.Numerics.RootFinding;
using Siru.Modeling.Expressions;

namespace Siru.Numerics.Analysis;

/// <summary>
/// R0 where the rates repeat in time: the number by which new infections must be divided for a few infected to be as many again
/// after each period (Wang and Zhao, J. Dyn. Diff. Equat. 20, 2008). With constant rates that is the usual R0.
/// </summary>
internal sealed class SeasonalInvasion
{
    private const int MaxPeriods = 4096;
    private const long MaxWork = 100_000_000;

    private readonly ModelSetting _setting;
    private readonly DerivedSystem _system;
    private readonly double _period;
    private readonly int _hosts;
    private readonly CancellationToken _cancellation;
    private double[] _state;
    private long _stepsLeft;

    /// <param name="setting">The model and its values.</param>
    /// <param name="transmission">Its terms.</param>
    /// <param name="hosts">The uninfected states that matter, with their values without infection.</param>
    /// <param name="carriers">The infected states on the way from one infection to the next.</param>
    /// <param name="period">The period of the rates.</param>
    /// <param name="cancellation">Stops the search.</param>
    public SeasonalInvasion(
        ModelSetting setting,
        Transmission transmission,
        (int[] States, double[] Values) hosts,
        int[] carriers,
        double period,
        CancellationToken cancellation)
    {
        (_setting, _period, _hosts, _cancellation) = (setting, period, hosts.States.Length, cancellation);
        _state = [.. hosts.Values, .. carriers.Select(_ => 1.0 / carriers.Length), 0];

        // The states are the hosts, then the shares of the infected, then the logarithm of their number, which cannot overflow.
        var g = new ExprGraph();
        var terms = transmission.Terms.FindAll(term => carriers.Contains(term.State));
        var slopes = g.Along(g.Rewrite([.. terms.Select(term => term.Value)]), leaf =>
            leaf.Op == Op.State && Array.IndexOf(carriers, leaf.Index) is >= 0 and var k ? g.Symbol(k) : null);
        slopes = g.Rewrite(slopes, (node, _) => node.Op switch
        {
            Op.Symbol => g.State(_hosts + node.Index),
            Op.State => Array.IndexOf(hosts.States, node.Index) is >= 0 and var place ? g.State(place) : g.Constant(0),
            _ => null,
        });
        var rates = Array.ConvertAll(carriers, state => terms.Zip(slopes).Where(pair => pair.First.State == state)
            .Select(pair => pair.First.Role == TermRole.Transition ? pair.Second : g.Divide(pair.Second, g.Symbol(0)))
            .Aggregate(g.Constant(0), g.Add));
        var shares = carriers.Select((_, k) => g.State(_hosts + k)).ToList();
        var growth = g.Divide(rates.Aggregate(g.Add), shares.Aggregate(g.Add));
        Expr[] all =
        [
            .. DerivedSystem.Restricted(setting.Calculus, g, hosts.States, _ => g.Constant(0), g.Time),
            .. rates.Zip(shares, (rate, share) => g.Subtract(rate, g.Multiply(growth, share))),
            growth,
        ];
        _system = new DerivedSystem(setting.Model, g, all, symbols: 1);
        _stepsLeft = MaxWork / (100 + Expr.PostOrder(all).Count);
    }

    /// <summary>R0 and the mean growth rate, or null if they were not found within the limit on work.</summary>
    public (double R0, double GrowthRate)? Solve(double guess)
    {
        var growth = Growth(1);
        var (low, high) = (Math.Log(guess) - 0.5, Math.Log(guess) + 0.5);
        for (var widenings = 0; widenings < 8 && Growth(Math.Exp(low)) < 0; widenings++)
        {
            (low, high) = (low - 1, low);
        }

        for (var widenings = 0; widenings < 8 && Growth(Math.Exp(high)) > 0; widenings++)
        {
            (low, high) = (high, high + 1);
        }

        var isFound = Brent.TryFindRoot(power => Growth(Math.Exp(power)) * _period, low, high, 1e-7, 60, out var root);
        return isFound && _stepsLeft > 0 ? (Math.Exp(root), growth) : null;
    }

    // The power method: ever more periods are followed, until the growth in one and the hosts at its end no longer change.
    private double Growth(double divisor)
    {
        var options = new SolverOptions { RelativeTolerance = 1e-10 };
        var before = double.NaN;
        for (var periods = 1; periods <= MaxPeriods && _stepsLeft > 0; periods *= 2)
        {
            var (start, span) = (_setting.Start, periods * _period);
            var run = _system.Start([.. _setting.Values, divisor, .. _state[..^1], 0], start, start + span, span, options);
            var end = run.Rows(_stepsLeft, _cancellation).Select(row => row[1..].ToArray()).LastOrDefault();
            _stepsLeft -= run.Summary.Steps;
            if (end is null || !run.IsFinished || run.Summary.Outcome != Outcome.Completed)
            {
                break;
            }

            var (each, areHostsStill) = (end[^1] / periods, end[.._hosts].Zip(_state)
                .All(host => Math.Abs(host.First - host.Second) <= 1e-8 * end[.._hosts].Max(Math.Abs)));
            _state = end;
            if (areHostsStill && Math.Abs(each - before) <= 1e-8 + (1e-6 * Math.Abs(each)))
            {
                return each / _period;
            }

            before = each;
        }

        _stepsLeft = 0;
        return 0;
    }
}
