using System.Globalization;
using Siru.Modeling;
using Siru.Numerics.Bifurcations;
using Siru.Numerics.Tests.Analysis;

namespace Siru.Numerics.Tests.Bifurcations;

/// <summary>A whole diagram, from a model and ranges that are written as on the command line.</summary>
internal sealed class Diagram
{
    public Diagram(string source, string ranges, bool withCycles = true)
    {
        var setting = Settings.Of(source);
        var model = setting.Compiled.Model;
        var varied = ranges.Split(' ').Select(range => range.Split('=', ':'))
            .Select(part => new VariedInput(model.FindInput(part[0])!.Value, new(Number(part[1]), Number(part[2]))));
        var parts = new BifurcationDiagram(setting, [.. varied], new Interval?[model.States.Count], Settings.Cancellation)
            .Trace(withCycles).OfType<DiagramPart>().ToList();
        Branches = [.. parts.Select(part => part.Branch).OfType<DiagramBranch>()];
        Notes = [.. parts.Select(part => part.Note).OfType<string>()];
    }

    public List<DiagramBranch> Branches { get; }

    public List<string> Notes { get; }

    public List<Bifurcation> Points =>
        [.. Branches.SelectMany(branch => branch.Bifurcations).OrderBy(each => each.Point.Values[0])];

    public List<DiagramBranch> Cycles => Branches.FindAll(branch => branch.Kind == BranchKind.Cycles);

    public List<BranchEnd> Ends => [.. Branches.SelectMany(branch => new[] { branch.First, branch.Last })];

    /// <summary>
    /// Holds that these are all the points, written as "Fold 0.25, Hopf 2", and that every branch was finished.
    /// </summary>
    public Diagram Has(string expected, double tolerance = 1e-7)
    {
        var wanted = expected.Split(", ", StringSplitOptions.RemoveEmptyEntries).Select(point => point.Split(' ')).ToList();
        Assert.Equal(wanted.Select(point => point[0]), Points.Select(point => point.Kind.ToString()));
        Assert.Equal(
            wanted.SelectMany(point => point.Skip(1).Select(Number)),
            Points.SelectMany(point => point.Point.Values),
            (a, b) => Math.Abs(a - b) <= tolerance * (a == 0 ? 1 : Math.Abs(a)));
        Assert.DoesNotContain(Ends, end => end.IsUnfinished);
        return this;
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
