using Siru.Epidemics.Cases;
using Siru.Epidemics.Growth;
using Siru.Epidemics.Models;
using Siru.Numerics.Optimization;

namespace Siru.Epidemics.Search;

/// <summary>The range of every unknown: as given, or else chosen from the data. Days are those of the history.</summary>
internal sealed class SearchSpace
{
    // A growth fit has two unknowns, and needs days to spare unless the user insists.
    private const int ShortestGrowth = 2;
    private const int UsualGrowth = 5;

    // t1 is looked for this far back from the day on which the wave took off.
    private const int T1Days = 10;

    // An intervention later than this before the cut-off has hardly shown in the reports, and would be fitted to their noise.
    private const int DaysToShow = 7;

    private readonly ForecastSettings _settings;
    private readonly Unknown[] _unknowns;

    public SearchSpace(CaseHistory history, ForecastSettings settings, CancellationToken cancellation)
    {
        (History, _settings, Model, Waves) = (history, settings, EpidemicModel.For(settings), new Waves(history));
        CheckCounts();
        var wave = ChooseWave();
        Logistic = Model.HasPeriods ? LogisticGrowth.Fit(history, wave.Start, wave.End, cancellation) : null;
        T1 = ChooseT1(wave);
        T2 = Model.HasPeriods ? new(wave.End, wave.End) : ChooseT2(wave);

        _unknowns = new Unknown[Slot.Count(Model.Interventions)];
        _unknowns[Slot.AsymptomaticDays] = Positive(settings.AsymptomaticDays ?? (Model.HasPeriods ? new(5.2, 5.2) : new(1, 31)));
        _unknowns[Slot.SymptomaticDays] = Positive(settings.SymptomaticDays ?? (Model.HasPeriods ? new(14, 14) : new(1, 31)));
        _unknowns[Slot.F] = ChooseF();
        _unknowns[Slot.LatencyDays] = Model.HasLatency ? Positive(settings.LatencyDays ?? new(0.25, 3)) : default;
        _unknowns[Slot.StartRatio] = Model.HasPeriods ? new(0, 20, Knee: 0.2) : default;
        for (var k = 0; k < Model.Interventions; k++)
        {
            _unknowns[Slot.Day(k)] = ChooseDay(k, wave);
            _unknowns[Slot.Rate(k)] = ChooseRate(k);
        }
    }

    public CaseHistory History { get; }

    public EpidemicModel Model { get; }

    public Waves Waves { get; }

    public double Population => _settings.Population;

    /// <summary>The Greek method's first step; null in the paper's method.</summary>
    public LogisticGrowth? Logistic { get; }

    public Unknown T1 { get; }

    public Unknown T2 { get; }

    /// <summary>The first day on which every candidate is scored.</summary>
    public int ScoredFrom => Math.Max((int)T1.Low, 0);

    /// <summary>The range at a slot. That of χ2 and χ3 depends on the candidate.</summary>
    public Unknown this[int slot] => _unknowns[slot];

    public Unknown RangeFor(Candidate candidate, int slot) => slot switch
    {
        // In the Greek method χ2 is only the slope at the start, which could be traded against U/I without end.
        Slot.Chi2 when Model.HasPeriods => new(candidate.Values[slot] / 3, candidate.Values[slot] * 3, Knee: 0),
        Slot.Chi2 => new(ExponentialGrowth.SlowestRate, ExponentialGrowth.FastestRate, Knee: 0),
        Slot.Chi3 => new(candidate.Values[slot] / 1000, candidate.Values[slot] * 1000, Knee: 0),
        _ => _unknowns[slot],
    };

    /// <summary>Moves interventions, where it must, so that they come in order and none before t1.</summary>
    public Candidate Ordered(Candidate candidate)
    {
        double earliest = candidate.T1;
        for (var k = 0; k < Model.Interventions; k++)
        {
            earliest = candidate.Values[Slot.Day(k)] = Math.Max(earliest, candidate.Values[Slot.Day(k)]);
        }

        return candidate;
    }

    /// <summary>The names of a candidate's free values that are on an edge of their range.</summary>
    public string[] OnBounds(Candidate candidate)
    {
        (int Slot, string Name)[] named =
        [
            (Slot.AsymptomaticDays, "asymptomatic_days"), (Slot.SymptomaticDays, "symptomatic_days"), (Slot.F, "f"),
            (Slot.LatencyDays, "latency_days"),
            .. Enumerable.Range(0, Model.Interventions).Select(k => (Slot.Day(k), "interventions")),
            .. Enumerable.Range(0, Model.HasPeriods ? 0 : Model.Interventions).Select(k => (Slot.Rate(k), "mu")),
        ];
        bool IsOnEdge(int slot) => this[slot].IsFree && this[slot].FractionOf(candidate.Values[slot]) is < 1e-4 or > 1 - 1e-4;
        return [.. named.Where(value => IsOnEdge(value.Slot)).Select(value => value.Name).Distinct()];
    }

    private static Unknown Positive(Bounds range) => new(range.Low, range.High, Knee: 0);

    private Unknown? Days(DateWindow? window) =>
        window is var (first, last) ? new Unknown(History.DayOf(first), History.DayOf(last)) : null;

    private void CheckCounts()
    {
        var rises = Enumerable.Range(1, History.LastDay).Count(day => History.HasCount(day) && History[day] > History[day - 1]);
        if (rises < 3 || History.LastCount <= 0)
        {
            throw new InvalidForecastException(
                "cases", $"A fit needs new cases on at least 3 days, and up to {History.LastDate:O} there are {rises}.");
        }

        if (History.LastCount >= Population)
        {
            throw new InvalidForecastException(
                "population", $"The population, {Population}, must be greater than the {History.LastCount} reported cases.");
        }
    }

    // One intervention makes one wave, and a forecast is about the latest. A relaxation lets the model follow one more.
    private Wave ChooseWave()
    {
        var given = _settings.Interventions.Prepend(_settings.T2).Prepend(_settings.T1).Select(Days).OfType<Unknown>();
        return Model.HasPeriods ? Waves.All[0]
            : given.Any() ? Waves.At((int)given.Min(range => range.High))
            : Waves.All[Math.Max(0, Waves.All.Count - 1 - Model.Interventions / 2)];
    }

    private Unknown ChooseT1(Wave wave)
    {
        // The logistic curve reaches back before the data; the exponential is pinned to the count at t1.
        var earliest = Logistic is null ? 0 : wave.Start - 60;
        var counted = History.CountedDays(0, History.LastDay);
        var (latest, setting) = _settings.Interventions.Select(window => (Day: Days(window)?.High, Setting: "interventions"))
            .Append((Day: Days(_settings.T2)?.High - ShortestGrowth, Setting: "t2"))
            .Append((Day: counted[^(ShortestGrowth + 1)], Setting: "t1"))
            .Select(limit => (Day: limit.Day ?? double.PositiveInfinity, limit.Setting)).Min();
        var range = Days(_settings.T1) ?? GuessT1(wave, earliest, latest);
        if (Math.Min(range.High, latest) < earliest)
        {
            throw new InvalidForecastException(
                range.High < earliest ? "t1" : setting, $"That is too early: the counts begin on {History.DateOf(0):O}.");
        }

        if (range.Low > latest)
        {
            var next = setting == "t1" ? "the last two counts" : setting == "t2" ? "t2" : "the intervention";
            throw new InvalidForecastException(
                "t1", $"t1 must be no later than {History.DateOf((int)latest):O}, to come before {next}.");
        }

        range = new Unknown(Math.Max(range.Low, earliest), Math.Min(range.High, latest));
        return History.LastDay - range.Low <= ForecastLimits.MaxFittedDays ? range : throw new InvalidForecastException(
            "t1", $"A fit spans at most {ForecastLimits.MaxFittedDays} days: give a later t1 or an earlier cut-off.");
    }

    private Unknown GuessT1(Wave wave, int earliest, double latest)
    {
        var counted = History.CountedDays(0, History.LastDay);
        var leavesEnough = Math.Max(counted[Math.Max(0, counted.Length - 1 - 2 * UsualGrowth)], wave.Start);
        var start = Logistic is null ? wave.TakeOff : Math.Ceiling(Logistic.Origin);
        var last = Math.Max(earliest, Math.Min(start, Math.Min(latest, leavesEnough)));
        return new Unknown(Logistic is null ? Math.Max(last - T1Days, Math.Min(wave.Start, last)) : last, last);
    }

    private Unknown ChooseT2(Wave wave)
    {
        if (Days(_settings.T2) is not { } given)
        {
            var counted = History.CountedDays((int)T1.High + 1, History.LastDay);
            var firstRise = counted.FirstOrDefault(day => History[day] > History[(int)T1.High], History.LastDay);
            var last = Math.Max(Math.Max(wave.Peak, firstRise), counted[Math.Min(UsualGrowth, counted.Length) - 1]);
            return new Unknown(Math.Min(T1.Low + UsualGrowth, last), last);
        }

        return given.Low <= History.LastDay
            ? new Unknown(Math.Max(given.Low, T1.Low + ShortestGrowth), Math.Min(given.High, History.LastDay))
            : throw new InvalidForecastException("t2", $"t2 must be no later than the last count, on {History.LastDate:O}.");
    }

    private Unknown ChooseF()
    {
        // The reported cases are f times all cases, and those cannot outnumber the population.
        var least = History.LastCount / Population;
        var range = _settings.F ?? (Model.HasPeriods && least < 0.8 ? new(0.8, 0.8) : new(0.1, least < 0.8 ? 0.9 : 1));
        return range.High > least
            ? Positive(range with { Low = Math.Max(range.Low, least) })
            : throw new InvalidForecastException(
                "f", $"With f = {range.High}, the counts mean more cases than people. f must exceed {least:G3}.");
    }

    private Unknown ChooseDay(int k, Wave wave)
    {
        var earliest = k == 0 ? T1.Low : _unknowns[Slot.Day(k - 1)].Low;
        var latest = _settings.Interventions.Skip(k).Min(window => Days(window)?.High) ?? double.PositiveInfinity;
        if (Days(_settings.Interventions[k]) is { } given)
        {
            return Math.Max(given.Low, earliest) <= latest && given.Low <= History.LastDay + ForecastLimits.MaxHorizon
                ? new Unknown(Math.Max(given.Low, earliest), Math.Min(latest, Math.Max(given.Low, History.LastDay)))
                : throw new InvalidForecastException(
                    "interventions",
                    $"Interventions must be in order, and within {ForecastLimits.MaxHorizon} days of the cut-off.");
        }

        // Daily cases peak after the first intervention, never long before it.
        latest = Math.Min(latest, Math.Min(History.LastDay - DaysToShow, k == 0 ? wave.Peak + DaysToShow : History.LastDay));
        return new Unknown(earliest, Math.Max(latest, k == 0 ? T1.High : earliest));
    }

    private Unknown ChooseRate(int k)
    {
        if (Model.HasPeriods)
        {
            return new Unknown(0, 10 / Population, Knee: 0.02 / Population);
        }

        var range = _settings.Mu ?? new(-0.3, 2);
        var low = k == 0 ? Math.Max(range.Low, 0) : range.Low;
        return new Unknown(low, range.High, Knee: 0.02 + Math.Max(0, -2 * low));
    }
}
