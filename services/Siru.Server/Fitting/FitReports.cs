using System.Text.RegularExpressions;
using Siru.Numerics.Fitting;
using Siru.Server.Requests;
using Siru.V1;

namespace Siru.Server.Fitting;

/// <summary>
/// The expressions that a fit reports. Each mean(...) in them becomes a quantity to average and a parameter to put the average
/// in, so that the model language itself needs no such function.
/// </summary>
internal sealed partial class FitReports(FitRequest request, ResolvedModel model, int means)
{
    private const int MaxMeans = 64;

    /// <summary>Checks the expressions before the search, so that a slip in one costs no time. Null if there are none.</summary>
    public static async Task<FitReports?> PrepareAsync(
        FitRequest request, ResolvedModel model, ModelCache models, CancellationToken cancellation)
    {
        if (request.Reports.Count == 0)
        {
            return null;
        }

        var averaged = new List<(string Name, string Expression)>();
        var reports = request.Reports.Values.Select((expression, i) => (ReportName(i), Mean().Replace(expression, match =>
        {
            averaged.Add((AveragedName(averaged.Count), match.Groups["inside"].Value));
            return $"({MeanName(averaged.Count - 1)})";
        }))).ToList();
        BadRequestException.ThrowIf(averaged.Count > MaxMeans, "reports", $"The reports may take at most {MaxMeans} means.");
        var text = model.SiruText + string.Concat(averaged.Select((_, i) => $"\nparam {MeanName(i)} = 0"));
        var extended = await models.ResolveAsync(
            new ModelReference { Text = text, Files = { request.Model.Files } }, FitRequests.NamesSet(request), cancellation,
            [.. averaged, .. reports], "reports");
        return new FitReports(request, extended, averaged.Count);
    }

    public Dictionary<string, double> Evaluate(FitProblem fitted, double[] values, ParallelOptions parallel)
    {
        var problem = fitted with { Model = model.Compiled, Inputs = model.InputsFor(request.Preset, request.Values) };
        double[] times = [.. problem.Times.Distinct()];
        var averaged = means > 0
            ? FitCurves.At(problem, values, times, [.. Enumerable.Range(0, means).Select(AveragedName)], parallel)
            : [];
        for (var i = 0; i < means; i++)
        {
            // An input cannot be NaN, and infinity makes the report no number just as well.
            var mean = FitCurves.Column(averaged, i, means).Average();
            problem.Inputs.Set(MeanName(i), double.IsNaN(mean) ? double.PositiveInfinity : mean);
        }

        string[] names = [.. request.Reports.Select((_, i) => ReportName(i))];
        var results = FitCurves.At(problem, values, [problem.Start], names, parallel);
        return request.Reports.Keys.Zip(results).ToDictionary();
    }

    private static string ReportName(int index) => $"report {index + 1}";

    private static string AveragedName(int index) => $"mean {index + 1}";

    private static string MeanName(int index) => $"mean_over_the_data_{index + 1}";

    [GeneratedRegex(@"\bmean\s*\((?<inside>(?>[^()]+|(?<open>\()|(?<-open>\)))*)(?(open)(?!))\)", RegexOptions.None, 1000)]
    private static partial Regex Mean();
}
