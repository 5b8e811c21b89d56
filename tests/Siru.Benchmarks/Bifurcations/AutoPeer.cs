using System.Globalization;
using Siru.Testing;

namespace Siru.Benchmarks.Bifurcations;

/// <summary>
/// The Morris–Lecar diagram by Debian's auto-07p: one run for the equilibria, and one for the cycles from their Hopf point. Only
/// the compiled program is timed, without its compiler or its Python front end, and with diagnostics off.
/// </summary>
internal sealed class AutoPeer : IDisposable
{
    private const string Library = "/usr/lib/auto-07p/lib";

    private const string Shared = """
        NDIM=2, NTST=20, NCOL=4, IAD=3, ILP=1, ISP=2, ISW=1, IPLT=0, NBC=0, NINT=0, NMX=2000, NPR=2000, MXBF=5, IID=0
        ITMX=8, ITNW=7, NWTN=3, JAC=1, EPSL=1e-7, EPSU=1e-7, EPSS=1e-5, DS=0.1, DSMIN=1e-6, IADS=1, NPAR=11

        """;

    private readonly TemporaryFolder _folder = new();

    /// <summary>The processor time of one diagram in milliseconds, and the rows of its labelled points.</summary>
    public async Task<(double Milliseconds, string[] Points)> RunAsync(int repeats)
    {
        var source = Path.Combine(Repository.Root, "tests", "Siru.Benchmarks", "Peers", "morris_lecar.f90");
        _folder.Write("equilibria", Shared + "IPS=1, IRS=0, ICP=[1], DSMAX=2, UZSTOP={1: 150}\n");
        _folder.Write("cycles", Shared + "IPS=2, IRS='HB1', ICP=[1, 11], DSMAX=1, THL={11: 0.0}, UZSTOP={11: 200}, s='start'\n");
        await ShellAsync($"gfortran -O2 -fopenmp '{source}' {Library}/*.o -o peer");
        var lines = await ShellAsync($$"""
            export OMP_NUM_THREADS=1 LC_ALL=C
            for _ in $(seq {{repeats}}); do
              cp equilibria fort.2; ./peer > points; mv fort.8 s.start
              cp cycles fort.2; ./peer >> points
            done
            TIMEFORMAT='%3U %3S'
            { time for _ in $(seq {{repeats}}); do cp cycles fort.2; cp cycles fort.2; cp cycles fort.2; done; } 2>&1
            times
            cat points
            """);

        // The shell's children also include the copies, whose time was taken again on its own.
        var copying = lines[0].Split(' ').Sum(Number);
        var children =
            lines[2].Split(' ').Select(time => time.TrimEnd('s').Split('m')).Sum(p => (60 * Number(p[0])) + Number(p[1]));
        return (1000 * (children - (2 * copying)) / repeats, lines[3..]);

        static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
    }

    public void Dispose() => _folder.Dispose();

    private async Task<string[]> ShellAsync(string script)
    {
        var result = await ChildProcess.RunAsync("bash", "-ec", $"cd '{_folder.Root}'\n{script}");
        return result.ExitCode == 0
            ? result.Lines
            : throw new InvalidOperationException($"AUTO failed; it needs Debian's auto-07p and gfortran.\n{result.Error}");
    }
}
