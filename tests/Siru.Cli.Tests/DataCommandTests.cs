using Siru.Testing;

namespace Siru.Cli.Tests;

public sealed class DataCommandTests
{
    [Fact]
    public async Task Data_StandardInput_WritesTheSeriesAndSaysWhatItChose()
    {
        using var siru = SiruCommand.Start(["data", "-", "--region", "b", "--adjust", "2020-03-14=-1"]);
        await siru.Process.StandardInput.WriteAsync("Land;Datum;neu\nA;13.03.2020;9\nB;14.03.2020;3\nB;13.03.2020;1\n");

        var result = await siru.FinishAsync();

        Assert.Equal("date,cumulative,daily\n2020-03-13,1,1\n2020-03-14,3,2\n", result.Output);
        Assert.Contains("column \"neu\" for \"B\" as daily counts", result.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Data_UnknownSample_ListsThemWithExitCode2()
    {
        var result = await SiruCommand.RunAsync("data", "sample:atlantis");

        Assert.Equal((2, ""), (result.ExitCode, result.Output));
        Assert.Contains("sample:italy", result.Error, StringComparison.Ordinal);
    }
}
