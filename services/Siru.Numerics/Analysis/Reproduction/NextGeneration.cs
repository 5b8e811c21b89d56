using static System.FormattableString;

namespace Siru.Numerics.Analysis;

/// <summary>Finds R0 by the next-generation method (van den Driessche and Watmough, Math. Biosci. 180, 2002).</summary>
public sealed class NextGeneration
{
    public const int MaxInfected = 500;

    private readonly ModelSetting _setting;
    private readonly Transmission _transmission;
    private readonly DiseaseFreeState _population;
    private readonly CancellationToken _cancellation;

    private NextGeneration(ModelSetting setting, Transmission transmission, CancellationToken cancellation) =>
        (_setting, _transmission, _population, _cancellation) = (setting, transmission, new(setting, transmission), cancellation);

    private int[] Susceptibles =>
        field ??= [.. _transmission.NewInfections.SelectMany(term => term.Susceptibles.Union(term.Sources)).Distinct()];

    public static ReproductionNumber Of(ModelSetting setting, double? frozenAt = null, CancellationToken cancellation = default)
    {
        var (model, time) = (setting.Model, frozenAt ?? setting.Start);
        if (model.IsMap)
        {
            return None("R0 is not computed for a map. An infection spreads where the disease-free fixed point is unstable.");
        }

        if (model.Infected.Count is 0 or > MaxInfected)
        {
            return None($"R0 needs a line that names the infected states, at most {MaxInfected}, as in 'infected E, I'.");
        }

        var now = At(setting, time, null, cancellation);
        if (frozenAt is not null || !setting.Calculus.DependsOnTime || Seasons.Of(setting) is not { } seasons)
        {
            return now;
        }

        if (!setting.Calculus.HasDelays && At(setting, seasons.Peak, seasons, cancellation) is { R0: not null } whole)
        {
            var note = Invariant($"R0 is that of whole seasons, which repeat every {seasons.Period:G6}.")
                + (now.R0 is { } r0 ? Invariant($" With the time frozen at {time}, the number is {r0:G6}.") : "");
            return whole with { Notes = [.. whole.Notes, note] };
        }

        const string Remedy = "The rates change with the seasons, so this R0 holds for one moment and does not say whether the "
            + "infection lasts. Freeze other times to see its range.";
        return now.R0 is null ? now : now with { Warnings = [.. now.Warnings, Remedy] };
    }

    private static ReproductionNumber At(ModelSetting setting, double time, Seasons? seasons, CancellationToken cancellation)
    {
        var transmission = Transmission.Of(setting, time, cancellation);
        var obstacle = transmission.IsTooLarge ? "Multiplied out, the rates have too many terms for R0."
            : transmission.HasImports ? "Infections arise even when nobody is infected, so there is no disease-free state and "
                + "no R0. Set the imported cases to zero to get it."
            : !transmission.NewInfections.Any() ? "No term brings new infections into an infected state, so there is no R0."
            : null;
        return obstacle is null ? new NextGeneration(setting, transmission, cancellation).Described(seasons) : None(obstacle);
    }

    private static ReproductionNumber None(string reason) => new() { Notes = [reason] };

    private static bool Differ(double? a, double? b, double share) =>
        a is null || b is null ? a != b : Math.Abs(a.Value - b.Value) > share * Math.Max(a.Value, b.Value);

    private ReproductionNumber Described(Seasons? seasons)
    {
        var model = _setting.Model;
        var result = From(Start(unknown: 1));
        var unknown = Susceptibles.Where(state => !_setting.HasInitial(state)).ToList();
        if (unknown.Count > 0 && Differ(result.R0, From(Start(unknown: 2)).R0, 1e-6))
        {
            result = None($"R0 depends on the population, so it needs an initial value for {Listed(unknown)}.");
        }

        result = seasons is null || result.R0 is null ? result : OverSeasons(result, seasons.Period);
        var leftOut = _transmission.Infected.Except(model.Infected).ToList();
        string?[] notes =
        [
            _setting.Calculus.DependsOnTime && seasons is null ? $"R0: {EquilibriumSurvey.Frozen(_transmission.Time)}" : null,
            model.Events.Count > 0 ? EquilibriumSurvey.EventsLeftOut : null,
        ];
        return result with
        {
            NewInfections = [.. InfectionText.Of(model, _transmission.NewInfections)],
            Notes = result.R0 is null ? result.Notes : [.. result.Notes, .. notes.OfType<string>()],
            Warnings = leftOut.Count == 0 ? [] :
            [
                $"The infection passes through {Listed(leftOut)}, which the 'infected' line leaves out, and R0 takes that into "
                + $"account. Write: infected {Listed(_transmission.Infected)}",
            ],
        };
    }

    /// <summary>
    /// The initial state with the infected susceptible again. Where it is not given, only susceptibles are there.
    /// </summary>
    private double[] Start(double unknown)
    {
        var susceptibles = Susceptibles;
        double[] state = [.. _setting.InitialState.Select((value, i) =>
            _setting.HasInitial(i) ? value : susceptibles.Contains(i) ? unknown : 0)];
        return _population.Returning(_transmission.Infected, state);
    }

    private ReproductionNumber From(double[] start)
    {
        var settled = _population.Settle(start, _cancellation);

        // A population that grows or dies away has an R0 all the same, if only its make-up matters and not its size.
        if ((settled is null || Susceptibles.All(state => settled[state] == 0))
            && _population.SettleShares(start, _cancellation) is { } shares && At(shares).R0 is > 0 and var r0
            && !Differ(r0, At(Array.ConvertAll(shares, value => 2 * value)).R0, 1e-9))
        {
            settled = shares;
        }

        if (settled is null)
        {
            return None("Without infection the other states do not come to rest, so there is no disease-free state and no R0.");
        }

        var atStart = At(start);
        var atRest = settled == start ? atStart : At(settled);

        // A population that is vaccinated or dies to the last one ends with nobody to infect, which says nothing of the outbreak.
        var drained = _transmission.NewInfections.GroupBy(term => term.State)
            .SelectMany(into => into.SelectMany(term => term.Susceptibles).OrderByDescending(state => start[state]).Take(1))
            .Where(state => start[state] > 0 && settled[state] == 0).Distinct().ToList();
        if (drained.Count > 0 && !(atRest.R0 > atStart.R0))
        {
            return Checked(atStart, start, $"R0 is that at the start. Without infection {Listed(drained)} drains away"
                + (atRest.R0 is { } late ? Invariant($", and the number tends to {late:G6}.") : "."));
        }

        if (atStart.R0 is { } early && Differ(early, atRest.R0, 0.01))
        {
            var isGiven = Susceptibles.All(_setting.HasInitial);
            return Checked(atRest, settled, !isGiven ? null : "R0 is that of the population as it settles without infection. "
                + Invariant($"With the susceptibles of the start, the number is {early:G6}."));
        }

        return Checked(atRest, settled, Immunity(settled, atRest.R0));
    }

    private ReproductionNumber OverSeasons(ReproductionNumber peak, double period)
    {
        double[] state = [.. _setting.InitialState.Select((_, i) => peak.DiseaseFree.GetValueOrDefault(i))];
        var (hosts, carriers) = (_population.Hosts, At(state).Invasion.Carriers);
        var found = _transmission.IsMomentary || !(peak.R0 > 0) ? null
            : new SeasonalInvasion(
                _setting, _transmission, (hosts, [.. hosts.Select(i => state[i])]), carriers, period, _cancellation)
                .Solve(peak.R0.Value);

        // Hosts that follow the seasons have no one state to show.
        var later = _setting.Valuation(_transmission.Time + (0.37 * period), state);
        var resting = peak.DiseaseFree.Where(pair => !hosts.Contains(pair.Key)
            || Math.Abs(later(_setting.Model.States[pair.Key].Rate)) * period <= 1e-6 * Math.Abs(pair.Value));
        return new ReproductionNumber { R0 = found?.R0, GrowthRate = found?.GrowthRate, DiseaseFree = resting.ToDictionary() };
    }

    private string? Immunity(double[] state, double? r0)
    {
        var susceptibles = Susceptibles;
        var immune = Enumerable.Range(0, state.Length)
            .Where(i => state[i] > 0 && !susceptibles.Contains(i) && _transmission.Origins(i, state).Length > 0).ToList();

        // Larvae come from the infected too, but would be there again.
        var without = _population.Returning(immune, state);
        return immune.Count > 0 && _population.IsAtRest(without) && At(without).R0 is { } naive && Differ(r0, naive, 0.01)
            ? $"R0 leaves those who start in {Listed(immune)} immune. "
                + Invariant($"Were they susceptible, it would be {naive:G6}.")
            : null;
    }

    private Attempt At(double[] state)
    {
        var invasion = new Invasion(_setting, _transmission, state, _cancellation);
        var (r0, reason) = invasion.ReproductionNumber();
        return new Attempt(invasion, r0, reason);
    }

    private ReproductionNumber Checked(Attempt attempt, double[] state, string? note)
    {
        if (attempt.R0 is not { } r0)
        {
            return None(attempt.Reason!);
        }

        var growth = attempt.Invasion.GrowthRate();
        if (growth is { } rate && rate > 0 != r0 > 1 && Math.Abs(r0 - 1) > 1e-3)
        {
            return None(rate > 0
                ? Invariant($"The next generation is smaller than the last, yet the infection grows at the rate {rate:G4}, ")
                    + "as it does when a lagged removal makes it oscillate. So there is no R0."
                : "The next generation is larger than the last, yet the infection does not grow. So the terms taken for new "
                    + "infections give no R0.");
        }

        var unproven = growth is null && r0 > 0 ? "The lags are too long to check R0 against the growth rate." : null;
        return new ReproductionNumber
        {
            R0 = r0,

            // A fixed infectious period always has the root 0, which belongs to no outbreak.
            GrowthRate = growth == 0 && r0 < 1 ? null : growth,
            DiseaseFree = _transmission.Infected.Union(_population.Hosts).Order().ToDictionary(i => i, i => state[i]),
            Notes = [.. new[] { note, unproven }.OfType<string>()],
        };
    }

    private string Listed(IReadOnlyCollection<int> states) => _setting.Model.Listed(states);

    private sealed record Attempt(Invasion Invasion, double? R0, string? Reason);
}
