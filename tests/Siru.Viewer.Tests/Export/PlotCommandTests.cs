using System.Text;
using System.Xml.Linq;
using Siru.Documents.Controls;
using Siru.Documents.SceneFiles;
using Siru.Documents.Scenes;
using Siru.Figures.Description;
using Siru.Testing;
using SkiaSharp;

namespace Siru.Viewer.Tests.Export;

/// <summary>The real command, with no display and with a font configuration that names no font.</summary>
public sealed class PlotCommandTests(Bench bench) : IDisposable
{
    private const string Markup = "<script>alert(\"x\")</script> & ]]>";

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Plot_AsPng_HasTheSizeAndTheCurves()
    {
        var result =
            await RunAsync("plot", "siru", "--preset", "south-korea", "--size", "900x600", "--out", _folder.PathOf("a.png"));

        Assert.Equal((0, ""), (result.ExitCode, result.Error));
        using var picture = SKBitmap.Decode(_folder.PathOf("a.png"));
        Assert.Equal((900, 600), (picture.Width, picture.Height));
        Assert.True(picture.Count(Theme.Light[Ink.Series(2)]) > 500);
        Assert.True(picture.Count(Theme.Light.Text) > 200);
    }

    [Fact]
    public async Task Plot_AsSvg_KeepsAUsersLabelsAsTextAndCarriesItsFont()
    {
        await RunAsync("plot", Scene(Markup + "\u0001"), "--out", _folder.PathOf("a.svg"));

        var elements = XDocument.Load(_folder.PathOf("a.svg")).Descendants().ToLookup(element => element.Name.LocalName);
        Assert.Equal(2, elements["text"].Count(text => text.Value == Markup));
        Assert.Empty(elements["script"]);
        Assert.Contains("url(data:font/ttf;base64,", elements["style"].Single().Value);
    }

    [Fact]
    public async Task Plot_OfALectureAsPdf_WritesEachSceneWithItsFontEmbedded()
    {
        string lecture = _folder.Write("talk.json", """{ "version": 1, "scenes": ["gallery:euler", "gallery:greece"] }""");

        await RunAsync("plot", lecture, "--out", _folder.PathOf("a.pdf"));

        Assert.All(["a-01.pdf", "a-02.pdf"], name =>
            Assert.Matches("(?s)^%PDF.*/FontFile2.*%%EOF", File.ReadAllText(_folder.PathOf(name), Encoding.Latin1)));
    }

    [Fact]
    public async Task Plot_AsCsv_KeepsALabelFromBeingAFormula()
    {
        await RunAsync("plot", Scene("=SUM(1,2)"), "--every", "1", "--to", "1", "--out", _folder.PathOf("a.csv"));

        string[] expected = ["run,t,x", "\"'=SUM(1,2)\",0,-1", "\"'=SUM(1,2)\",1,-1", "x(0) = 2,0,2", "x(0) = 2,1,2"];
        Assert.Equal(expected, File.ReadAllLines(_folder.PathOf("a.csv")));
    }

    [Theory]
    [InlineData("x' = x^2\nx(0) = 1", "a.png", 3, "t = ")]
    [InlineData("x' = y", "a.png", 2, "line 1, column 6")]
    [InlineData("x' = 1\nx(0) = 0", "a.bmp", 2, "must end in .png")]
    public async Task Plot_ThatCannotSucceed_SaysWhyAndWritesWhatThereIs(string model, string file, int code, string cause)
    {
        var result = await RunAsync("plot", _folder.Write("m.siru", model), "--out", _folder.PathOf(file));

        Assert.Equal((code, code == 3), (result.ExitCode, File.Exists(_folder.PathOf(file))));
        Assert.Contains(cause, result.Error);
    }

    [Fact]
    public async Task View_OfAnOdeFileWithNoDisplay_WritesTheFigureInsteadAndSaysSo()
    {
        string model = _folder.Write("decay.ode", "x'=-a*x\npar a=1\ninit x=1\ndone\n");

        var result = await RunAsync("view", model, "--screenshot", _folder.PathOf("a.png"));

        Assert.Equal(0, result.ExitCode);
        Assert.Matches("no display.*a.png instead", result.Error);
        Assert.Equal(1280, SKBitmap.DecodeBounds(_folder.PathOf("a.png")).Width);
    }

    private string Scene(string label)
    {
        var scene = Bench.Typed("x' = 0\nx(0) = -1") with
        {
            Title = label,
            Label = label,
            Comparisons = [new() { Values = ModelScene.NoValues.Add("x", 2) }],
        };
        SceneFile.Save(Lecture.Of(scene), _folder.PathOf("scene.json"));
        return _folder.PathOf("scene.json");
    }

    private async Task<ProcessResult> RunAsync(params string[] arguments)
    {
        var environment = new Dictionary<string, string?>
        {
            ["DISPLAY"] = null,
            ["FONTCONFIG_FILE"] = _folder.Write("fonts.conf", $"<fontconfig><cachedir>{_folder.Root}</cachedir></fontconfig>"),
        };
        using var child = SiruCommand.Start([.. arguments, "--server", bench.Client.Address.ToString()], environment);
        return await child.FinishAsync();
    }
}

internal static class Pictures
{
    /// <summary>How many pixels have a colour, or very nearly.</summary>
    public static int Count(this SKBitmap picture, Rgba colour) => picture.Pixels.Count(pixel =>
        Math.Abs(pixel.Red - colour.R) + Math.Abs(pixel.Green - colour.G) + Math.Abs(pixel.Blue - colour.B) < 12);
}
