namespace Siru.Server.Solving;

/// <summary>The size of a stream's messages.</summary>
internal static class Chunks
{
    /// <summary>
    /// Large enough to cost little for each value, and small enough to stay off a .NET client's large-object heap.
    /// </summary>
    public const int Bytes = 64_000;

    /// <summary>How many rows of so many values fill a chunk; at least one.</summary>
    public static int RowsOf(int width) => Math.Max(1, Bytes / sizeof(double) / width);
}
