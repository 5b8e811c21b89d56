using Siru.Epidemics.Models;
using Siru.Numerics;

namespace Siru.Epidemics.Outlook;

/// <summary>A fit's curves, with a value on t1 and on each day after it until the epidemic has faded.</summary>
public sealed class Course
{
    // The epidemic has faded when this share of its peak is still ill. A slow one is cut off ten years past the horizon.
    private const double Faded = 1e-4;
    private const int LongestTail = 3650;

    private static readonly string[] Outputs = ["CR", "DR", "I", "R", "U", "tau", "Re"];

    private readonly List<double>[] _curves = [.. Outputs.Select(_ => new List<double>())];
    private readonly double _growthRate;

    internal Course(EpidemicModel model, Fit fit, CancellationToken cancellation)
    {
        _growthRate = fit.Chi2;
        var settings = new RunSettings
        {
            Inputs = model.InputsOf(fit.Parameters),
            Start = 0,
            End = fit.Cumulative.Count + LongestTail,
            Outputs = Outputs,
            Options = new SolverOptions(),
        };
        var simulation = new Simulation(model.Compiled, settings, sampleInterval: 1);
        var row = new double[1 + Outputs.Length];
        var lastChange = Math.Max(fit.Cumulative.Count, fit.Changes[^1].Day + 1);
        for (var mostIll = 0.0; !simulation.IsFinished;)
        {
            cancellation.ThrowIfCancellationRequested();
            if (simulation.Read(row) == 0)
            {
                continue;
            }

            row[1] += fit.Offset;
            for (var i = 0; i < _curves.Length; i++)
            {
                // Far down a tail, a curve is within the solver's tolerance of 0 on either side.
                _curves[i].Add(Math.Max(row[i + 1], 0));
            }

            var ill = Asymptomatic[^1] + Reported[^1] + Unreported[^1];
            mostIll = Math.Max(mostIll, ill);
            if (row[0] >= lastChange && ill < Faded * mostIll && ReproductionNumber[^1] < 1 && Tau[^1] <= Tau[^2])
            {
                return;
            }
        }

        if (simulation.Summary.Outcome != Outcome.Completed)
        {
            throw new InvalidForecastException(
                "model", $"The best fit cannot be followed to its end. {simulation.Summary.Message}");
        }
    }

    /// <summary>CR plus the count at t1.</summary>
    public IReadOnlyList<double> Cumulative => _curves[0];

    public IReadOnlyList<double> Daily => _curves[1];

    public IReadOnlyList<double> Asymptomatic => _curves[2];

    public IReadOnlyList<double> Reported => _curves[3];

    public IReadOnlyList<double> Unreported => _curves[4];

    public IReadOnlyList<double> Tau => _curves[5];

    public IReadOnlyList<double> ReproductionNumber => _curves[6];

    /// <summary>
    /// The cases reported in the day up to a time. Before t1 they follow the growth curve, and after the end they are 0.
    /// </summary>
    internal double NewCasesOn(int time) => time < 1 ? NewCasesOn(1) * Math.Exp(_growthRate * (time - 1))
        : time < Cumulative.Count ? Math.Max(Cumulative[time] - Cumulative[time - 1], 0) : 0;

    /// <summary>The peaks of DR, I, R and U. A curve that is still rising at the end, or is 0 throughout, has none.</summary>
    internal Peak[] Peaks(DateOnly t1) =>
    [
        .. from curve in Enumerable.Range(1, 4)
           let values = _curves[curve]
           let day = values.IndexOf(values.Max())
           where day < values.Count - 1 && values[day] > 0
           select new Peak(Outputs[curve], t1.AddDays(day), values[day]),
    ];
}
