namespace Siru.Testing;

/// <summary>Places in and beside the checkout that the tests were built from.</summary>
public static class Repository
{
    public static string Root { get; } = FindRoot();

    /// <summary>A file of right answers under tests/reference.</summary>
    public static string Reference(string name) => Path.Combine(Root, "tests", "reference", name);

    /// <summary>A publisher's file that may not be committed, or null where it is absent and its test must be skipped.</summary>
    public static string? PublicData(string name)
    {
        var path = Path.GetFullPath(Path.Combine(Root, "..", "shared", "data", name));
        return File.Exists(path) ? path : null;
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Siru.Grpc.sln")))
        {
            folder = folder.Parent ?? throw new DirectoryNotFoundException("The tests must run inside the checkout.");
        }

        return folder.FullName;
    }
}
