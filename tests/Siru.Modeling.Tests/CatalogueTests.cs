using System.Globalization;

namespace Siru.Modeling.Tests;

public sealed class CatalogueTests
{
    public static TheoryData<string> Names => [.. Catalogue.Names];

    [Theory]
    [MemberData(nameof(Names))]
    public void Model_ReadsWithoutWarnings_AndSaysHowToShowItself(string name)
    {
        var model = Reading.Clean(Catalogue.Find(name)!);

        Assert.NotEmpty(model.Title);
        Assert.NotEmpty(model.Description);
        Assert.NotEmpty(model.Panels);
        Assert.All(model.Rates(), rate => Assert.True(double.IsFinite(rate)));
    }

    [Theory]
    [InlineData("lotka-volterra", "x y", "k1 k2 k3 k4")]
    [InlineData("lorenz", "x y z", "sigma rho beta")]
    [InlineData("sir", "S I R", "beta gamma N")]
    [InlineData("sir-delay", "S I R", "beta gamma d1 d2")]
    [InlineData("siru", "S I R U CR CU DR", "chi2 chi3 nu eta f mu N S1")]
    [InlineData("seiru", "S E I R U CR CU DR", "chi2 chi3 nu eta f mu N S1 alpha")]
    [InlineData("seiru-delay", "S E I R U CR CU DR", "chi2 chi3 nu eta f mu N S1 delta")]
    [InlineData("siru-greece", "S I R U CR CU DR", "tau1 tau2 tau3 N1 N2 nu eta f")]
    public void Model_KeepsItsPublishedNames(string name, string states, string parameters)
    {
        var model = Reading.Clean(Catalogue.Find(name)!);

        Assert.Equal(states.Split(' '), model.DefaultOutputs);
        Assert.Equal(parameters.Split(' '), model.Parameters.Select(parameter => parameter.Name));
    }

    [Theory]
    [InlineData(0.197878, 7, 7, 82.79e6, 2.988129e-9)]
    [InlineData(0.20491, 27, 14, 60.48e6, 3.569836e-9)]
    [InlineData(0.163222, 30, 31, 66.44e6, 2.564777e-9)]
    public void Siru_TransmissionRate_MatchesTheExactChecks(
        double chi2, double daysBefore, double daysAfter, double people, double tau1)
    {
        var values = new Dictionary<string, double>
        {
            ["chi2"] = chi2,
            ["nu"] = 1 / daysBefore,
            ["eta"] = 1 / daysAfter,
            ["f"] = 0.1,
            ["S1"] = people,
        };

        // Half a unit in chi2's last printed digit.
        Assert.Equal(1, Siru(values).Quantity("tau1") / tau1, 5e-6);
    }

    [Theory]
    [InlineData("China", 2.73e-10, "2020-01-27")]
    [InlineData("South Korea", 8.82e-9, "2020-02-27")]
    [InlineData("Italy", 3.36e-9, "2020-03-10")]
    [InlineData("France", 3.41e-9, "2020-03-15")]
    [InlineData("Germany", 3.84e-9, "2020-03-13")] // The paper prints 4.76e-9, which its own formula does not give.
    [InlineData("United Kingdom", 2.75e-9, "2020-03-22")]
    public void Siru_Preset_GivesThePapersRateAndInterventionDate(string country, double tau1, string intervention)
    {
        var preset = Reading.Clean(Catalogue.Find("siru")!).FindPreset(country)!;

        Assert.InRange(Math.Round(100 * Siru(preset.Values).Quantity("tau1") / tau1), 97, 103);
        Assert.Equal(
            DateOnly.Parse(intervention, CultureInfo.InvariantCulture), preset.DayZero!.Value.AddDays((int)preset.Values["N"]));
    }

    [Fact]
    public void Find_OfAnUnknownName_IsNull() => Assert.Null(Catalogue.Find("../siru"));

    private static Model Siru(IReadOnlyDictionary<string, double> values)
    {
        var model = Reading.Clean(Catalogue.Find("siru")!);
        var set = model.Parameters.Select(p => p with { DefaultValue = values.GetValueOrDefault(p.Name, p.DefaultValue) });
        return model with { Parameters = [.. set] };
    }
}
