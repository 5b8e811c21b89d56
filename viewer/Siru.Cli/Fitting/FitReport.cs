using Siru.Cli.Output;
using Siru.V1;

namespace Siru.Cli.Fitting;

/// <summary>The result of <c>siru fit</c>, for people, as JSON or as CSV.</summary>
internal sealed class FitReport(FitRequest request, FitResponse result, TableClock clock)
{
    private readonly ModelFit _fit = result.Best;

    private IEnumerable<(string Expression, FittedCurve Curve)> Curves =>
        request.Observations.Select(observation => observation.Expression).Zip(_fit.Curves);

    private IEnumerable<(string Name, double Value)> Reports => request.Reports.Keys.Select(name => (name, _fit.Reports[name]));

    public void WriteText()
    {
        List<(string Name, string Text)[]> sections =
        [
            [.. _fit.Values.Select(Line)],
            [.. Misfits()],
            [.. Consequences()],
        ];
        var width = sections.SelectMany(section => section).Max(line => line.Name.Length);
        StandardOutput.WriteLine(string.Join("\n\n", sections.Where(section => section.Length > 0)
            .Select(section => string.Join('\n', section.Select(line => $"{line.Name.PadRight(width)}  {line.Text}")))));
    }

    public void WriteJson() => StandardOutput.WriteJson(new
    {
        Parameters = _fit.Values.ToDictionary(value => value.Name, value => value.Value),
        _fit.Rmse,
        _fit.Mad,
        _fit.Loss,
        Dispersion = _fit.HasDispersion ? _fit.Dispersion : (double?)null,
        OnBound = _fit.Values.Where(value => value.OnBound).Select(value => value.Name),
        R0 = _fit.HasR0 ? _fit.R0 : (double?)null,
        Quantities = _fit.Quantities.ToDictionary(
            quantity => quantity.Name, quantity => new { quantity.First, quantity.Mean, quantity.Last }),
        Reports = Reports.ToDictionary(),
        result.Trials,
        result.FailedTrials,
        result.Warnings,
        FirstDate = clock.FirstDay,
        Origin = clock.HasDates ? (double?)null : clock.Origin,
        request.Times,
        Observations = Curves.Select(pair => new { pair.Expression, pair.Curve.Rmse, pair.Curve.Observed, pair.Curve.Fitted }),
    });

    public void WriteCsv()
    {
        object[] date = clock.HasDates ? ["date"] : [];
        CsvOutput.WriteRow(
            ["t", .. date, .. Curves.SelectMany(pair => new[] { $"observed {pair.Expression}", $"fitted {pair.Expression}" })]);
        foreach (var (row, time) in request.Times.Index())
        {
            date = clock.DateAt(time) is { } day ? [day] : [];
            var values = _fit.Curves.SelectMany(curve => new[] { curve.Observed[row], curve.Fitted[row] });
            CsvOutput.WriteRow([time, .. date, .. values.Select(value => double.IsNaN(value) ? null : (object)value)]);
        }
    }

    private static (string, string) Line(FittedValue fitted) => (
        fitted.Name,
        $"{fitted.Value,-12:g6} in [{fitted.Range.Low:g6}, {fitted.Range.High:g6}]{(fitted.OnBound ? ", on its bound" : "")}");

    private IEnumerable<(string, string)> Misfits()
    {
        var each = string.Join(", ", Curves.Select(pair => $"{pair.Expression}: {pair.Curve.Rmse:g6}"));
        yield return ("RMSE", _fit.Curves.Count > 1 ? $"{_fit.Rmse,-12:g6} ({each})" : $"{_fit.Rmse:g6}");
        yield return ("MAD", $"{_fit.Mad:g6}");
        if (request.Loss is FitLoss.Poisson or FitLoss.NegativeBinomial)
        {
            yield return ("log-likelihood",
                _fit.HasDispersion ? $"{-_fit.Loss,-12:g6} with dispersion {_fit.Dispersion:g4}" : $"{-_fit.Loss:g6}");
        }

        yield return ("trials",
            result.FailedTrials > 0 ? $"{result.Trials}, of which {result.FailedTrials} failed" : $"{result.Trials}");
    }

    private IEnumerable<(string, string)> Consequences()
    {
        // A model that spells out its own R0 need not have it shown twice.
        var own = _fit.Quantities.FirstOrDefault(quantity => quantity.Name == "R0")?.First ?? double.NaN;
        if (_fit.HasR0 && !(Math.Abs(own - _fit.R0) < 1e-6 * _fit.R0))
        {
            yield return ("next-generation R0", $"{_fit.R0:g6}");
        }

        foreach (var quantity in _fit.Quantities)
        {
            yield return (quantity.Name, quantity.First == quantity.Mean && quantity.Last == quantity.Mean
                ? $"{quantity.Mean:g6}"
                : $"{quantity.Mean,-12:g6} on average, from {quantity.First:g6} to {quantity.Last:g6}");
        }

        foreach (var (name, value) in Reports)
        {
            yield return (name, $"{value:g6}");
        }
    }
}
