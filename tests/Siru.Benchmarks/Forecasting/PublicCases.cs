using Siru.CaseData;
using Siru.Epidemics.Cases;
using Siru.Testing;

namespace Siru.Benchmarks.Forecasting;

/// <summary>The publishers' files, which are not in the repository.</summary>
internal static class PublicCases
{
    public static Task<CaseFile> OpenAsync(string name) => CaseFile.OpenAsync(
        Repository.PublicData(name)
        ?? throw new FileNotFoundException($"This needs {name} in ../shared/data, beside the checkout."));

    public static CaseHistory ToHistory(this CaseSeries series) =>
        CaseHistory.From(series.Days.Select(day => (day.Date, day.Cumulative)));
}
