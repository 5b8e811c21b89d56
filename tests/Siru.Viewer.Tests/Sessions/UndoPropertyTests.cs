using CsCheck;
using Siru.Documents.Controls;
using Siru.Documents.SceneFiles;
using Siru.Documents.Scenes;
using Siru.Documents.Sessions;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;
using Siru.Figures.Export;
using Siru.Testing;

namespace Siru.Viewer.Tests.Sessions;

/// <summary>
/// Random edits, chosen among whatever the controls, the menus and the figure offer at that moment, so that a new control or
/// panel is held to the same laws without a word here.
/// </summary>
public sealed class UndoPropertyTests(Bench bench)
{
    private const string Spring = "param k = 0.3 in [0, 2]\nx' = y\ny' = -x - k y\nx(0) = 1\ny(0) = 0\ntime 0 to 8\n";

    private static readonly string[] Texts =
    [
        Spring.Replace("0.3", "0.5", StringComparison.Ordinal),
        $"title \"Spring\"\n{Spring}",
        "param k = 1 in [0, 2]\nx' = x (k - x)\nx(0) = 0.1\ntime 0 to 8\n",
        "param b = 2 in [0, 3]\nS -> I: b S I\nI -> R: I\nS(0) = 0.9\nI(0) = 0.1\nR(0) = 0\ntime 0 to 8\n",
        "param r = 3 in [2, 4]\nx(t + 1) = r x (1 - x)\nx(0) = 0.1\ntime 0 to 20\n",
        "index i, j = a, b\nparam C[i, j] = [[1, 2], [0, 1]]\nx[i] -> y[i]: sum(j, C[i, j]) x[i]\nx[i](0) = i\ny[i](0) = 0\n",
    ];

    // These make no other kind of change than the rest, and take seconds each.
    private static readonly string[] Slow = ["Lyapunov exponents", "A cloud of particles", "Fit", "Replay the fit"];

    [Theory]
    [InlineData(false, 20, 14)]
    [InlineData(true, 3, 6)]
    public void Edits_InAnySequence_AreUndoneRedoneAndSavedWhole(bool isForecast, int sequences, int length) =>
        Gen.Int.Array[length].ForAll(
            sequences, seeds => Bench.InSequence(() => CheckAsync(isForecast, seeds)).GetAwaiter().GetResult());

    private static T Any<T>(Random random, IReadOnlyList<T> items) => items[random.Next(items.Count)];

    private static IEnumerable<Action> Leaves(IEnumerable<Choice> menu) => menu.Where(choice => !Slow.Contains(choice.Text))
        .SelectMany(choice => Leaves(choice.Children).Append(choice.Choose)).OfType<Action>();

    /// <summary>The edits that can be made now, in groups that are equally likely.</summary>
    private static IEnumerable<IEnumerable<Action>> Edits(Session session, Random random)
    {
        var (document, workspace) = (session.Document, session.Workspace);
        var settings = workspace.Controls().SelectMany(section => section.Settings)
            .Where(setting => !Slow.Contains(setting.Name)).ToList();
        var panels = workspace.Describe().Panels.ToList();
        var plots = panels.OfType<Plot>().Where(plot => plot is { X.Range: not null, Y.Range: not null }).ToList();
        int Place() => random.Next(document.Count);
        double Within(Interval? range) => double.Lerp(range!.Value.Low, range.Value.High, 0.2 + 0.6 * random.NextDouble());

        yield return settings.OfType<Dial>().Select(Action (dial) => () => dial.Set(Within(dial.Range)));
        yield return settings.OfType<Cells>().SelectMany(IEnumerable<Action> (cells) =>
            [() => cells.Set(random.Next(cells.Values.Count), random.Next(3)), () => cells.Reset?.Invoke()]);
        yield return settings.OfType<Switch>().Select(Action (toggle) => () => toggle.Set(!toggle.IsOn));
        yield return Leaves(
            settings.SelectMany(setting => (setting as Picker)?.Choices() ?? (setting as Buttons)?.Choices ?? []));
        yield return Leaves(panels.SelectMany(panel => panel.Menu?.Invoke() ?? []));
        yield return Leaves(settings.OfType<Dial>().SelectMany(dial => dial.Menu?.Invoke() ?? []));
        yield return "pcbnlwh".Select(Action (key) => () => workspace.Press(key));
        yield return plots.Select(Action (plot) => () => plot.Clicked?.Invoke(Within(plot.X.Range), Within(plot.Y.Range)));
        yield return plots.Select(Action (plot) => () =>
            plot.Navigate?.Invoke(new(Interval.Between(Within(plot.X.Range), Within(plot.X.Range)))));
        yield return plots.SelectMany(plot => plot.Marks.OfType<Handle>().SelectMany(IEnumerable<Action> (handle) =>
            [() => handle.Moved(Within(plot.X.Range), Within(plot.Y.Range)), () => handle.Removed?.Invoke()]));
        yield return Texts.Select(Action (text) => () => workspace.Editor?.Type(text));
        yield return
        [
            () => document.Duplicate(Place()), () => document.Remove(Place()), () => document.Move(Place(), Place()),
            () => document.GoTo(Place()), () => session.Filing.Show(new(Bench.Typed(Any(random, Texts)))),
            () => document.Edit(scene => scene with { Caption = $"Caption {random.Next(9)}" }),
        ];
    }

    /// <summary>The lecture as it would be saved, less the time cursor, which is no edit.</summary>
    private static string State(Document document) => string.Join('\n', document.Lecture.Slides.Select(slide =>
        SceneJson.From(slide.Scene is ModelScene model ? model with { Time = null } : slide.Scene).ToJsonString()));

    private static async Task<string> PictureAsync(Workspace workspace, TemporaryFolder folder)
    {
        await workspace.Settled();
        if (workspace.Playback is { IsPlaying: true } playback)
        {
            playback.Seek(playback.Window);
            await workspace.Settled();
        }

        FigureFile.Write(workspace.Describe(), folder.PathOf("picture.svg"), Look.Screen);
        return await File.ReadAllTextAsync(folder.PathOf("picture.svg"), Bench.Cancellation);
    }

    private async Task CheckAsync(bool isForecast, int[] seeds)
    {
        using var folder = new TemporaryFolder();
        string path = folder.PathOf("talk.scene.json");
        var first = isForecast ? SceneFile.Open("sample:south-korea") : SceneFile.Open(folder.Write("spring.siru", Spring));
        using var session = new Session(bench.Client, first with { Path = path }, Look.Screen, new ScriptedDialogs());
        var document = session.Document;
        await session.Workspace.Settled();

        List<string> states = [State(document)];
        foreach (var random in seeds.Select(seed => new Random(seed)))
        {
            document.BeginAct();
            var groups = Edits(session, random).Select(group => group.ToList()).Where(group => group.Count > 0).ToList();
            Any(random, Any(random, groups))();
            await session.Workspace.Settled();
            states.Add(State(document));
        }

        string picture = await PictureAsync(session.Workspace, folder);
        Assert.True(await session.Filing.SaveAsync());
        using (var reopened = SceneFile.Open(path).Slides[document.Index].Scene.Open(bench.Client))
        {
            bool isSame = picture == await PictureAsync(reopened, folder);
            Assert.True(isSame, $"It reopens as another picture. {reopened.Report.Refusal?.Message}\n{states[^1]}");
        }

        var back = await WalkAsync(() => document.CanUndo, document.Undo);
        Assert.Equal(Changes(Enumerable.Reverse(states)), back);
        Assert.True(document.IsUnsaved || back.Count == 1);
        Assert.Equal(Changes(states), await WalkAsync(() => document.CanRedo, document.Redo));
        Assert.False(document.IsUnsaved);

        async Task<List<string>> WalkAsync(Func<bool> canGo, Action go)
        {
            List<string> passed = [State(document)];
            while (canGo())
            {
                go();
                await session.Workspace.Settled();
                passed.Add(State(document));
            }

            return Changes(passed);
        }

        static List<string> Changes(IEnumerable<string> all) =>
            [.. all.Zip(all.Prepend("")).Where(pair => pair.First != pair.Second).Select(pair => pair.First)];
    }
}
