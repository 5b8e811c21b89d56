using Siru.Epidemics.Models;
using Siru.Modeling;
using Siru.Numerics.Optimization;

namespace Siru.Epidemics;

/// <summary>The limits on a request, which together bound a forecast's time and memory.</summary>
public static class ForecastLimits
{
    /// <summary>From the first count to the last.</summary>
    public const int MaxSeriesDays = 40_000;

    /// <summary>From the earliest t1 to the cut-off.</summary>
    public const int MaxFittedDays = 2_000;

    public const int MaxHorizon = 730;

    public const int MaxInterventions = 8;

    /// <summary>A grid with more points is sampled, however wide its ranges.</summary>
    public const int MaxGridPoints = 8_192;

    public const int MaxCutoffs = 64;

    internal static void Check(ForecastSettings settings)
    {
        if (!EpidemicModel.Names.Contains(settings.Model))
        {
            var hint = Suggestions.Hint(settings.Model, EpidemicModel.Names);
            throw new InvalidForecastException(
                "model", $"The model must be one of {string.Join(", ", EpidemicModel.Names)}.{hint}");
        }

        if (settings.Population is not (>= 1 and <= 1e12))
        {
            throw new InvalidForecastException("population", $"The population must be between 1 and 1e12.");
        }

        if (settings.Horizon is < 1 or > MaxHorizon)
        {
            throw new InvalidForecastException("horizon_days", $"The horizon must be from 1 to {MaxHorizon} days.");
        }

        if (settings.Interventions.Count is < 1 or > MaxInterventions)
        {
            throw new InvalidForecastException("interventions", $"There must be from 1 to {MaxInterventions} interventions.");
        }

        CheckOrder("t1", settings.T1);
        CheckOrder("t2", settings.T2);
        foreach (var window in settings.Interventions)
        {
            CheckOrder("interventions", window);
        }

        CheckRange("asymptomatic_days", settings.AsymptomaticDays, 0.1, 365);
        CheckRange("symptomatic_days", settings.SymptomaticDays, 0.1, 365);
        CheckRange("f", settings.F, 0.001, 1);
        CheckRange("latency_days", settings.LatencyDays, 0.1, 60);
        CheckRange("mu", settings.Mu, -1, 10);

        var model = EpidemicModel.For(settings);
        if (settings.LatencyDays is not null && !model.HasLatency)
        {
            throw new InvalidForecastException("latency_days", $"{model.Name} has no latency; use seiru or seiru-delay.");
        }

        if (model.HasPeriods && (settings.Mu is not null || settings.T2 is not null))
        {
            var name = settings.Mu is null ? "t2" : "mu";
            throw new InvalidForecastException(name, $"{model.Name} has no {name}: it fits a logistic curve and constant rates.");
        }

        if (settings.Mu is { High: < 0 })
        {
            throw new InvalidForecastException("mu", $"The first intervention's mu cannot be negative.");
        }
    }

    private static void CheckOrder(string setting, DateWindow? window)
    {
        if (window is var (first, last) && first > last)
        {
            throw new InvalidForecastException(setting, $"The range {first:O} to {last:O} runs backwards.");
        }
    }

    private static void CheckRange(string setting, Bounds? range, double least, double most)
    {
        if (range is not var (low, high, _))
        {
            return;
        }

        if (low > high)
        {
            throw new InvalidForecastException(setting, $"The range {low} to {high} runs backwards.");
        }

        if (!(low >= least && high <= most))
        {
            throw new InvalidForecastException(
                setting, $"It must be between {least} and {most}, not {(low >= least ? high : low)}.");
        }
    }
}
