using Siru.Testing;
using SkiaSharp;

namespace Siru.Viewer.Tests.Export;

public sealed class LectureExportTests(Bench bench) : IDisposable
{
    private const string Line = """ "model": { "text": "R' = 1\nR(0) = 0\nplot R" }, "seconds": 1 """;

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Plot_OfALectureToOneFile_WritesAPageForEachScene()
    {
        var result = await PlotAsync($$""" "scenes": [{ {{Line}} }, "gallery:sir", { {{Line}} }] """, "a.pdf", "--one-file");

        Assert.Equal(new ProcessResult(0, "", ""), result);
        Assert.Contains("/Count 3", File.ReadAllText(Assert.Single(Directory.GetFiles(_folder.Root, "*.pdf"))));
    }

    [Theory]
    [InlineData("a.mp4", 60)]
    [InlineData("a.gif", 40)]
    public async Task Plot_AsAVideo_PlaysTheRunAndHoldsItsEnd(string name, int count)
    {
        Assert.Equal(new ProcessResult(0, "", ""), await PlotAsync(Line, name, "--size", "481x321"));

        await ChildProcess.RunAsync("ffmpeg", "-i", _folder.PathOf(name), _folder.PathOf("frame-%03d.png"));
        int[] drawn = [.. Directory.GetFiles(_folder.Root, "frame-*").Order().Select(GreenPixels)];
        Assert.Equal(count, drawn.Length);
        Assert.True(drawn[0] < drawn[count / 4] && drawn[count / 4] < drawn[^1], string.Join(' ', drawn));

        static int GreenPixels(string path)
        {
            using var frame = SKBitmap.Decode(path);
            return frame.Pixels.Count(pixel => pixel.Green > pixel.Red + 60);
        }
    }

    [Fact]
    public async Task Plot_AsAVideoWithoutFfmpeg_SaysWhatIsMissing()
    {
        using var siru = SiruCommand.Start(
            ["plot", "sir", "--out", _folder.PathOf("a.mp4")], new Dictionary<string, string?> { ["PATH"] = _folder.Root });

        var result = await siru.FinishAsync();

        Assert.Equal(2, result.ExitCode);
        Assert.Contains("needs ffmpeg", result.Error);
    }

    [Theory]
    [InlineData("talk.json: line 2: solver.step: ")]
    [InlineData("error: --step: ", "--method", "rk4", "--step", "-2")]
    public async Task Plot_WithANumberThatTheServerRefuses_NamesWhereItWasGiven(string place, params string[] flags)
    {
        var result = await PlotAsync($$"""{{Line}},{{'\n'}}"solver": { "method": "rk4", "step": -1 }""", "a.png", flags);

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(place, result.Error);
    }

    private Task<ProcessResult> PlotAsync(string members, string name, params string[] flags) => SiruCommand.RunAsync(
    [
        "plot", _folder.Write("talk.json", $$"""{ "version": 1, {{members}} }"""), "--out", _folder.PathOf(name),
        "--server", bench.Client.Address.ToString(), .. flags,
    ]);
}
