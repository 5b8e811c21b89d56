using System.Text.RegularExpressions;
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
        ["Figures"] = [],
        ["Documents"] = ["Figures", "Client", "Contracts", "CaseData", "Naming"],
        ["Viewer"] = ["Documents", "Figures", "Client", "Contracts", "CaseData", "Naming"],
        ["Cli"] =
        [
            "Viewer", "Documents", "Figures", "Client", "Contracts", "CaseData", "Server", "Epidemics", "Numerics", "Modeling",
            "Naming",
        ],
    };

    private static readonly string[] Products = ["proto", "services", "viewer"];

    private static IEnumerable<string> Projects => Products.SelectMany(
        folder => Directory.GetFiles(Path.Combine(Repository.Root, folder), "*.csproj", SearchOption.AllDirectories));

    [Fact]
    public void ProjectReferences_OfTheProduct_PointOneWay()
    {
        Assert.Equal(MayReach.Keys.Order(), Projects.Select(NameOf).Order());
        Assert.All(Projects, project => Assert.Empty(Reached(project).Select(NameOf).Except(MayReach[NameOf(project)])));
    }

    [Fact]
    public void Folders_OfEachProject_UseOneAnotherOneWay()
    {
        var uses = Projects.Where(project => NameOf(project) != "Contracts").SelectMany(FolderUses).ToList();
        Assert.Contains(("Siru.Figures.Painting", "Siru.Figures.Description"), uses);

        // A use is in no circle if it leads to a folder that uses nothing, or from one that nothing uses.
        while (uses.FindAll(use => !uses.Exists(next => next.From == use.To) || !uses.Exists(last => last.To == use.From))
            is [_, ..] ends)
        {
            uses.RemoveAll(ends.Contains);
        }

        Assert.True(uses.Count == 0, $"These go round in a circle: {string.Join(", ", uses)}");
    }

    [Fact]
    public void Documents_AsBuilt_KnowNothingOfTheWindow() =>
        Assert.DoesNotContain(
            System.Reflection.Assembly.Load("Siru.Documents").GetReferencedAssemblies(),
            assembly => assembly.Name!.Split('.')[0] is "Avalonia" or "Silk");

    [Fact]
    public void Command_AsBuilt_UsesTheSolverOnlyThroughTheServer() =>
        Assert.DoesNotContain(
            typeof(ExitCode).Assembly.GetReferencedAssemblies(),
            assembly => assembly.Name is "Siru.Modeling" or "Siru.Numerics" or "Siru.Epidemics");

    /// <summary>Each folder's uses of others, by their namespaces. A nested folder also uses the one that it is in.</summary>
    private static IEnumerable<(string From, string To)> FolderUses(string project)
    {
        string root = Path.GetDirectoryName(project)!, name = Path.GetFileName(root);
        var files = Directory.GetDirectories(root).Where(folder => Path.GetFileName(folder) is not ("bin" or "obj"))
            .SelectMany(folder => Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories))
            .ToLookup(
                file => Path.GetRelativePath(root, Path.GetDirectoryName(file)!).Replace(Path.DirectorySeparatorChar, '.'),
                File.ReadAllText);
        var folders = files.Select(folder => folder.Key).OrderByDescending(folder => folder.Length).ToList();
        var mention = new Regex($@"\b{Regex.Escape(name)}\.({string.Join('|', folders.Select(Regex.Escape))})\b");
        return
            from folder in files
            from used in folder.SelectMany(text => mention.Matches(text)).Select(match => match.Groups[1].Value)
                .Union(folders.Where(outer => folder.Key.StartsWith($"{outer}.", StringComparison.Ordinal)))
            where used != folder.Key
            select ($"{name}.{folder.Key}", $"{name}.{used}");
    }

    private static string NameOf(string project) => Path.GetFileNameWithoutExtension(project)["Siru.".Length..];

    private static IEnumerable<string> Reached(string project) =>
        XDocument.Load(project).Descendants("ProjectReference")
            .Select(reference => Path.GetFullPath(reference.Attribute("Include")!.Value, Path.GetDirectoryName(project)!))
            .SelectMany(path => Reached(path).Append(path));
}
