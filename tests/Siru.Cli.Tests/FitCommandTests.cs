using System.Text.Json.Nodes;
using Siru.Testing;

namespace Siru.Cli.Tests;

public sealed class FitCommandTests
{
    [Fact]
    public async Task Fit_DelaySirOnChina_BeatsTheTextbookAndReportsItsReproductionNumbers()
    {
        var json = await FitAsync(
            "sir-delay",
            PublicData("kaggle_covid_19_data.csv"),
            "--until 2020-03-15 --observe 83000*I=Confirmed-Deaths-Recovered --report R=beta/gamma*mean(S)*mean(ratio) "
                + "--free beta=1.5:2.3 --free gamma=0.03:0.08 --free d1=7:14 --free d2=0:7",
            "--region",
            "Mainland China");

        var (beta, gamma) = ((double)json["parameters"]!["beta"]!, (double)json["parameters"]!["gamma"]!);
        Assert.InRange((double)json["rmse"]! / 83000, 0.038, 0.0395);
        Assert.Equal(["beta"], json["on_bound"]!.AsArray().Select(name => (string)name!));
        Assert.Equal(beta / gamma * (82408 + 547) / 83000, (double)json["r0"]!, 1e-9);
        Assert.Equal(9.02, (double)json["reports"]!["R"]!, 0.02);
    }

    // The optima of these two are those that SciPy finds over solve_ivp.
    [Fact]
    public async Task Fit_SchoolInfluenza_ReachesTheOptimum()
    {
        var json = await FitAsync(
            "sir", PublicData("influenza_england_1978_school.csv"),
            "--observe I=in_bed --set S=762 --free beta=0:5 --free gamma=0:2");

        Assert.Equal(18.0515, (double)json["rmse"]!, 1e-3);
        Assert.Equal(1.9685, (double)json["parameters"]!["beta"]!, 1e-3);
    }

    [Fact]
    public async Task Fit_LynxAndHare_ReachesTheOptimumFromWideBounds()
    {
        var json = await FitAsync(
            "lotka-volterra",
            PublicData("hudson_bay_lynx_hare.csv"),
            "--observe x=Hare --observe y=Lynx --free k1=0:3 k2=0:0.2 k3=0:0.2 k4=0:3 x=1:100 y(0)=1:100");

        Assert.Equal(3.7631, (double)json["rmse"]!, 1e-3);
        Assert.Equal(0.4812, (double)json["parameters"]!["k1"]!, 1e-3);
    }

    [Fact]
    public async Task Fit_LynxAndHareInBoundsThatHoldAFasterCycle_GivesTheSlowOneAndTellsOfTheOther()
    {
        var json = await FitAsync(
            "lotka-volterra",
            PublicData("hudson_bay_lynx_hare.csv"),
            "--observe x=Hare --observe y=Lynx --free k1=0:10 k2=0:1 k3=0:1 k4=0:20 x=1:100 y=1:100");

        Assert.Equal(0.4812, (double)json["parameters"]!["k1"]!, 1e-3);
        Assert.Contains("k1 = 5.488", (string?)Assert.Single(json["warnings"]!.AsArray()));
    }

    [Fact]
    public async Task Fit_LynxAndHareWhereEverySearchEndsInAFastCycle_FindsABetterSlowerOne()
    {
        using var folder = new TemporaryFolder();
        var json = await FitAsync(
            folder.Write("m.siru", "param k1=1,k2=1,k3=1,k4=1\nx'=k1 x-k2 x y\ny'=k3 x y-k4 y\nx(0)=30;y(0)=4"),
            PublicData("hudson_bay_lynx_hare.csv"),
            "--observe x=Hare --observe y=Lynx --free k1=0:20 k2=0:2 k3=0:2 k4=0:20 x=1:100 y=1:100 --seed 3");

        Assert.Equal(3.76306, (double)json["rmse"]!, 1e-5);
    }

    [Fact]
    public async Task Fit_WithANarrowBasinOnABound_FindsIt()
    {
        using var folder = new TemporaryFolder();
        var model = folder.Write(
            "lagged.siru",
            "param beta = 1\nparam d = 5\nparam N = 9000\nS -> I: beta S I(t - d)/N\nI -> R: 0.05 I(t - 5)\n"
                + "S(0) = N - 155\nI(0) = 155\nR(0) = 0");
        const string Flags = "--from 2020-02-21 --observe I+R=cumulative --free beta=0:3 --free N=8000:12000";

        var free = await FitAsync(model, "sample:south-korea", Flags + " --free d=0:14");
        var held = await FitAsync(model, "sample:south-korea", Flags + " --set d=0");

        Assert.InRange((double)free["rmse"]!, 0, (double)held["rmse"]! * 1.0001);
    }

    [Fact]
    public async Task Fit_TheOutputOfRun_RecoversItsParameters()
    {
        using var folder = new TemporaryFolder();
        var run = await SiruCommand.RunAsync(
            "run", "sir", "--set", "beta=0.37", "--set", "gamma=0.081", "--to", "60", "--every", "1.5");

        var json = await FitAsync("sir", folder.Write("run.csv", run.Output), "--observe I+R=I+R --free beta --free gamma");

        Assert.Equal(0.37, (double)json["parameters"]!["beta"]!, 1e-4);
        Assert.Equal(0.081, (double)json["parameters"]!["gamma"]!, 1e-4);
    }

    private static string PublicData(string name)
    {
        var path = Repository.PublicData(name);
        Assert.SkipWhen(path is null, "The public data are absent.");
        return path;
    }

    private static async Task<JsonNode> FitAsync(string model, string data, string flags, params string[] more)
    {
        var result = await SiruCommand.RunAsync(["fit", model, data, "--json", .. flags.Split(' '), .. more]);
        Assert.True(result.ExitCode == 0, result.Error);
        return JsonNode.Parse(result.Output)!;
    }
}
