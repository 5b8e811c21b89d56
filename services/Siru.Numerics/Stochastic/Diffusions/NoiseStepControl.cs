using Siru.Modeling.Expressions;
using Siru.Numerics.Compilation;
using Siru.Numerics.Lowering;

namespace Siru.Numerics.Stochastic.Diffusions;

/// <summary>
/// Writes the choice of a step from the present, before its noise is drawn. Rejecting a step for its error would favour small
/// draws, unless the Wiener path were kept and bridged; a step that is chosen beforehand has no such bias.
/// </summary>
internal sealed class NoiseStepControl(LoweredModel model, Diffusion equations, Value t, Value[] y)
{
    // A step's share of the shortest time scale. The methods' weak error is about its square over six.
    private const double Share = 0.04;

    // The least shares of the longest step: at all, beside an event's threshold, and beside the edge of a root.
    private const double Least = 1.0 / (1 << 30);
    private const double LeastNearEvent = 1.0 / 1024;
    private const double LeastNearRoot = 1.0 / 64;

    private readonly KernelBuilder _b = t.Builder;
    private readonly Translator _present = Diffusion.At(t, i => y[i]);

    /// <summary>The longest step, halved as often as is needed, so that steps still end on its multiples.</summary>
    public Value Step()
    {
        var longest = _b[Slots.MaxStep];
        var (drift, spread) = (_present.Translate(equations.Drift), Spread());
        var (slopes, noiseSlopes) = (GradientsOf(equations.Drift), GradientsOf([.. equations.Terms.Select(k => k.Coefficient)]));
        var h = Shorter(longest, _b.Constant(Share) / Quickness(slopes, _present));
        var byNoise = _b.Constant(Share) / NoiseQuickness(noiseSlopes);
        h = Shorter(h, equations.HasRoots ? byNoise.AtLeast(longest * LeastNearRoot) : byNoise);

        // The present may be flat, as x^3 is at zero, with steep ground just ahead.
        if (slopes.Any(row => row.ToArray().Any(entry => entry.Slope.DependsOn(Dependence.State))))
        {
            var (length, root) = (h, h.Then(Opcode.Sqrt));
            var ahead = Diffusion.At(t, i => y[i] + (length * drift[i]) + (root * spread[i]));
            h = Shorter(h, _b.Constant(2 * Share) / Quickness(slopes, ahead));
        }

        h = ForForcing(ForForcing(h, spread), spread);
        h = Shorter(h, NearEvents(drift, spread).AtLeast(longest * LeastNearEvent));
        return longest * ((h / longest).AtLeast(Least) & _b.Constant(double.PositiveInfinity));
    }

    // A bound that is no number, or zero as at the very edge of a root, says nothing.
    private static Value Shorter(Value h, Value bound) => ((bound < h) & (bound > 0)).Select(bound, h);

    private static Value Greater(Value most, Value next) =>
        ((next > most) & (next < double.PositiveInfinity)).Select(next, most);

    private ReadOnlyMemory<StateSlope>[] GradientsOf(Expr[] roots) =>
        Gradients.Of(new ExprGraph(roots), roots, y.Length, SparseJacobian.MaxNodes / 10) ?? throw new InvalidRunException(
            nameof(SolverOptions.Step), "This model is too large for its step to be chosen. Give one, and try half of it too.");

    /// <summary>Each state's standard deviation after a unit of time.</summary>
    private Value[] Spread()
    {
        var variance = Array.ConvertAll(y, _ => _b.Constant(0));
        foreach (var (term, factor) in equations.Terms.Zip(equations.FactorsAt(_present)))
        {
            variance[term.State] += factor * factor;
        }

        return Array.ConvertAll(variance, value => value.Then(Opcode.Sqrt));
    }

    // Products round a loop of one or two states estimate the Jacobian's largest eigenvalue, whatever the states' units.
    private Value Quickness(ReadOnlyMemory<StateSlope>[] slopes, Translator at)
    {
        var entries = slopes.SelectMany((row, i) => row.ToArray().Select(entry => (Place: (i, entry.State), entry.Slope)))
            .ToDictionary(entry => entry.Place, entry => entry.Slope);
        return entries.Keys.Where(place => entries.ContainsKey((place.State, place.i))).GroupBy(place => place.i)
            .Select(row => _b.Sum(row.Select(place =>
                (at.Translate(entries[place]) * at.Translate(entries[(place.State, place.i)])).Abs())))
            .Aggregate(_b.Constant(0), Greater).Then(Opcode.Sqrt);
    }

    private Value NoiseQuickness(ReadOnlyMemory<StateSlope>[] slopes) => equations.Terms
        .SelectMany((term, k) => slopes[k].ToArray().Where(entry => entry.State == term.State))
        .GroupBy(entry => entry.State, entry => _present.Translate(entry.Slope))
        .Select(own => _b.Sum(own.Select(slope => slope * slope)))
        .Aggregate(_b.Constant(0), Greater);

    // What depends on time must be nearly straight over the step. One probe inside could lie on an inflection, and probes at
    // simple fractions could be in step with a period.
    private Value ForForcing(Value h, Value[] spread)
    {
        var (length, root) = (h.AtMost(_b[Slots.Stop] - t), _b[Slots.MaxStep].Then(Opcode.Sqrt));
        var probes = Array.ConvertAll([0.381966, 0.707107, 1], at => (At: at, Then: Diffusion.At(t + (length * at), i => y[i])));
        var worst = equations.Drift.Select((rate, i) => (Forced: rate, Floor: spread[i] / root * Share))
            .Concat(equations.Terms.Select(term => (Forced: term.Coefficient, Floor: spread[term.State])))
            .Where(part => part.Forced.DependsOn(Dependence.Time))
            .SelectMany(part => probes.SkipLast(1).Select(probe =>
            {
                var (a, c) = (_present.Translate(part.Forced), probes[^1].Then.Translate(part.Forced));
                var b = probe.Then.Translate(part.Forced);
                return (b - (a * (1 - probe.At)) - (c * probe.At)).Abs() / (a.Abs() + b.Abs() + c.Abs() + part.Floor);
            }))
            .Aggregate(_b.Constant(0), Greater);
        var excess = (worst * (8 / (Share * Share))).Then(Opcode.Sqrt);
        return worst.Code == Opcode.Constant ? h : (excess > 1).Select(length / excess, h);
    }

    // A threshold is seen only at the ends of steps, so they shrink until a crossing there and back is unlikely.
    private Value NearEvents(Value[] drift, Value[] spread)
    {
        var watched = model.Frozen.Watched.Where(one => model.EventUsing(one) is not null).ToArray();
        var gradients = GradientsOf([.. watched.Select(one => one.Function)]);
        var h = _b[Slots.MaxStep];
        foreach (var (one, gradient) in watched.Zip(gradients).Where(pair => pair.Second.Length > 0))
        {
            var value = _present.Translate(one.Function);
            var distance = one.IsFloor ? (value - value.Floor()).AtMost(1 - (value - value.Floor())) : value.Abs();
            var (speed, width) = (Along(drift), Along(spread) * 3);
            var bound = (distance / (speed * 2)).AtMost(distance * distance / (width * width));
            h = (bound < h).Select(bound, h);

            Value Along(Value[] rates) =>
                _b.Sum(gradient.ToArray().Select(entry => (_present.Translate(entry.Slope) * rates[entry.State]).Abs()));
        }

        return h;
    }
}
