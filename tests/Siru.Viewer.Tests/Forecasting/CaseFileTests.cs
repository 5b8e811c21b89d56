using Siru.Documents.Controls;
using Siru.Documents.Forecasting;
using Siru.Documents.SceneFiles;
using Siru.Documents.Scenes;
using Siru.Documents.Sessions;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;
using Siru.Testing;
using static Siru.Viewer.Tests.Forecasting.Outbreak;

namespace Siru.Viewer.Tests.Forecasting;

public sealed class CaseFileTests(Bench bench) : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public Task File_OfSeveralRegions_AsksForOneAndThenForItsOwnPopulation() => With(Table("Avon", "Borland"), async workspace =>
    {
        Assert.EndsWith("Choose the region at the left.", workspace.Describe().Message, StringComparison.Ordinal);
        Assert.DoesNotContain("--", workspace.Describe().Message, StringComparison.Ordinal);

        await ChooseAsync(workspace, "Region", "Borland");
        Assert.Equal(Count(44, 20_000), workspace.PlotAt(0).Mark<Points>("reported").Y.Span[^1]);
        Assert.Contains("population", workspace.Report.Refusal!.Message, StringComparison.Ordinal);

        Assert.False(workspace.Setting<Entry>("Population").Enter("1,5M"));
        Assert.True(workspace.Setting<Entry>("Population").Enter("1.5M"));
        await workspace.Settled();
        Assert.Equal(1.5e6, workspace.Runs[0].Outlook!.Result.Best.Parameters["S1"]);

        await ChooseAsync(workspace, "Region", "Avon");
        Assert.Null(workspace.Population);
        Assert.Null(workspace.Runs[0].Outlook);
    });

    [Theory]
    [InlineData("date,cases\n01/02/2020,1\n01/03/2020,5\n01/04/2020,9\n", "Date format", "mdy", 9)]
    [InlineData("date,north,south,west\n2020-03-01,1,1,1\n2020-03-02,4,2,3\n2020-03-03,9,7,3\n", "Column", "south", 7)]
    public Task File_ThatNeedsAChoice_OffersItAndIsThenRead(string text, string control, string choice, double last) =>
        With(text, async workspace =>
        {
            Assert.Contains(control, workspace.Describe().Message, StringComparison.OrdinalIgnoreCase);

            await ChooseAsync(workspace, control, choice);
            if (workspace.File.Problem?.Flag == "--daily")
            {
                await ChooseAsync(workspace, "Kind of count", "cumulative");
            }

            Assert.Equal(last, workspace.Cases!.Cumulative.Last);
        });

    [Fact]
    public Task File_ThatIsNoTable_SaysWhyAndOffersAnother() => With("Dear all,\nsee you on Monday.\n", async workspace =>
    {
        Assert.Contains("no rows of data", workspace.Describe().Message, StringComparison.Ordinal);

        workspace.Setting<FileButton>("Open a case file…").Open(_folder.Write("good.csv", Table("Avon")));
        await workspace.Settled();
        Assert.Equal(45, workspace.Cases!.Counts.Count);
    });

    [Fact]
    public Task Choice_ThatFails_HidesTheEarlierCountsButKeepsThemInTheScene() =>
        With(Table("Avon", "Borland"), async workspace =>
    {
        await ChooseAsync(workspace, "Region", "Avon");
        workspace.Setting<Entry>("Region").Enter("Borlnd");
        await workspace.Settled();

        Assert.Contains("Did you mean \"Borland\"?", workspace.Describe().Message, StringComparison.Ordinal);
        Assert.Equal(("Avon", 45), (workspace.Scene.Data.Region, workspace.Scene.Data.Count));
    });

    [Fact]
    public Task Scene_SavedAndItsCaseFileDeleted_ReopensWithTheSameForecast()
    {
        var lines = Table("Avon").Split('\n').Where(line => !line.StartsWith("2020-03-20", StringComparison.Ordinal));
        return With(string.Join('\n', lines), async workspace =>
        {
            workspace.Update(scene => scene with { Population = 1e6, Shift = -3, Forecast = new() { Until = new(2020, 4, 5) } });
            await workspace.Settled();
            string path = _folder.PathOf("mine.scene.json");
            SceneFile.Save(Lecture.Of(workspace.Scene), path);
            workspace.File.Dispose();
            File.Delete(_folder.PathOf("cases.csv"));

            using var reopened = (ForecastWorkspace)SceneFile.Open(path).Slides[0].Scene.Open(bench.Client);
            await reopened.FinishAsync(Bench.Cancellation);
            Assert.Equal(workspace.Runs[0].Outlook!.Result, reopened.Runs[0].Outlook!.Result);
            Assert.Equal(workspace.Describe().Highlights, reopened.Describe().Highlights);
            Assert.Null(reopened.Cases!.Cumulative.At(Day(3, 20)));
            Assert.DoesNotContain(_folder.Root, await File.ReadAllTextAsync(path, Bench.Cancellation), StringComparison.Ordinal);
        });
    }

    [Fact]
    public Task File_FromJohnsHopkins_GivesACountryFromOneList()
    {
        string? path = Repository.PublicData("jhu_confirmed_global.csv");
        Assert.SkipWhen(path is null, "The publishers' files are not here.");
        return bench.WithAsync<ForecastWorkspace>(SceneFile.Open(path).Slides[0].Scene, async workspace =>
        {
            await ChooseAsync(workspace, "Region", "Korea, South");
            Assert.Equal(7513, workspace.Cases!.Cumulative.At(Day(3, 10)));
        });
    }

    private static Task ChooseAsync(Workspace workspace, string picker, params string[] path)
    {
        workspace.Setting<Picker>(picker).Choices().Choose(path);
        return workspace.Settled();
    }

    private Task With(string table, Func<ForecastWorkspace, Task> test) =>
        bench.WithAsync(SceneFile.Open(_folder.Write("cases.csv", table)).Slides[0].Scene, test);
}
