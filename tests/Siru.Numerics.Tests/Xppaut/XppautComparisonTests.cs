using Siru.Modeling;
using Siru.Numerics.Tests.Solver;

namespace Siru.Numerics.Tests.Xppaut;

/// <summary>
/// Compares runs with xppaut's. Its examples are under the GPL, so they are read from where Debian installs them.
/// </summary>
public sealed class XppautComparisonTests(ITestOutputHelper output)
{
    private const string Examples = "/usr/share/doc/xppaut";

    // Short, since many of the examples are chaotic; but never fewer than 20 of the file's own output steps, or more than 100.
    private const double Span = 5;

    // Of a column's largest size over the run.
    private const double Tolerance = 1e-4;

    private const string RejectedByBoth = "xppaut rejects it too";

    [Fact]
    public async Task DebiansExamples_AgreeOrAreRefusedByName()
    {
        Assert.SkipUnless(
            Directory.Exists(Path.Combine(Examples, "examples")), "Debian's xppaut and its examples are not installed.");
        var (agreeing, refused, differing) = (0, 0, new SortedDictionary<string, string>(StringComparer.Ordinal));

        foreach (var path in Directory.GetFiles(Examples, "*.ode", SearchOption.AllDirectories))
        {
            var text = await File.ReadAllTextAsync(path, TestContext.Current.CancellationToken);
            var read = ModelReader.Read(text, ModelFormat.Xppaut);
            if (read.Diagnostics.Any(found => found.Message.StartsWith("Siru does not solve", StringComparison.Ordinal)))
            {
                refused++;
            }
            else if (await DifferenceAsync(text, read) is { } difference)
            {
                differing[Path.GetRelativePath(Examples, path)] = difference;
            }
            else
            {
                agreeing++;
            }
        }

        output.WriteLine($"{agreeing} agree, {refused} are refused by name, and {differing.Count} differ:");
        differing.ToList().ForEach(file => output.WriteLine($"{file.Key}: {file.Value}"));
        Assert.Empty(differing.Where(file => file.Value != RejectedByBoth).ToList());
        Assert.InRange(agreeing, 0.9 * (agreeing + differing.Count), double.MaxValue);
    }

    [Theory]
    [InlineData("par k=1\nx'=k\ny'=x\nglobal 1 x-.777 {k=-2*k;x=x-.1;y=y+x}\nglobal -1 x+.333 {k=1}\naux kk=k")]
    [InlineData("par a=2\nf(v)=1/(1+v^2)\nv'=-m*v\nm'=f(v)-m\ninit v=3\nglobal 0 t {v=a+1;m=f(v)*a}")]
    [InlineData("x'=-delay(x,1)+delay(y,.5+.25*sin(t))\ny'=-y\ny(0)=2+t\n@ delay=2")]
    [InlineData("x'=2^3^2/64-x\ny'=x*y/(x+y)\naux c=2*x<.9")]
    [InlineData("x[1..3]'=[j]-x[j]*heav(t-1.013)\nx[1..3](0)=[j]^2\n@ t0=.5")]
    [InlineData("par a=2\ntable w % 7 1 4 a*sin(t)\ntable v % 201 1 3 t^3/a\nx'=w(t)\ny'=v(x)-y\naux z=w(y)")]
    [InlineData("x'=x/2+y+t\ny(t+1)=x-delay(y,2)\ny(0)=3\naux z=x*t\n@ t0=2,total=10,nout=3,delay=4")]
    public async Task Idiom_ThatTheExamplesLack_Agrees(string text)
    {
        Assert.SkipUnless(File.Exists("/usr/bin/xppaut"), "xppaut is not installed.");

        Assert.Null(await DifferenceAsync(text, ModelReader.Read(text, ModelFormat.Xppaut)));
    }

    /// <summary>How our run differs from xppaut's, or null if it does not.</summary>
    private static async Task<string?> DifferenceAsync(string text, ReadResult read)
    {
        if (read.Model is not { SampleInterval: { } every } model)
        {
            var isRejectedToo = await XppautRun.RowsAsync(text, 0, 0.05, 1, fixedStep: true) is [];
            return isRejectedToo ? RejectedByBoth : read.Diagnostics.First(found => found.Severity == Severity.Error).ToString();
        }

        var rows = (int)Math.Min(Math.Clamp(Span / every, 20, 100), (model.EndTime - model.StartTime) / every);
        var needsFixedStep = model.Events.Count > 0 || text.Contains("delay(", StringComparison.Ordinal)
            || text.Contains("global 0", StringComparison.Ordinal);
        var theirs = await XppautRun.RowsAsync(text, model.StartTime, every, rows, needsFixedStep, model.IsMap);
        var compiled = new CompiledModel(model);
        var options = model.IsMap ? new() : new SolverOptions { RelativeTolerance = 1e-9, AbsoluteTolerance = 1e-11 };
        var settings = Trajectory.Settings(compiled, model.StartTime + (rows * every), options) with { Start = model.StartTime };
        var ours = Trajectory.Of(compiled, settings, every);
        if (ours.Rows.Count != theirs.Count || ours.Columns.Count != theirs[0].Length)
        {
            return $"{ours.Rows.Count} rows against {theirs.Count}, or other columns. {ours.Summary.Message}";
        }

        for (var column = 0; column < ours.Columns.Count; column++)
        {
            var size = ours.Rows.Max(row => Math.Abs(row[column]));
            var gap = ours.Rows.Zip(theirs, (a, b) => Math.Abs(a[column] - b[column])).Aggregate(Math.Max);
            if (!(gap <= (Tolerance * size) + 1e-8))
            {
                return $"{ours.Columns[column]} is off by {gap / size:g2} of its size";
            }
        }

        return null;
    }
}
