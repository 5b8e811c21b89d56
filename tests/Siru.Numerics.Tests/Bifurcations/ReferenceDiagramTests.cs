using System.Text.Json.Nodes;
using Siru.Numerics.Bifurcations;
using Siru.Testing;
using static System.FormattableString;

namespace Siru.Numerics.Tests.Bifurcations;

public sealed class ReferenceDiagramTests
{
    private static readonly JsonArray Problems =
        JsonNode.Parse(File.ReadAllText(Repository.Reference("bifurcations.json")))!.AsArray();

    // Points on branches that the reference did not follow. Led there, AUTO-07p confirms the homoclinic end, both folds and
    // the first doubling. It steps over the other three, each of which is within 5e-6 of another point.
    private static readonly Dictionary<string, (string Kind, double Value)[]> Further = new()
    {
        ["isola"] = [("homoclinic", 37.389849)],
        ["hodgkin-huxley"] =
        [
            ("period doubling", 7.8503814), ("period doubling", 7.9107039), ("fold of cycles", 7.9107041),
            ("fold of cycles", 7.8596228), ("period doubling", 7.8596228), ("period doubling", 7.9216736),
        ],
    };

    public static TheoryData<string> Names => [.. Problems.Select(problem => (string)problem!["name"]!)];

    [Theory]
    [MemberData(nameof(Names))]
    public void Diagram_GivenOnlyTheRange_HasEveryPointAndNoOther(string name)
    {
        var problem = Problem(name);
        var diagram = new Diagram((string)problem["model"]!, RangeOf(problem));

        var unexplained = diagram.Points;
        foreach (var point in problem["points"]!.AsArray().Where(point => point!["value"] is not null))
        {
            var (kind, value) = ((string)point!["kind"]!, (double)point["value"]!);
            var found = unexplained.FindAll(each => Is(each, kind, value));
            Assert.Equal(name == "lorenz" && kind != "branch point" ? 2 : 1, found.Count);
            unexplained.RemoveAll(found.Contains);
            Assert.Equal((string?)point["criticality"] ?? "undecided", found[0].Point.Criticality.ToString(), ignoreCase: true);
            Assert.Equal(1, (double?)point["period"] / found[0].Point.Period ?? 1, 1e-5);
            if (point["state"]?.AsObject().Select(state => (double)state.Value!) is { } state)
            {
                Assert.Contains(found, each => each.Point.State.Zip(state).All(x => Math.Abs((x.First / x.Second) - 1) < 1e-6));
            }
        }

        var further = Further.GetValueOrDefault(name, []);
        Assert.Equal(further.Length, unexplained.Count);
        Assert.All(further, point => Assert.Contains(unexplained, each => Is(each, point.Kind, point.Value)));
        Assert.DoesNotContain(diagram.Ends, end => end.IsUnfinished);
    }

    [Theory]
    [InlineData("rosenzweig-macarthur")]
    [InlineData("fitzhugh-nagumo")]
    [InlineData("hodgkin-huxley")]
    public void LimitCycles_AtTheReferencesValues_HaveItsPeriods(string name)
    {
        var problem = Problem(name);
        foreach (var sample in problem["cycle_samples"]!.AsArray())
        {
            var cycles =
                LimitCycleTests.Find((string)problem["model"]!, ((string)problem["parameter"]!, (double)sample!["value"]!));

            Assert.Equal((double)sample["period"]!, Assert.Single(cycles.Found).Description.Period, 2e-5);
        }
    }

    [Theory]
    [InlineData("budworm", "k=2:40", "Cusp 0.649519052838 5.19615242271")]
    [InlineData("ab", "B=11:20", "BogdanovTakens 0.111565080074 13.5, Cusp 0.135335283237 12")]
    public void Diagram_InTwoParameters_HasTheReferencesPoints(string name, string second, string points) =>
        new Diagram((string)Problem(name)["model"]!, $"{RangeOf(Problem(name))} {second}").Has(points, 1e-8);

    private static JsonNode Problem(string name) => Problems.Single(problem => (string)problem!["name"]! == name)!;

    private static string RangeOf(JsonNode problem) =>
        Invariant($"{problem["parameter"]}={(double)problem["range"]![0]!}:{(double)problem["range"]![1]!}");

    private static bool Is(Bifurcation found, string kind, double value) =>
        found.Kind.ToString().Equals(kind.Replace(" ", "", StringComparison.Ordinal), StringComparison.OrdinalIgnoreCase)
        && Math.Abs((found.Point.Values[0] / value) - 1) < (found.Kind <= BifurcationKind.Hopf ? 1e-8 : 2e-7);
}
