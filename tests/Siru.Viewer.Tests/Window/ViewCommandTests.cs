using System.Buffers.Binary;
using System.Diagnostics;
using Siru.Documents.Controls;
using Siru.Documents.SceneFiles;
using Siru.Documents.Sessions;
using Siru.Figures.Description;
using Siru.Testing;
using Siru.Viewer.Tests.Export;
using SkiaSharp;

namespace Siru.Viewer.Tests.Window;

/// <summary>The real command, seen from outside through the pixels of its display.</summary>
public sealed class ViewCommandTests(Bench bench) : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    private string[] Server => ["--server", bench.Client.Address.ToString()];

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task View_OfAnEndlessRun_GrowsWhileTheStreamIsOpenAndEndsOnSigterm()
    {
        string scene = _folder.Write("wave.json", """
            { "version": 1, "model": { "text": "R' = cos(t)\nR(0) = 0\ntime 0 to 200" }, "to": "Infinity", "seconds": 120 }
            """);
        using var display = await VirtualDisplay.StartAsync("-fbdir", _folder.Root);
        using var siru = SiruCommand.Start(["view", scene, .. Server], display.Environment);

        int some = await WaitForPixelsAsync(siru, Ink.Series(2), 400);
        await WaitForPixelsAsync(siru, Ink.Series(2), some + 1000);
        await siru.SignalAsync("TERM");

        Assert.Equal(new ProcessResult(0, "", ""), await siru.FinishAsync());
    }

    [Fact]
    public async Task Siru_Alone_DrawsTheEpidemicFromItsOwnServerAndEndsOnCtrlC()
    {
        using var display = await VirtualDisplay.StartAsync("-fbdir", _folder.Root);
        using var siru = SiruCommand.Start([], display.Environment);

        await WaitForPixelsAsync(siru, Ink.Series(1), 900);
        await siru.SignalAsync("INT");

        Assert.Equal(new ProcessResult(0, "", ""), await siru.FinishAsync());
    }

    [Fact]
    public async Task View_KilledWithUnsavedWork_OffersItAtTheNextStartInTheThemeLastUsed()
    {
        using var display = await VirtualDisplay.StartAsync();
        string path = _folder.Write("talk.json", """{ "version": 1, "model": { "name": "sir" }, "time": 0 }""");
        var unsaved = Directory.CreateDirectory(Path.Combine(display.DataHome, "siru", "unsaved"));
        using (SiruCommand.Start(["view", path, .. Server], display.Environment))
        {
            await PressAsync(display, "^talk.json", "t", "ctrl+d");
            await Bench.UntilAsync(() => unsaved.GetFiles("*.json").Length == 1);
        }

        using var siru = SiruCommand.Start(["view", "lorenz", "--time", "0", .. Server], display.Environment);
        await PressAsync(display, "^lorenz", "Return");
        await PressAsync(display, ". talk.json", "t", "ctrl+q", "Return");

        Assert.Equal(new ProcessResult(0, "", ""), await siru.FinishAsync());
        Assert.Equal(2, SceneFile.Open(path).Slides.Count);
        Assert.Empty(unsaved.GetFiles());
        Assert.Equal(Theme.Dark, new Preferences(unsaved.Parent!.FullName).Theme);
    }

    [Fact]
    public async Task Dialog_OfTheDesktop_HasATitleOfItsOwn()
    {
        using var display = await VirtualDisplay.StartAsync();
        using var siru = SiruCommand.Start(["view", "sir", "--time", "0", .. Server], display.Environment);

        await PressAsync(display, "^sir ", "ctrl+s");

        Assert.Equal(0, (await display.RunAsync("xdotool", "search", "--sync", "--name", "^Save the lecture")).ExitCode);
    }

    [Theory]
    [InlineData(null)]
    [InlineData("2.1")]
    public async Task Screenshot_WithDesktopOpenGlOrOnlyEs_HasTheControlsAndTheFinishedRun(string? desktopVersion)
    {
        using var display = await VirtualDisplay.StartAsync();

        // With desktop OpenGL held below 3, Avalonia turns to OpenGL ES, as it does on Windows.
        var environment = display.Environment;
        environment["MESA_GL_VERSION_OVERRIDE"] = desktopVersion;
        using var siru =
            SiruCommand.Start(["view", "--size", "1000x600", "--screenshot", _folder.PathOf("a.png"), .. Server], environment);

        Assert.Equal(new ProcessResult(0, "", ""), await siru.FinishAsync());
        using var picture = SKBitmap.Decode(_folder.PathOf("a.png"));
        Assert.Equal((1000, 600), (picture.Width, picture.Height));
        Assert.True(picture.Count(Theme.Dark[Ink.Series(1)]) > 900);
        Assert.True(picture.Count(Theme.Dark[Ink.Series(0)]) > 2000);
    }

    [Fact]
    public async Task View_OnADisplayWithoutOpenGl_WritesTheFigureInsteadAndSaysSo()
    {
        using var display = await VirtualDisplay.StartAsync("-extension", "GLX");

        var result =
            await display.RunAsync("env", ["-C", _folder.Root, "dotnet", SiruCommand.Assembly, "view", "sir", .. Server]);

        Assert.Equal(0, result.ExitCode);
        Assert.Matches("no OpenGL.*sir.png instead", result.Error);
        Assert.True(File.Exists(_folder.PathOf("sir.png")));
    }

    [Fact]
    public async Task View_WithAnUnknownName_ClosesAndNamesTheFlag()
    {
        using var display = await VirtualDisplay.StartAsync();

        var result = await display.RunAsync("dotnet", [SiruCommand.Assembly, "view", "sir", "--set", "betta=1", .. Server]);

        Assert.Equal(2, result.ExitCode);
        Assert.Matches("--set.*betta", result.Error);
    }

    [Fact]
    public async Task Run_WhichDrawsNothing_LoadsNoGraphics()
    {
        using var siru = SiruCommand.Start(["run", "lorenz", "--to", "inf", .. Server]);
        await siru.ReadLineAsync();

        string loaded = await File.ReadAllTextAsync($"/proc/{siru.Process.Id}/maps", Bench.Cancellation);

        Assert.Contains("Siru.Client.dll", loaded);
        Assert.DoesNotMatch("Avalonia|Skia", loaded);
    }

    /// <summary>Waits for a window with a title, and presses keys in it.</summary>
    private static async Task PressAsync(VirtualDisplay display, string title, params string[] keys)
    {
        var found = await display.RunAsync("xdotool", "search", "--sync", "--onlyvisible", "--name", title);
        var pressed = await display.RunAsync("xdotool", ["windowfocus", "--sync", found.Lines[0], "key", .. keys]);
        Assert.True(pressed.ExitCode == 0, pressed.Error);
    }

    /// <summary>Watches the display's memory, an XWD image, until enough pixels have a colour.</summary>
    private async Task<int> WaitForPixelsAsync(ChildProcess siru, Ink ink, int least)
    {
        var (colour, clock) = (Theme.Dark[ink], Stopwatch.StartNew());
        while (true)
        {
            byte[] image = await File.ReadAllBytesAsync(_folder.PathOf("Xvfb_screen0"), Bench.Cancellation);
            int width = BinaryPrimitives.ReadInt32BigEndian(image.AsSpan(16));
            int height = BinaryPrimitives.ReadInt32BigEndian(image.AsSpan(20));
            int count = image.AsSpan(image.Length - 4 * width * height).Count([colour.B, colour.G, colour.R]);
            if (count >= least)
            {
                return count;
            }

            Assert.True(
                clock.Elapsed < ChildProcess.Patience && !siru.Process.HasExited, $"{count} of {least} pixels. {siru.Error}");
            await Task.Delay(200, Bench.Cancellation);
        }
    }
}
