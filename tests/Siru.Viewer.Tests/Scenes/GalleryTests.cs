using Siru.Documents.Controls;
using Siru.Documents.SceneFiles;
using Siru.Documents.Scenes;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;
using Siru.Viewer.Tests.Painting;

namespace Siru.Viewer.Tests.Scenes;

public sealed class GalleryTests(Bench bench)
{
    /// <summary>The figure's room in a small window, in a presentation, and in a file.</summary>
    private static readonly Look[] Looks =
        [Look.Screen with { Size = new(1008, 684) }, Look.Screen with { Size = new(1280, 684), IsPresenting = true }, Look.Print];

    public static TheoryData<string> Scenes => [.. Gallery.References];

    [Theory]
    [MemberData(nameof(Scenes))]
    public Task Scene_WhenFinished_HasLabelsThatNeitherOverlapNorLeaveTheFigure(string name) =>
        bench.WithAsync<Workspace>(Gallery.Open(name).Slides[0].Scene, async workspace =>
        {
            await workspace.FinishAsync(Bench.Cancellation);

            Assert.Null(workspace.Report.Failure);
            foreach (var plot in workspace.Describe().Panels.OfType<Plot>())
            {
                // A band is whole, or else a note says how high it goes.
                var tops = plot.Marks.OfType<Band>().SelectMany(band => band.X.ToArray().Zip(band.High.ToArray()));
                Assert.True(plot.Marks.OfType<Note>().Any(note => note.Text.StartsWith("band up to", StringComparison.Ordinal))
                    || tops.All(top => !(top.First <= plot.X.Range!.Value.High && top.Second > plot.Y.Range!.Value.High)));
            }

            foreach (var canvas in Looks.Select(look => RecordingCanvas.Of(workspace.Describe(), look)))
            {
                Assert.NotEmpty(canvas.Frames);
                Assert.DoesNotContain(canvas.Words, word => !canvas.Bounds.Contains(word.Box) || word.Text.EndsWith('…'));
                Assert.Empty(
                    from a in canvas.Words.Index()
                    from b in canvas.Words.Skip(a.Index + 1)
                    where a.Item.Box.IntersectsWith(b.Box)
                    select (a.Item.Text, b.Text));
            }
        });

    [Fact]
    public async Task Gallery_HasASceneForEveryCatalogueModel()
    {
        var catalogue = await bench.Client.ListModelsAsync(Bench.Cancellation);
        var shown = Gallery.Lecture.Slides.Select(slide => (slide.Scene as ModelScene)?.Model.Name);

        Assert.Empty(catalogue.Models.Select(model => model.Name).Except(shown));
    }
}
