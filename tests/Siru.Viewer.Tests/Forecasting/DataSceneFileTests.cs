using System.Text.Json.Nodes;
using Siru.Documents.Controls;
using Siru.Documents.Exploring;
using Siru.Documents.Forecasting;
using Siru.Documents.SceneFiles;
using Siru.Documents.Scenes;
using Siru.Testing;
using static Siru.Viewer.Tests.Forecasting.Outbreak;

namespace Siru.Viewer.Tests.Forecasting;

/// <summary>The keys of scenes with data. The fixture stands for users' files, so it is added to and never changed.</summary>
public sealed class DataSceneFileTests(Bench bench)
{
    private static readonly string Fixture =
        Path.Combine(Repository.Root, "tests", "Siru.Viewer.Tests", "Forecasting", "version-1-data.scene.json");

    [Fact]
    public void Fixture_OpenedAndSaved_KeepsEveryKeyAndValue()
    {
        using var folder = new TemporaryFolder();
        SceneFile.Save(SceneFile.Open(Fixture), folder.PathOf("again.json"));

        string saved = File.ReadAllText(folder.PathOf("again.json"));
        Assert.True(JsonNode.DeepEquals(JsonNode.Parse(File.ReadAllText(Fixture)), JsonNode.Parse(saved)), saved);
    }

    [Fact]
    public Task Fixture_OfAForecast_MeansWhatItDid() => bench.WithAsync<ForecastWorkspace>(SceneAt(0), workspace =>
    {
        Assert.Null(workspace.Report.Refusal);
        var results = workspace.Runs.Select(run => run.Outlook!.Result).ToList();

        Assert.Equal(
            [("seiru", "2020-04-06", 10, 0.5, 2), ("siru", "2020-04-06", 10, 0.5, 2), ("siru", "2020-04-12", 28, 0.25, 1)],
            results.Select(each => (each.Model, each.LastDate, each.Forecast.Count, each.Best.F, each.Best.Interventions.Count)));
        Assert.Equal((1e6, 9399), (results[0].Best.Parameters["S1"], results[0].LastCumulative));
        Assert.Equal(new(Day(3, 1), Day(5, 1)), workspace.Days);
        Assert.Equal("2 days earlier", workspace.WhatIf!.Value.Question.Label);
        return Task.CompletedTask;
    });

    [Fact]
    public Task Fixture_OfDataOverAModel_MeansWhatItDid() => bench.WithAsync<ModelWorkspace>(SceneAt(1), workspace =>
    {
        var data = Assert.Single(workspace.Overlay.Series).Data;

        Assert.Equal([0, 1, 3, 4], data.X.ToArray());
        Assert.Equal([3, 7, 26, 52], data.Y.ToArray());
        Assert.Equal(3, workspace.Overlay.Placement!.Until);
        return Task.CompletedTask;
    });

    [Theory]
    [InlineData("""{ "sample": "atlantis" }""", "no sample \"atlantis\"")]
    [InlineData("""{ "columns": { "cumulative": [1, 2] } }""", "\"start\" date")]
    [InlineData("""{ "start": "2020-03-01", "columns": { "cumulative": [] } }""", "counts in a column")]
    [InlineData("""{ "start": "2020-03-01", "columns": { "cumulative": null } }""", "equally long")]
    [InlineData("""{ "start": "2020-03-01", "times": [0], "columns": { "cumulative": [1, 2] } }""", "equally long")]
    [InlineData("""{ "start": "2020-03-01", "times": [2, 1], "columns": { "cumulative": [1, 2] } }""", "must rise")]
    [InlineData("""{ "start": "2020-03-01", "times": [0, 1e9], "columns": { "cumulative": [1, 2] } }""", "beyond the calendar")]
    [InlineData("""{ "sample": "italy" }, "forecast": { "f": [0.9, 0.1] }""", "forecast.f: this is a number")]
    [InlineData("""{ "sample": "italy" }, "forecast": { "t1": "10/03/2020" }""", "forecast.t1: this is a date")]
    [InlineData("""{ "sample": "italy" }, "forecast": { "t1": 5 }""", "forecast.t1: ")]
    [InlineData("""{ "sample": "italy" }, "shift": "NaN" """, "\"shift\"")]
    public void Scene_WithAFault_IsRefusedWithItsCause(string data, string cause)
    {
        string text = $$"""{ "version": 1, "kind": "forecast", "data": {{data}} }""";

        Assert.Contains(
            cause, Assert.Throws<SceneException>(() => SceneFile.Parse(text, "a.json")).Message, StringComparison.Ordinal);
    }

    private static Scene SceneAt(int index) => SceneFile.Open(Fixture).Slides[index].Scene;
}
