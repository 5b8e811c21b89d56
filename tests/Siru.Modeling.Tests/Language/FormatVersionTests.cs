using Siru.Testing;

namespace Siru.Modeling.Tests.Language;

/// <summary>A file saved with a release opens whole in every later one.</summary>
public sealed class FormatVersionTests
{
    private static readonly Model VersionOne = Reading.Clean(
        File.ReadAllText(Path.Combine(Repository.Root, "tests", "Siru.Modeling.Tests", "Language", "version-1.siru")));

    [Fact]
    public void VersionOneFile_Read_KeepsItsEquations()
    {
        Assert.Equal(["S", "I", "x", "x'", "y"], VersionOne.StateNames());
        Assert.Equal([-3.6, 1.1, 4, -8, -0.75], VersionOne.Rates().Select(rate => Math.Round(rate, 12)));
        Assert.Equal([0.5, 2, 100], VersionOne.Parameters.Select(parameter => parameter.DefaultValue));
        Assert.Equal(0.5 / 3, VersionOne.Quantity("rate", time: 30));
        Assert.Equal([1], VersionOne.Infected);

        var fired = Assert.Single(VersionOne.Events);
        Assert.Equal((true, 5), (fired.Stops, VersionOne.ValueOf(Assert.Single(fired.Assignments).Value)));
    }

    [Fact]
    public void VersionOneFile_Read_KeepsItsSettings()
    {
        Assert.Equal(("Version one", new DateOnly(2020, 2, 23)), (VersionOne.Title, VersionOne.DayZero));
        Assert.Equal((0, 80, 0.5), (VersionOne.StartTime, VersionOne.EndTime, VersionOne.SampleInterval));
        Assert.Equal(("contact rate", new Interval(0, 2)), (VersionOne.Parameters[0].Label, VersionOne.Parameters[0].Range));
        Assert.Equal(["I", "rate"], VersionOne.DefaultOutputs);

        var preset = VersionOne.FindPreset("slow-start")!;
        Assert.Equal([0.1, 1], preset.Values.Values.Order());
        Assert.Equal(200, preset.EndTime);

        Assert.Equal([PanelKind.TimeCurves, PanelKind.PhasePlane, PanelKind.Portrait], VersionOne.Panels.Select(p => p.Kind));
        Assert.Equal("The infected", VersionOne.Panels[0].Title);
        Assert.Contains(new PanelAxis(new Interval(1, 100), Logarithmic: true), VersionOne.Panels[0].Axes);
    }
}
