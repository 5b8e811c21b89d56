using System.Collections.Immutable;
using Siru.Documents.SceneFiles;
using Siru.Documents.Scenes;

namespace Siru.Documents.Sessions;

/// <summary>Joins what was changed in a lecture's file with what was changed in the window, scene by scene.</summary>
internal static class LectureMerge
{
    /// <summary>
    /// Gives scenes that were read anew the identity of those that were known: of one that is the same, or else of the one that
    /// stood in its place.
    /// </summary>
    public static ImmutableList<Slide> Recognise(ImmutableList<Slide> known, ImmutableList<Slide> read)
    {
        var spare = Enumerable.Range(0, known.Count).ToList();
        int[] matches = [.. read.Select(slide => Take(index => SceneJson.AreSame(known[index].Scene, slide.Scene)))];
        for (int place = 0, next = 0; place < matches.Length; place++)
        {
            matches[place] = matches[place] >= 0 ? matches[place] : Take(next.Equals);
            next = matches[place] >= 0 ? matches[place] + 1 : next;
        }

        return [.. read.Zip(matches, (slide, match) => match < 0 ? slide : slide with { Id = known[match].Id })];

        int Take(Func<int, bool> suits) => spare.FirstOrDefault(suits, -1) is var found && spare.Remove(found) ? found : -1;
    }

    /// <summary>
    /// Both sides' changes. A scene that both have changed is there twice, and one that one side removed stays if the other
    /// changed it. The order is the file's, unless scenes were moved in the window.
    /// </summary>
    /// <param name="basis">The scenes as the file last had them.</param>
    /// <param name="mine">The window's.</param>
    /// <param name="theirs">The file's, recognised.</param>
    public static ImmutableList<Slide> Merge(ImmutableList<Slide> basis, ImmutableList<Slide> mine, ImmutableList<Slide> theirs)
    {
        List<Guid> before = Ids(basis), here = Ids(mine), there = Ids(theirs);
        bool wasReordered = !here.Intersect(before).SequenceEqual(before.Intersect(here));
        var (order, other) = wasReordered ? (here, there) : (there, here);
        foreach (var (index, id) in other.Index().Where(each => !order.Contains(each.Item)))
        {
            order.Insert(index == 0 ? 0 : order.IndexOf(other[index - 1]) + 1, id);
        }

        // Each side may have removed all that the other kept.
        return order.SelectMany(id => Versions(Find(basis, id), Find(mine, id), Find(theirs, id))).ToImmutableList()
            is [_, ..] merged ? merged : mine;

        static List<Guid> Ids(IEnumerable<Slide> slides) => [.. slides.Select(slide => slide.Id)];
        static Slide? Find(ImmutableList<Slide> slides, Guid id) => slides.Find(slide => slide.Id == id);
    }

    private static IEnumerable<Slide> Versions(Slide? basis, Slide? mine, Slide? theirs)
    {
        bool theyKept = basis is null ? theirs is null : theirs is not null && SceneJson.AreSame(basis.Scene, theirs.Scene);
        Slide?[] versions = theyKept ? [mine]
            : Agree(basis, mine) || Agree(mine, theirs) ? [theirs]
            : [mine, mine is null || theirs is null ? theirs : theirs with { Id = Guid.NewGuid() }];
        return versions.OfType<Slide>();
    }

    /// <summary>Where the cursor stands is no reason to keep a scene twice.</summary>
    private static bool Agree(Slide? one, Slide? other)
    {
        return one is not null && other is not null && SceneJson.AreSame(Playing(one.Scene), Playing(other.Scene));

        static Scene Playing(Scene scene) => scene is ModelScene model ? model with { Time = null } : scene;
    }
}
