using System.Collections.Immutable;

namespace Siru.Documents.Scenes;

/// <summary>Scenes in order. A single scene is a lecture of one.</summary>
/// <param name="Slides">At least one.</param>
/// <param name="Path">The file that it was read from or last saved to.</param>
internal sealed record Lecture(ImmutableList<Slide> Slides, string? Path = null)
{
    public static Lecture Of(Scene scene) => new([new Slide(scene)]);

    /// <summary>The lecture with a scene in its present state. One that is unchanged is still saved by its reference.</summary>
    public Lecture With(int index, Scene scene) =>
        Slides[index].Scene == scene ? this : this with { Slides = Slides.SetItem(index, new(scene)) };
}

/// <param name="Scene">What it shows.</param>
/// <param name="Reference">
/// The gallery name or full path by which the lecture's file named it, if it was not written out there.
/// </param>
internal sealed record Slide(Scene Scene, string? Reference = null);
