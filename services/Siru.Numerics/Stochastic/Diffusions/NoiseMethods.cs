using Siru.Modeling.Expressions;
using Siru.Numerics.Compilation;

namespace Siru.Numerics.Stochastic.Diffusions;

/// <summary>Writes one step of an Itô equation, by methods that need no derivatives.</summary>
/// <param name="equations">The equations.</param>
/// <param name="t">The time at which the step starts.</param>
/// <param name="y">The state there.</param>
/// <param name="h">The step's length.</param>
/// <param name="normals">For each noise, two independent standard normal numbers. The first makes its increment.</param>
internal sealed class NoiseMethods(Diffusion equations, Value t, Value[] y, Value h, (Value First, Value Second)[] normals)
{
    private readonly Value _root = h.Then(Opcode.Sqrt);
    private readonly Value[] _drift = Diffusion.At(t, i => y[i]).Translate(equations.Drift);
    private readonly Value[] _factors = equations.FactorsAt(Diffusion.At(t, i => y[i]));

    private Value[] Drifted => field ??= [.. y.Select((value, i) => value + (h * _drift[i]))];

    /// <summary>For each noise, the terms of other noises whose factors it moves; null if there are more than so many.</summary>
    public static ILookup<int, int>? Couplings(Diffusion equations, int most)
    {
        var noisesOf = equations.Terms.ToLookup(term => term.State, term => term.Noise);
        var pairs = equations.Terms.Index()
            .SelectMany(term => Expr.PostOrder([term.Item.Coefficient], node => !node.DependsOn(Dependence.State))
                .Where(node => node.Op == Op.State).SelectMany(state => noisesOf[state.Index]).Distinct()
                .Where(noise => noise != term.Item.Noise).Select(noise => (Noise: noise, Term: term.Index)))
            .Take(most + 1).ToList();
        return pairs.Count > most ? null : pairs.ToLookup(pair => pair.Noise, pair => pair.Term);
    }

    public Value[] EulerMaruyama() =>
        equations.Confined(WithTerms(Drifted, (k, noise) => _factors[k] * Increment(noise)), y, Drifted);

    /// <summary>Rößler's SRA1 (SIAM J. Numer. Anal. 48, 2010), for factors that do not depend on the state.</summary>
    public Value[] Sra1()
    {
        var later = equations.FactorsAt(Diffusion.At(t + h, i => y[i]));
        var stage = WithTerms(y.Select((value, i) => value + (h * 0.75 * _drift[i])), (k, noise) => later[k] * Mean(noise) * 1.5);
        var drift = Diffusion.At(t + (h * 0.75), i => stage[i]).Translate(equations.Drift);
        return WithTerms(
            y.Select((value, i) => value + (h * (1.0 / 3) * (_drift[i] + (drift[i] * 2)))),
            (k, noise) => (later[k] * (Increment(noise) - Mean(noise))) + (_factors[k] * Mean(noise)));

        // The mean of the Wiener process over the step.
        Value Mean(int noise) => (normals[noise].First + (normals[noise].Second * (1 / Math.Sqrt(3)))) * _root * 0.5;
    }

    /// <summary>
    /// Platen's explicit scheme of weak order 2 (Kloeden and Platen 1992, section 15.1). With normal increments it holds
    /// Milstein's terms. Random signs stand in for the Lévy areas, and cancel where the noises commute.
    /// </summary>
    public Value[] Platen(ILookup<int, int> couplings)
    {
        var (b, terms) = (t.Builder, equations.Terms);
        var added = new Value[terms.Length];
        var byNoise = Enumerable.Range(0, terms.Length).GroupBy(k => terms[k].Noise).ToList();
        foreach (var own in byNoise)
        {
            var (up, down, z) = (Beside(t + h, Drifted, own, 1), Beside(t + h, Drifted, own, -1), normals[own.Key].First);
            foreach (var k in own)
            {
                var (above, below) = (up.Translate(terms[k].Coefficient), down.Translate(terms[k].Coefficient));
                added[k] = ((above + below + (_factors[k] * 2)) * z) + ((above - below) * ((z * z) - 1));
            }
        }

        foreach (var other in byNoise)
        {
            var (up, down, r) = (Beside(t, y, other, 1), Beside(t, y, other, -1), other.Key);
            foreach (var k in couplings[r])
            {
                var (above, below, j) =
                    (up.Translate(terms[k].Coefficient), down.Translate(terms[k].Coefficient), terms[k].Noise);
                var area = (normals[r].Second * normals[j].Second > 0).Select(r < j ? 1 : -1, b.Constant(r < j ? -1 : 1));
                added[k] += ((above + below - (_factors[k] * 2)) * normals[j].First)
                    + ((above - below) * ((normals[j].First * normals[r].First) + area));
            }
        }

        var predicted = EulerMaruyama();
        var drift = Diffusion.At(t + h, i => predicted[i]).Translate(equations.Drift);
        var next = WithTerms(
            y.Select((value, i) => value + (h * 0.5 * (_drift[i] + drift[i]))), (k, _) => added[k] * (_root * 0.25));
        return equations.Confined(next, y, Drifted);
    }

    private Value Increment(int noise) => normals[noise].First * _root;

    // A point that one noise has moved by its usual size.
    private Translator Beside(Value time, Value[] centre, IEnumerable<int> terms, double side)
    {
        var moved = terms.ToDictionary(k => equations.Terms[k].State, k => _factors[k]);
        return Diffusion.At(time, i => moved.TryGetValue(i, out var factor) ? centre[i] + (factor * (_root * side)) : centre[i]);
    }

    private Value[] WithTerms(IEnumerable<Value> state, Func<int, int, Value> ofTermAndNoise)
    {
        Value[] sum = [.. state];
        foreach (var (k, term) in equations.Terms.Index())
        {
            sum[term.State] += ofTermAndNoise(k, term.Noise);
        }

        return sum;
    }
}
