using Siru.Modeling.Expressions;
using static System.FormattableString;

namespace Siru.Numerics.Analysis;

/// <summary>
/// The largest Lyapunov exponents of a model with fixed lags. A perturbation is a whole stretch of history, which is kept on an
/// even grid with its slopes, stepped by RK4 with cubic look-ups, and made orthonormal to the others every few steps.
/// </summary>
internal sealed class DelayExponents
{
    private const int MostNodes = 4000;
    private const int StepsBetweenFrames = 16;

    // In multiplications, roughly: some ten seconds.
    private const double MaxWork = 4e9;

    private readonly DelayVariation.Term[] _terms;
    private readonly double[] _lags;
    private readonly double _step;
    private readonly int _size;
    private readonly int _nodes;
    private readonly TangentFrame _frame;
    private readonly double[][] _stages;
    private readonly double[] _trial;

    // The place of the present in the ring of nodes.
    private int _now;

    private DelayExponents(DelayVariation.Term[] terms, double[] lags, double step, int size)
    {
        (_terms, _lags, _step, _size) = (terms, Array.ConvertAll(lags, lag => lag / step), step, size);
        _nodes = (int)Math.Ceiling(_lags.Max()) + 2;
        _frame = new TangentFrame(Math.Max(4, size + 2), _nodes * size, _nodes * size);
        (_stages, _trial) = ([.. Enumerable.Range(0, 4).Select(_ => new double[size])], new double[size]);
    }

    private double WorkOfStep => _frame.Vectors.Length
        * ((40.0 * _terms.Length) + 100 + (3.0 * _frame.Vectors.Length * _nodes * _size / StepsBetweenFrames));

    public static IEnumerable<LyapunovEstimate?> Estimate(ModelSetting setting, double? duration, CancellationToken cancellation)
    {
        var variation = setting.Calculus.Derive(nameof(DelayVariation), graph => new DelayVariation(setting.Model, graph));
        if (variation.Terms.Any(term => term.Lag?.DependsOn(Dependence.Varying) == true))
        {
            return [None("Lyapunov exponents are computed for fixed lags only, and this model has one that varies.")];
        }

        var value = setting.Valuation(setting.Start, setting.InitialState);
        var lags = Array.ConvertAll(variation.Terms, term => term.Lag is null ? 0 : value(term.Lag));
        if (lags.All(lag => lag == 0))
        {
            return LyapunovSpectrum.OfFlow(setting, duration, cancellation);
        }

        var step = StepFor(setting, variation, lags, cancellation);
        return lags.Max() / step <= MostNodes
            ? new DelayExponents(variation.Terms, lags, step, setting.Model.States.Count)
                .Follow(setting, variation, duration, cancellation)
            : [None(Invariant($"Lyapunov exponents need a longest lag of at most {MostNodes} steps, and the quickest ")
                + Invariant($"change or shortest lag needs steps of {step:G2}."))];

        static LyapunovEstimate None(string reason) => new([], [], 0, 1) { Notes = [reason] };
    }

    private static Simulation Run(ModelSetting setting, DelayVariation variation, double length, double interval) => new(
        variation.Compiled,
        new RunSettings
        {
            Inputs = setting.Inputs,
            Start = setting.Start,
            End = setting.Start + length,
            Outputs = variation.Coefficients,
        },
        interval);

    // Short enough for the lags, for the quickest change of a perturbation, and for the orbit itself.
    private static double StepFor(ModelSetting setting, DelayVariation variation, double[] lags, CancellationToken cancellation)
    {
        var n = setting.Model.States.Count;
        var (run, sizes) = (Run(setting, variation, setting.Span, setting.Span / 1000), new double[n, n]);
        foreach (var row in run.Rows(maxSteps: 200_000, cancellation))
        {
            foreach (var (i, term) in variation.Terms.Index().Where(term => double.IsFinite(row[term.Index + 1])))
            {
                sizes[term.Rate, term.State] = Math.Max(sizes[term.Rate, term.State], Math.Abs(row[i + 1]));
            }
        }

        // Unlike a norm, the spectral radius does not depend on the states' units.
        var quickest = Linearization.Eigenvalues(MathNet.Numerics.LinearAlgebra.Matrix<double>.Build.DenseOfArray(sizes))
            .Max(value => value.Magnitude);
        var solvers = run.Summary.Steps > 0 ? (run.Summary.EndTime - setting.Start) / run.Summary.Steps : double.PositiveInfinity;
        return new[] { lags.Max() / 32, lags.Where(lag => lag > 0).Min() / 2, 0.2 / quickest, 2 * solvers }.Min();
    }

    private IEnumerable<LyapunovEstimate?> Follow(
        ModelSetting setting, DelayVariation variation, double? duration, CancellationToken cancellation)
    {
        const int AllLegs = LyapunovSpectrum.Legs + LyapunovSpectrum.SettlingLegs;
        var wanted = (duration / LyapunovSpectrum.Legs ?? Math.Max(setting.Span, 5 * _nodes * _step)) / _step;
        var most = MaxWork / WorkOfStep / AllLegs;
        var leg = StepsBetweenFrames * (long)Math.Ceiling(Math.Min(wanted, most) / StepsBetweenFrames);
        var (growths, notes) = (new List<double[]>(), new List<string>());
        var run = Run(setting, variation, ((leg * AllLegs) + 1) * _step, _step / 2);
        using var rows = run.Rows(maxSteps: 50_000_000, cancellation).GetEnumerator();
        double[][] coefficients = [new double[_terms.Length], new double[_terms.Length], new double[_terms.Length]];
        for (var (steps, isSound) = (1L, Read(coefficients[0])); growths.Count < LyapunovSpectrum.Legs; steps++)
        {
            if (!isSound || !Read(coefficients[1]) || !Read(coefficients[2]))
            {
                var cause = run.Summary.Outcome == Outcome.Completed ? "The rates have no slope there." : run.Summary.Message;
                notes.Add(Invariant($"The orbit was followed only to t = {setting.Start + (steps * _step):G6}. {cause}"));
                break;
            }

            Step(coefficients);
            (coefficients[0], coefficients[2]) = (coefficients[2], coefficients[0]);
            if (steps % StepsBetweenFrames == 0)
            {
                _frame.Orthonormalize();
            }

            if (steps % leg == 0)
            {
                var growth = _frame.TakeGrowth();
                growths.AddRange(steps / leg > LyapunovSpectrum.SettlingLegs ? [growth] : []);
                yield return LyapunovSpectrum.Interim(growths, leg * _step) is { } interim ? Resolved(interim) : null;
            }
        }

        var result = Resolved(LyapunovSpectrum.Summarize(growths, leg * _step, 1));
        notes.AddRange(duration is not null && wanted > most ? ["The limit on steps cut the duration short."] : []);
        notes.AddRange(growths.Count > 0 ? ["With delays there may be endlessly many exponents. These are the largest."] : []);
        yield return result with { Notes = notes, Failed = growths.Count == 0 };

        bool Read(double[] target)
        {
            var isRead = rows.MoveNext();
            (isRead ? rows.Current.AsSpan(1) : []).CopyTo(target);
            return isRead && Array.TrueForAll(target, double.IsFinite);
        }
    }

    // An exponent that decays within a few steps belongs to the grid. So does one beyond those of a delay with no feedback.
    private LyapunovEstimate Resolved(LyapunovEstimate estimate)
    {
        var count = estimate.Exponents.Count(exponent => exponent * _step > -0.4);
        return estimate with { Exponents = estimate.Exponents[..count], Errors = estimate.Errors[..count] };
    }

    /// <summary>One step of every perturbation, with the coefficients at its start, middle and end.</summary>
    private void Step(double[][] coefficients)
    {
        var (present, next, slopes) = (_now * _size, (_now + 1) % _nodes * _size, _nodes * _size);
        foreach (var history in _frame.Vectors)
        {
            for (var stage = 0; stage < 4; stage++)
            {
                var node = (stage + 1) / 2;
                for (var i = 0; i < _size; i++)
                {
                    _trial[i] = history[present + i] + (stage == 0 ? 0 : 0.5 * node * _stages[stage - 1][i]);
                }

                Change(history, coefficients[node], 0.5 * node, _stages[stage]);
                if (stage == 0)
                {
                    _stages[0].CopyTo(history, slopes + present);
                }
            }

            for (var i = 0; i < _size; i++)
            {
                history[next + i] = history[present + i]
                    + ((_stages[0][i] + (2 * (_stages[1][i] + _stages[2][i])) + _stages[3][i]) / 6);
            }
        }

        _now = (_now + 1) % _nodes;
    }

    /// <summary>The rates of the trial state, some share of a step ahead, times the step.</summary>
    private void Change(double[] history, double[] coefficients, double ahead, double[] change)
    {
        Array.Clear(change);
        for (var k = 0; k < _terms.Length; k++)
        {
            var (rate, state, _) = _terms[k];
            change[rate] += _step * coefficients[k] * (_lags[k] == 0 ? _trial[state] : Past(history, state, _lags[k] - ahead));
        }
    }

    private double Past(double[] history, int state, double stepsAgo)
    {
        var whole = (int)Math.Ceiling(stepsAgo);
        var (share, node, slopes) = (whole - stepsAgo, (_now - whole + _nodes) % _nodes, _nodes * _size);
        var (from, to) = ((node * _size) + state, ((node + 1) % _nodes * _size) + state);
        var rise = history[to] - history[from];
        var bend = ((1 - share) * (history[slopes + from] - rise)) + (share * (rise - history[slopes + to]));
        return history[from] + (share * (rise + ((1 - share) * bend)));
    }
}
