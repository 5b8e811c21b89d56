using Siru.Modeling.Expressions;
using Siru.Numerics.Runs;
using static System.FormattableString;

namespace Siru.Numerics.Orbits;

/// <summary>Orbits that differ in some inputs, each followed through its transient and on until it has its points.</summary>
public sealed class OrbitSet
{
    public const int MostSteps = 100_000_000;

    private const int MapTransient = 1000;
    private const int TransientSpans = 3;
    private const int TransientPeriods = 100;
    private const int MostFlowSteps = 20_000_000;

    // Shares of the duration before its end, at which an orbit at rest has the same outputs. No period divides them all.
    private static readonly double[] RestChecks = [0.1, 0.0618033988, 0];

    private readonly Ensemble _ensemble;
    private readonly OrbitSampling _sampling;
    private readonly double[] _values;
    private readonly int _varied;
    private readonly int _checks;
    private readonly double _restTolerance;

    /// <param name="model">The model.</param>
    /// <param name="settings">The inputs, outputs and method, and the model's span, which is a flow's scale of time.</param>
    /// <param name="varied">The inputs that differ.</param>
    /// <param name="values">Their values, orbit after orbit. With none varied, there is one orbit.</param>
    /// <param name="sampling">Which points are kept.</param>
    /// <exception cref="InvalidRunException">A setting is wrong.</exception>
    public OrbitSet(
        CompiledModel model, RunSettings settings, IReadOnlyList<string> varied, double[] values, OrbitSampling sampling)
    {
        (_sampling, _values, _varied) = (sampling, values, varied.Count);
        var isMap = model.Model.IsMap;
        var span = Math.Abs(settings.End - settings.Start) is > 0 and < double.PositiveInfinity and var own ? own : 100;
        var (shortest, longest) = sampling.Kind == SectionKind.Stroboscopic ? Periods(model, settings, varied) : (1, 1);
        var seen = (long)sampling.Points * (sampling.Window is null ? 1 : isMap ? 100 : 20);
        var isClocked = sampling.Kind is SectionKind.Iterates or SectionKind.Stroboscopic;
        Transient = sampling.Transient
            ?? (isMap ? MapTransient : Math.Max(TransientSpans * span, isClocked ? TransientPeriods * longest : 0));
        Duration = sampling.Duration ?? (isClocked ? (seen + (isMap ? 0 : 1)) * longest : span * Math.Max(10, sampling.Points));
        Check(Transient, nameof(sampling.Transient), isMap);
        Check(Duration, nameof(sampling.Duration), isMap);
        RunPlan.Require(Duration > 0, nameof(sampling.Duration), "The duration must be above zero.");
        RunPlan.Require(
            !isClocked || Math.Max(Duration / shortest, isMap ? Transient + Duration : 0) <= MostSteps,
            isMap && Transient > Duration ? nameof(sampling.Transient) : nameof(sampling.Duration),
            Invariant($"An orbit is followed for at most {MostSteps:N0} {(isMap ? "steps" : "periods")}."));

        var end = settings.Start + Transient + Duration;
        var options = settings.Options with { MaxStepsWithoutOutput = isMap ? MostSteps : MostFlowSteps };
        _checks = isClocked ? 0 : RestChecks.Length;
        _restTolerance = Math.Max(1e-6, SectionPlan.LeastProminence * options.RelativeTolerance ?? 0);
        _ensemble = new Ensemble(model, settings with { End = end, Options = options }, new EnsemblePlan
        {
            Varied = varied,
            Times = [.. RestChecks.Take(_checks).Select(share => end - (share * Duration))],
            Section = new SectionPlan(sampling.Kind, sampling.Name, settings.Start + Transient, sampling.Points)
            {
                Window = sampling.Window,
                MostSeen = sampling.Duration is null ? seen : long.MaxValue,
            },
        });
    }

    public int Count => _varied == 0 ? 1 : _values.Length / _varied;

    public double Transient { get; }

    public double Duration { get; }

    /// <summary>The doubles that one orbit needs while it is followed.</summary>
    public int Width => _ensemble.Width;

    public Orbit[] Follow(int first, int count, ParallelOptions parallel)
    {
        var (results, outcomes) = (GC.AllocateUninitializedArray<double>(count * Width), new MemberOutcome[count]);
        var checkedValues = _checks * _ensemble.Outputs.Count;
        for (var i = 0; i < count; i++)
        {
            results.AsSpan(i * Width, checkedValues + 1).Fill(double.NaN);
        }

        _ensemble.Run(_values.AsMemory(first * _varied, count * _varied), results, outcomes, parallel);
        return [.. outcomes.Select((outcome, i) => OrbitOf(results.AsSpan(i * Width, Width), outcome))];
    }

    private static void Check(double time, string setting, bool isMap) => RunPlan.Require(
        time is >= 0 and < 1e100 && (!isMap || double.IsInteger(time)),
        setting,
        $"The {setting.ToLowerInvariant()} must be a {(isMap ? "whole number of steps" : "finite number")}, and not negative.");

    private Orbit OrbitOf(ReadOnlySpan<double> result, MemberOutcome outcome)
    {
        var outputs = _ensemble.Outputs.Count;
        var count = result[_checks * outputs] is > 0 and var found ? (int)found : 0;
        var points = result.Slice((_checks * outputs) + 1, count * outputs).ToArray();
        var fate = outcome.Outcome switch
        {
            Outcome.BlowUp => OrbitFate.Escaped,
            > Outcome.Stopped => OrbitFate.Failed,
            _ when count == _sampling.Points => OrbitFate.Complete,
            Outcome.Completed when IsAtRest(result) => OrbitFate.AtRest,
            _ => OrbitFate.Sparse,
        };
        if (fate == OrbitFate.AtRest && _sampling.Kind == SectionKind.Maxima && result[_checks - 1] is var rest)
        {
            points = rest < _sampling.Window?.Low || rest > _sampling.Window?.High ? [] : [rest];
        }

        return new Orbit(points, fate, outcome);
    }

    private bool IsAtRest(ReadOnlySpan<double> result)
    {
        var outputs = _ensemble.Outputs;
        for (var i = outputs.Count; i < _checks * outputs.Count; i++)
        {
            var (value, earlier) = (result[i], result[i - outputs.Count]);
            if (outputs[i % outputs.Count] != "t" && !(Math.Abs(value - earlier) <= _restTolerance * (Math.Abs(value) + 1e-4)))
            {
                return false;
            }
        }

        return _checks > 0;
    }

    private (double Shortest, double Longest) Periods(CompiledModel compiled, RunSettings settings, IReadOnlyList<string> varied)
    {
        var (model, inputs) = (compiled.Model, settings.Inputs.Clone());
        var period = model.Quantities[model.FindQuantity(_sampling.Name!)!.Value].Value;
        RunPlan.Require(!period.DependsOn(Dependence.Varying), "Period", "A period may use parameters, but not t or a state.");
        var places = varied.Select(name => inputs.Require(name, nameof(EnsemblePlan.Varied))).ToList();
        var (shortest, longest) = (double.PositiveInfinity, 0.0);
        for (var orbit = 0; orbit < (period.Op == Op.Constant ? Math.Min(1, Count) : Count); orbit++)
        {
            for (var i = 0; i < _varied; i++)
            {
                inputs.Set(places[i], _values[(orbit * _varied) + i]);
            }

            var known = inputs.Resolve(settings.Start);
            var value = Evaluator.Evaluate(
                [period], leaf => known[leaf.Index + (leaf.Op == Op.Initial ? model.Parameters.Count : 0)])[0];
            if (value is not (> 0 and < 1e100) || (model.IsMap && !double.IsInteger(value)))
            {
                var where = string.Concat(varied.Take(period.Op == Op.Constant ? 0 : 1)
                    .Select(name => Invariant($" at {name} = {known[places[0]]}")));
                throw new InvalidRunException("Period", Invariant($"The period is {value}{where}, and must be a ")
                    + $"{(model.IsMap ? "whole" : "finite")} number above zero.");
            }

            (shortest, longest) = (Math.Min(shortest, value), Math.Max(longest, value));
        }

        return Count == 0 ? (1, 1) : (shortest, longest);
    }
}
