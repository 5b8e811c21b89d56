using Siru.Numerics;

namespace Siru.Epidemics.Models;

/// <summary>Runs batches of candidates as an ensemble, for CR on each day from their own t1.</summary>
internal sealed class CumulativeCurves
{
    private readonly EpidemicModel _model;
    private readonly ParallelOptions _parallel;
    private readonly Ensemble _ensemble;
    private double[] _results = [];

    public CumulativeCurves(EpidemicModel model, double population, int days, SolverOptions options, ParallelOptions parallel)
    {
        (_model, _parallel, Length) = (model, parallel, days + 1);
        var settings = new RunSettings
        {
            Inputs = model.InputsOf([new("S1", population)]),
            Start = 0,
            End = days,
            Outputs = ["CR"],
            Options = options,
        };
        var plan =
            new EnsemblePlan { Varied = model.Parameters, Times = [.. Enumerable.Range(0, Length).Select(day => (double)day)] };
        _ensemble = new Ensemble(model.Compiled, settings, plan);
    }

    /// <summary>The number of values in a curve.</summary>
    public int Length { get; }

    /// <summary>The curves one after another, with NaN after a failure. They last until the next call.</summary>
    public ReadOnlySpan<double> Run(IReadOnlyList<Candidate> candidates)
    {
        _parallel.CancellationToken.ThrowIfCancellationRequested();
        var width = _model.Parameters.Count;
        var values = new double[candidates.Count * width];
        for (var member = 0; member < candidates.Count; member++)
        {
            _model.WriteValues(candidates[member], values.AsSpan(member * width, width));
        }

        if (_results.Length < candidates.Count * Length)
        {
            _results = new double[candidates.Count * Length];
        }

        var results = _results.AsMemory(0, candidates.Count * Length);
        _ensemble.Run(values, results, new MemberOutcome[candidates.Count], _parallel);
        return results.Span;
    }
}
