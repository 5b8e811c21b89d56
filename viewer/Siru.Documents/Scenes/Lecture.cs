using System.Collections.Immutable;

namespace Siru.Documents.Scenes;

/// <summary>Scenes in order. A single scene is a lecture of one.</summary>
/// <param name="Slides">At least one.</param>
/// <param name="Path">The file that it was read from or last saved to.</param>
internal sealed record Lecture(ImmutableList<Slide> Slides, string? Path = null)
{
    public static Lecture Of(Scene scene) => new([new Slide(scene)]);

    /// <summary>The lecture with a scene in its present state. One that is unchanged is still saved by its reference.</summary>
    public Lecture With(int index, Scene scene) => Slides[index] is var slide && slide.Scene == scene
        ? this
        : this with { Slides = Slides.SetItem(index, new(scene) { Id = slide.Id, Origin = slide.Origin ?? slide }) };

    /// <summary>Where a scene stands now, or -1 if it has gone.</summary>
    public int IndexOf(Slide slide) => Slides.FindIndex(each => each.Id == slide.Id);
}

/// <param name="Scene">What it shows.</param>
/// <param name="Reference">
/// The gallery name or full path by which the lecture's file named it, if it was not written out there.
/// </param>
internal sealed record Slide(Scene Scene, string? Reference = null)
{
    /// <summary>Stays the same while the scene is edited or moved.</summary>
    public Guid Id { get; init; } = Guid.NewGuid();

    /// <summary>The slide as it was read, if it has changed since.</summary>
    public Slide? Origin { get; init; }

    /// <summary>Where in a file it was written out.</summary>
    public JsonPlace? Place { get; init; }
}
