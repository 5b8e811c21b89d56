using System.Collections.Concurrent;
using Siru.Modeling;
using Siru.Numerics;

namespace Siru.Epidemics.Models;

/// <summary>
/// A member of the SIRU family with some number of interventions: its text, and how a candidate sets its parameters.
/// </summary>
internal sealed class EpidemicModel
{
    private const string Greek = "siru-greece";

    // At most Names × MaxInterventions entries.
    private static readonly ConcurrentDictionary<(string, int), Lazy<EpidemicModel>> Cache = new();

    private readonly (string Name, Func<Candidate, double> Value)[] _parameters;
    private readonly Formula _startingRates;

    private EpidemicModel(string name, int interventions)
    {
        (Name, Interventions) = (name, interventions);
        Text = HasPeriods ? ModelTexts.WithPeriods(interventions) : ModelTexts.WithInterventions(name, interventions);
        var read = ModelReader.Read(Text);
        Compiled = new CompiledModel(read.Model ?? throw new InvalidOperationException($"{name}: {read.Diagnostics[0]}"));
        var quantities = read.Model.Quantities.ToDictionary(quantity => quantity.Name, quantity => quantity.Value);
        _startingRates = new Formula(read.Model, [quantities["tau1"], quantities["R0"]]);
        _parameters = [.. ListParameters()];
        Parameters = [.. _parameters.Select(parameter => parameter.Name)];
    }

    public static IReadOnlyList<string> Names { get; } = ["siru", "seiru", "seiru-delay", Greek];

    public string Name { get; }

    public int Interventions { get; }

    public string Text { get; }

    public CompiledModel Compiled { get; }

    /// <summary>The parameters that differ between candidates: all but S1.</summary>
    public IReadOnlyList<string> Parameters { get; }

    public bool HasLatency => Name is "seiru" or "seiru-delay";

    /// <summary>Whether the rate is constant in each period, as in the Greek method.</summary>
    public bool HasPeriods => Name == Greek;

    public static EpidemicModel For(ForecastSettings settings) =>
        Cache.GetOrAdd((settings.Model, settings.Interventions.Count), key => new(() => new(key.Item1, key.Item2))).Value;

    /// <summary>Writes the values of <see cref="Parameters"/>.</summary>
    public void WriteValues(Candidate candidate, Span<double> values)
    {
        for (var i = 0; i < _parameters.Length; i++)
        {
            values[i] = _parameters[i].Value(candidate);
        }
    }

    public Dictionary<string, double> ValuesOf(Candidate candidate, double population) =>
        _parameters.Select(parameter => (parameter.Name, parameter.Value(candidate))).Append(("S1", population)).ToDictionary();

    /// <summary>τ1 and R0, as the model's text derives them.</summary>
    public (double Tau1, double R0) StartingRates(IReadOnlyDictionary<string, double> values)
    {
        Span<double> rates = stackalloc double[2];
        _startingRates.Bind(InputsOf(values), 0).Evaluate(0, new double[Compiled.Model.States.Count], rates);
        return (rates[0], rates[1]);
    }

    public Inputs InputsOf(IEnumerable<KeyValuePair<string, double>> values)
    {
        var inputs = new Inputs(Compiled.Model);
        foreach (var (name, value) in values)
        {
            inputs.Set(name, value);
        }

        return inputs;
    }

    private IEnumerable<(string, Func<Candidate, double>)> ListParameters()
    {
        yield return ("chi2", candidate => candidate.Values[Slot.Chi2]);
        yield return ("chi3", candidate => candidate.Values[Slot.Chi3]);
        yield return ("nu", candidate => 1 / candidate.Values[Slot.AsymptomaticDays]);
        yield return ("eta", candidate => 1 / candidate.Values[Slot.SymptomaticDays]);
        yield return ("f", candidate => candidate.Values[Slot.F]);
        switch (Name)
        {
            case "seiru":
                yield return ("alpha", candidate => 1 / candidate.Values[Slot.LatencyDays]);
                break;
            case "seiru-delay":
                yield return ("delta", candidate => candidate.Values[Slot.LatencyDays]);
                break;
            case Greek:
                yield return ("ratio", candidate => candidate.Values[Slot.StartRatio]);
                break;
        }

        foreach (var k in Enumerable.Range(0, Interventions))
        {
            yield return (ModelTexts.DayName(k), candidate => candidate.Values[Slot.Day(k)] - candidate.T1);
            yield return (HasPeriods ? ModelTexts.TauName(k) : ModelTexts.MuName(k), candidate => candidate.Values[Slot.Rate(k)]);
        }
    }
}
