namespace Siru.Server;

/// <summary>What one request may ask for, beyond the limits on a model's text. docs/operations.md lists them all.</summary>
internal static class Limits
{
    public const int RequestBytes = 4 << 20;

    public const long SweepMembers = 50_000_000;

    /// <summary>What the quantiles of one member may keep: its results times its runs, of which a few thousand count.</summary>
    public const long QuantileBins = 6_000_000;

    /// <summary>The values in one row of a run or a sweep. It then still fits the 4 MB that clients take by default.</summary>
    public const int Columns = 450_000;

    /// <summary>The files that come with one model. The size of a request bounds their numbers.</summary>
    public const int DataFiles = 100;

    public const int FieldPoints = 160_000;

    /// <summary>A field's points times the model's operations.</summary>
    public const long FieldOperations = 20_000_000_000;

    /// <summary>A run is resumed by computing it again up to there, with nothing to send meanwhile.</summary>
    public const long SkippedSamples = 10_000_000_000;

    /// <summary>The size of the cache of compiled models, in models of ordinary size. A large one counts as several.</summary>
    public const int CachedModels = 256;

    /// <summary>The models that are kept apart for their size. A quarter of the server's memory bounds them too.</summary>
    public const int CachedLargeModels = 16;
}
