using System.Numerics;
using Siru.Numerics.Analysis;

namespace Siru.Numerics.Bifurcations;

/// <summary>How an orbit is written as numbers.</summary>
/// <param name="Mesh">The division of its period.</param>
/// <param name="IsLogarithm">The states that are held as their logarithms.</param>
/// <param name="Winding">What each state gains in a period: whole turns of an angle, and otherwise 0.</param>
/// <param name="Forcings">How many periods of the forcing it takes; 0 in a model without one.</param>
internal sealed record OrbitLayout(Mesh Mesh, bool[] IsLogarithm, double[] Winding, int Forcings);

/// <summary>
/// Periodic orbits by collocation at Gauss points (Doedel, Keller and Kernévez, 1991). The unknowns are the states at the mesh's
/// nodes, then the period, then the parameter. Lengths and the phase are measured at the mesh's edges alone.
/// </summary>
internal sealed class CycleCurve(CycleSpace space, OrbitLayout layout) : Curve
{
    private const int Degree = Mesh.Degree;

    private readonly int _n = space.Size;
    private readonly double[] _state = new double[space.Size + 2];
    private readonly double[] _rates = new double[space.Size * (space.Size + 4)];
    private double[] _scales = [];
    private double[] _phase = [];
    private (double Period, double Parameter) _units;
    private double _divergence;
    private Random? _shaking;

    public CycleSpace Space => space;

    public OrbitLayout Layout => layout;

    /// <summary>
    /// In the plane the one multiplier is what becomes of an area (Liouville), along canards and past saddles too.
    /// </summary>
    public bool HasExactMultipliers => _n <= 2 && layout.Forcings == 0 && !space.Field.Calculus.SwitchesOnState;

    protected override double Tolerance => 1e-6;

    private Mesh Mesh => layout.Mesh;

    /// <summary>Each state's least and greatest value at the nodes, as it is held.</summary>
    public (double Least, double Greatest)[] Ranges(double[] point)
    {
        var ranges = new (double Least, double Greatest)[_n];
        for (var i = 0; i < _n; i++)
        {
            var (least, greatest) = (point[i], point[i]);
            for (var k = i; k < point.Length - 2; k += _n)
            {
                (least, greatest) = (point[k] < least ? point[k] : least, point[k] > greatest ? point[k] : greatest);
            }

            ranges[i] = (least, greatest);
        }

        return ranges;
    }

    public double[] Scales(double[] point) => [.. Ranges(point).Select((range, i) => Math.Max(
        range.Greatest - range.Least,
        layout.IsLogarithm[i] ? 1 : 0.1 * space.Domain.Scale(i, (range.Least + range.Greatest) / 2)))];

    public override double[] WeightsAt(double[] point)
    {
        var (weights, scales, count) = (new double[point.Length], Scales(point), Mesh.Intervals);
        for (var j = 0; j < count; j++)
        {
            // Half by time and half by intervals, so that a spike counts however brief it is.
            var share = Math.Sqrt((Mesh.Width(j) + Mesh.Width((j + count - 1) % count) + (2.0 / count)) / (2 * _n));
            for (var i = 0; i < _n; i++)
            {
                weights[(j * Degree * _n) + i] = share / scales[i];
            }
        }

        (weights[^2], weights[^1]) = (0.5 / point[^2], 1 / space.Domain.Scale(_n, point[^1]));
        return weights;
    }

    /// <summary>The cycle near a guess at the guess's own parameter, heading the way in which that grows.</summary>
    public Node? Hold(double[] guess) => Correct(guess, Guess(guess, [.. new double[guess.Length - 1], 1]));

    /// <summary>The multipliers of an orbit that all but closes, even if Newton's method can make nothing of it.</summary>
    public Complex[]? MultipliersAlong(double[] guess)
    {
        var anchor = Guess(guess, [.. new double[guess.Length - 1], 1]);
        Prepare(guess, anchor);
        return Factor(guess, anchor) ? SpectrumAt(guess) : null;
    }

    /// <summary>The direction of the other branch at a node where two cross, by one step of inverse iteration.</summary>
    public Node? Crossing(Node node)
    {
        _shaking = new Random(1);
        Prepare(node.Point, node);
        var isFactored = Factor(node.Point, node);
        _shaking = null;
        return isFactored ? Guess(node.Point, Solve(forTangent: false)) : null;
    }

    /// <summary>The states at a node in their own units, then the parameters: a point of the field.</summary>
    public double[] FieldPoint(double[] point, int node)
    {
        Load(point.AsSpan(node * _n, _n), point[^1]);
        return [.. _state];
    }

    /// <summary>The rates at a node, of the states as they are held, in the given scales.</summary>
    public double[] Flow(double[] point, int node, double[] scales)
    {
        var flow = Evaluate(point.AsSpan(node * _n, _n), point[^1], Mesh.TimeOf(node) * point[^2])[.._n].ToArray();
        for (var i = 0; i < _n; i++)
        {
            flow[i] /= scales[i];
        }

        return flow;
    }

    protected override void Prepare(double[] guess, Node anchor)
    {
        (_scales, _units, _phase) = (Scales(guess), (guess[^2], 1 / anchor.Weights[^1]), new double[Mesh.Intervals * _n]);
        for (var j = 0; j < Mesh.Intervals && layout.Forcings == 0; j++)
        {
            // No sliding along the guess.
            for (int i = 0, k = j * Degree * _n; i < _n; i++, k++)
            {
                var slope = ((4 * guess[k + _n]) - (3 * guess[k]) - guess[k + (2 * _n)]) / Mesh.Width(j);
                _phase[(j * _n) + i] = slope * anchor.Weights[k] * anchor.Weights[k] * _scales[i];
            }
        }
    }

    protected override bool Factor(double[] point, Node anchor)
    {
        var system = space.System;
        if (!(point[^2] > 0))
        {
            return false;
        }

        system.Begin(Mesh.Intervals);
        space.Field.Spend(Mesh.Intervals * (1500 + (50.0 * _n * _n * _n)));
        _divergence = 0;
        for (var j = 0; j < Mesh.Intervals; j++)
        {
            Collocate(point, j, system);
            for (int i = 0, k = j * Degree * _n; i < _n; i++, k++)
            {
                system.Border(0)[i] += _phase[(j * _n) + i];
                system.Border(1)[i] += anchor.Slope(k) * anchor.Weights[k] * _scales[i];
            }

            if (!system.Condense(j))
            {
                return false;
            }
        }

        system.BorderTail(1)[0] += anchor.Slope(^2) * anchor.Weights[^2] * _units.Period;
        system.BorderTail(1)[1] += anchor.Slope(^1);
        if (space.Problem.Forcing is { } forcing)
        {
            system.BorderTail(0)[0] = _units.Period;
            system.BorderTail(0)[1] = -layout.Forcings * forcing.Slope(point[^1]) * _units.Parameter;
            system.BorderTail(0)[2] = (layout.Forcings * forcing.Period(point[^1])) - point[^2];
        }

        return system.Close([.. _scales.Select((scale, i) => (point[i] + layout.Winding[i] - point[^(_n + 2 - i)]) / scale)]);
    }

    protected override double[] Solve(bool forTangent)
    {
        var solution = space.System.Solve(forTangent);
        for (var k = 0; k < solution.Length - 2; k += _n)
        {
            for (var i = 0; i < _n; i++)
            {
                solution[k + i] *= _scales[i];
            }
        }

        (solution[^2], solution[^1]) = (solution[^2] * _units.Period, solution[^1] * _units.Parameter);
        return solution;
    }

    protected override Complex[]? SpectrumAt(double[] point)
    {
        if (HasExactMultipliers)
        {
            return _n == 1 ? [] : [Floquet.Exp(_divergence)];
        }

        double[][] transitions = [.. Enumerable.Range(0, Mesh.Intervals).Select(space.System.Transition).OfType<double[]>()];
        return transitions.Length < Mesh.Intervals ? null
            : layout.Forcings > 0 ? Floquet.OfProduct(transitions, _n)
            : Floquet.Across(transitions, [.. transitions.Select((_, j) => Flow(point, j * Degree, _scales))]);
    }

    // At each Gauss point the polynomial's slope must be the period times the rates.
    private void Collocate(double[] point, int interval, CondensedSystem system)
    {
        var (n, width, stride) = (_n, system.Width, _n + 3);
        var (period, scales) = (point[^2], _scales);
        var duration = Mesh.Width(interval) * period;
        Span<double> block = system.Block(interval), nodes = point.AsSpan(interval * Degree * n, (Degree + 1) * n);
        Span<double> value = stackalloc double[n], slope = stackalloc double[n], coupling = stackalloc double[n];
        for (var c = 0; c < Degree; c++)
        {
            double[] values = Mesh.Values[c], slopes = Mesh.Slopes[c];
            for (var i = 0; i < n; i++)
            {
                // Differences from the edge lose no digits to a state that is large beside its swing.
                var (rise, pace) = (0.0, 0.0);
                for (var k = 1; k <= Degree; k++)
                {
                    var difference = nodes[(k * n) + i] - nodes[i];
                    (rise, pace) = (rise + (values[k] * difference), pace + (slopes[k] * difference));
                }

                (value[i], slope[i]) = (nodes[i] + rise, pace);
            }

            var time = (Mesh.TimeOf(interval * Degree) * period) + (Mesh.GaussPoints[c] * duration);
            var rates = Evaluate(value, point[^1], time);
            for (var i = 0; i < n; i++)
            {
                var row = block.Slice(((c * n) + i) * width, width);
                var partials = rates.Slice(n + (i * stride), stride);
                var factor = -duration / scales[i];
                for (var l = 0; l < n; l++)
                {
                    coupling[l] = factor * partials[l] * scales[l];
                }

                for (var k = 0; k <= Degree; k++)
                {
                    var entries = row.Slice(system.ColumnOf(k), n);
                    for (var l = 0; l < entries.Length; l++)
                    {
                        entries[l] = values[k] * coupling[l];
                    }

                    entries[i] += slopes[k];
                }

                row[^3] = factor * (rates[i] + (time * partials[^1])) * _units.Period / period;
                row[^2] = factor * partials[n] * _units.Parameter;
                row[^1] = _shaking is null ? ((duration * rates[i]) - slope[i]) / scales[i] : _shaking.NextDouble() - 0.5;
                _divergence += Mesh.GaussWeights[c] * duration * partials[i];
            }
        }
    }

    private void Load(ReadOnlySpan<double> held, double parameter)
    {
        for (var i = 0; i < held.Length; i++)
        {
            _state[i] = layout.IsLogarithm[i] ? Math.Exp(held[i]) : held[i];
        }

        _state[_n] = parameter;
    }

    // As the field's own rates and slopes, but of the logarithms where those are held.
    private ReadOnlySpan<double> Evaluate(ReadOnlySpan<double> held, double parameter, double time)
    {
        Load(held, parameter);
        space.Field.At(_state, time).CopyTo(_rates);
        for (var i = 0; i < _n; i++)
        {
            if (layout.IsLogarithm[i])
            {
                var row = _rates.AsSpan(_n + (i * (_n + 3)), _n + 3);
                Vectors.Divide(row, _state[i]);
                for (var other = 0; other < _n; other++)
                {
                    _rates[_n + (other * (_n + 3)) + i] *= _state[i];
                }

                row[i] -= _rates[i] /= _state[i];
            }
        }

        return _rates;
    }
}
