using System.Diagnostics;
using System.Runtime.CompilerServices;
using Siru.Client;
using Siru.Documents.Controls;
using Siru.Documents.Scenes;
using Siru.Documents.Sessions;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;
using Siru.Server;
using Siru.Testing;

[assembly: AssemblyFixture(typeof(Siru.Viewer.Tests.Bench))]

namespace Siru.Viewer.Tests;

/// <summary>A real server for all tests, and the means to work on a scene without a window.</summary>
public sealed class Bench : IAsyncLifetime
{
    private SiruServer _server = null!;

    public SiruClient Client { get; private set; } = null!;

    public static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public async ValueTask InitializeAsync()
    {
        _server = await SiruServer.StartAsync(new ServerOptions());
        Client = new(_server.Address, new() { AnswerTimeout = ChildProcess.Patience });
    }

    public async ValueTask DisposeAsync()
    {
        Client.Dispose();
        await _server.DisposeAsync();
    }

    /// <summary>Waits for something that gives no signal, by looking again and again.</summary>
    public static async Task UntilAsync(Func<bool> condition, [CallerArgumentExpression(nameof(condition))] string what = "")
    {
        var clock = Stopwatch.StartNew();
        while (!condition())
        {
            Assert.True(clock.Elapsed < ChildProcess.Patience / 2, $"Waited in vain until {what}");
            await Task.Delay(15, Cancellation);
        }
    }

    internal static ModelScene Catalogue(string name) => new() { Model = new() { Name = name } };

    internal static ModelScene Typed(string text) => new() { Model = new() { Text = text } };

    internal static Task InSequence(Func<Task> test) => Plotter.InSequence(async () =>
    {
        await test().WaitAsync(ChildProcess.Patience);
        return true;
    });

    /// <summary>Opens a scene, waits for its answers and tests it.</summary>
    internal Task WithAsync<T>(Scene scene, Func<T, Task> test) where T : Workspace => InSequence(async () =>
    {
        using var workspace = (T)scene.Open(Client);
        await workspace.SettleAsync(Cancellation);
        await test(workspace);
    });
}

internal static class Looking
{
    extension(Workspace workspace)
    {
        public Task Settled() => workspace.SettleAsync(Bench.Cancellation);

        public Plot PlotAt(int index) => (Plot)workspace.Describe().Panels.ElementAt(index);

        public T Setting<T>(string name) where T : Setting =>
            workspace.Controls().SelectMany(section => section.Settings).OfType<T>().First(setting => setting.Name == name);
    }

    public static Line Labelled(this Plot plot, string start) =>
        plot.Marks.OfType<Line>().First(line => line.Label.StartsWith(start, StringComparison.Ordinal));

    public static void Choose(this IEnumerable<Choice> menu, params string[] path) => path
        .Aggregate(new Choice("") { Children = [.. menu] }, (parent, text) =>
            parent.Children.First(choice => choice.Text.StartsWith(text, StringComparison.Ordinal)))
        .Choose!();
}
