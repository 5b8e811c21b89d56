using System.Xml.Linq;
using Siru.Testing;

namespace Siru.Cli.Tests;

public sealed class ArchitectureTests
{
    // All that each project may reach, directly or not. The viewer reaches no solver: every number it draws came over gRPC.
    private static readonly Dictionary<string, string[]> MayReach = new()
    {
        ["Contracts"] = [],
        ["Naming"] = [],
        ["Modeling"] = ["Naming"],
        ["Numerics"] = ["Modeling", "Naming"],
        ["Epidemics"] = ["Numerics", "Modeling", "Naming"],
        ["Server"] = ["Epidemics", "Numerics", "Modeling", "Naming", "Contracts"],
        ["CaseData"] = ["Naming"],
        ["Client"] = ["Contracts"],
        ["Viewer"] = ["Client", "Contracts", "CaseData", "Naming"],
        ["Cli"] = ["Viewer", "Client", "Contracts", "CaseData", "Server", "Epidemics", "Numerics", "Modeling", "Naming"],
    };

    [Fact]
    public void ProjectReferences_OfTheProduct_PointOneWay()
    {
        var projects = new[] { "proto", "services", "viewer" }
            .SelectMany(
                folder => Directory.GetFiles(Path.Combine(Repository.Root, folder), "*.csproj", SearchOption.AllDirectories))
            .ToList();

        Assert.Equal(MayReach.Keys.Order(), projects.Select(NameOf).Order());
        Assert.All(projects, project => Assert.Empty(Reached(project).Select(NameOf).Except(MayReach[NameOf(project)])));
    }

    [Fact]
    public void Command_AsBuilt_UsesTheSolverOnlyThroughTheServer() =>
        Assert.DoesNotContain(
            typeof(ExitCode).Assembly.GetReferencedAssemblies(),
            assembly => assembly.Name is "Siru.Modeling" or "Siru.Numerics" or "Siru.Epidemics");

    private static string NameOf(string project) => Path.GetFileNameWithoutExtension(project)["Siru.".Length..];

    private static IEnumerable<string> Reached(string project) =>
        XDocument.Load(project).Descendants("ProjectReference")
            .Select(reference => Path.GetFullPath(reference.Attribute("Include")!.Value, Path.GetDirectoryName(project)!))
            .SelectMany(path => Reached(path).Append(path));
}
