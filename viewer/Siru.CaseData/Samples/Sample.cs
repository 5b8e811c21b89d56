using Siru.CaseData.Cells;

namespace Siru.CaseData;

/// <summary>A series that ships with Siru: a country's cumulative reported cases in the first wave of 2020.</summary>
public sealed record Sample(string Name, string Title, double Population, string Credit)
{
    public const string Prefix = "sample:";

    public static IReadOnlyList<Sample> All { get; } =
    [
        new("germany", "Germany", 82.79e6, "Robert Koch Institute"),
        new("italy", "Italy", 60.48e6, "Italian Ministry of Health"),
        new("south-korea", "South Korea", 51.47e6, "Korea Centers for Disease Control and Prevention"),
        new("united-kingdom", "United Kingdom", 66.44e6, "Public Health England"),
    ];

    /// <summary>What to give as DATA.</summary>
    public string Location => Prefix + Name;

    /// <summary>The sample that a location names, or null if it is not of the form sample:NAME.</summary>
    internal static Sample? At(string location)
    {
        if (!location.StartsWith(Prefix, StringComparison.OrdinalIgnoreCase))
        {
            return null;
        }

        var name = location[Prefix.Length..];
        return All.FirstOrDefault(sample => Names.Fold(sample.Name) == Names.Fold(name)) ?? throw new CaseDataException(
            $"There is no sample {Wording.Quote(name)}. The samples are {Wording.List(All.Select(s => s.Location), All.Count)}.");
    }

    internal Stream Open() => typeof(Sample).Assembly.GetManifestResourceStream(Name + ".csv")!;
}
