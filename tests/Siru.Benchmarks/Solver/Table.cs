namespace Siru.Benchmarks.Solver;

/// <summary>Prints Markdown tables, as docs/performance.md holds them.</summary>
internal static class Table
{
    public static void Header(params string[] names)
    {
        Console.WriteLine();
        Row(names);
        Console.WriteLine(string.Concat(names.Select(_ => "|---")) + "|");
    }

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    public static string Duration(double seconds) =>
        seconds < 1e-3 ? $"{seconds * 1e6:G3} µs" : seconds < 1 ? $"{seconds * 1e3:G3} ms" : $"{seconds:G3} s";
}
