using Siru.Epidemics.Models;

namespace Siru.Epidemics.Search;

/// <summary>The paper's picture of uncertainty: the fits whose MAD is within 40 cases of the best.</summary>
internal static class NearBestFamily
{
    public const double Margin = 40;
    private const int MaxSize = 40;

    /// <summary>The family without the best itself, by MAD. A large one is thinned evenly.</summary>
    public static Candidate[] Of(Candidate best, IEnumerable<Candidate> met)
    {
        var near = met.Where(candidate => candidate.Mad != best.Mad && candidate.Mad <= best.Mad + Margin)
            .DistinctBy(candidate => candidate.Mad).OrderBy(candidate => candidate.Mad).ToArray();
        return near.Length <= MaxSize ? near
            : [.. Enumerable.Range(0, MaxSize).Select(i => near[i * (near.Length - 1) / (MaxSize - 1)])];
    }
}
