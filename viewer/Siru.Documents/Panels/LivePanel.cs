using Siru.Client;
using Siru.Documents.Controls;
using Siru.Documents.Fitting;
using Siru.Documents.Models;
using Siru.Documents.Scenes;
using Siru.Documents.Solving;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;
using Siru.Figures.Export;

namespace Siru.Documents.Panels;

/// <summary>
/// A panel at work. It fetches what it needs beyond the runs, and describes itself at the time cursor. All that the user can
/// change in it belongs in its <see cref="Spec"/>, where it is saved and can be undone; it keeps only answers itself.
/// </summary>
internal abstract class LivePanel(PanelHost host) : IDisposable
{
    private readonly List<IFeed> _feeds = [];
    private int _index;

    public PanelSpec Spec => Plan.Panels[_index];

    public IEnumerable<SiruException> Failures => _feeds.Select(feed => feed.Failure).OfType<SiruException>();

    /// <summary>The ranges that must not move under a slider or a click; null if its axes may follow the runs.</summary>
    public virtual View? ViewToHold => null;

    /// <summary>What the reader must be told, under the figure, so as not to misread it.</summary>
    public virtual string? Caveat => null;

    /// <summary>All that is amiss with its answers, of which the caveat may have room for a part only.</summary>
    public virtual IEnumerable<string> Cautions => [];

    protected RunPlan Plan { get; private set; } = null!;

    protected ModelInfo Model => Plan.Model;

    protected PlannedWorkspace Workspace => host.Workspace;

    protected Playback Playback => Workspace.Playback;

    protected Runs Runs => host.Runs;

    protected Overlay Overlay => host.Overlay;

    protected bool HasSeveralRuns => Runs.Compared.Count > 1;

    /// <summary>The time at which rates are taken: the start or, if they depend on time, the cursor in steps.</summary>
    protected double FrozenTime =>
        Model.Description.DependsOnTime && (Model.IsMap ? Math.Ceiling(Plan.Window / 100) : Plan.Window / 100) is var step
        ? Playback.TimeAt(Math.Floor(Playback.Elapsed / step) * step)
        : Plan.Start;

    /// <summary>The cursor's time in words, for a panel that shows one moment.</summary>
    protected string Moment => Runs.Origin is { } origin ? $"on {Numerals.Moment(Playback.Time, origin)}"
        : $"at t = {Numerals.Short(Playback.Time)}";

    protected string? FrozenCaveat => !Model.Description.DependsOnTime ? null
        : Model.IsMap ? $"The map depends on t. Its fixed points are those of the step from t = {Numerals.Short(FrozenTime)}."
        : $"The rates depend on t. Arrows and equilibria are those of time frozen at t = {Numerals.Short(FrozenTime)}; "
            + "solutions need not follow them.";

    public void Follow(RunPlan plan, int index)
    {
        (Plan, _index) = (plan, index);
        Fetch();
    }

    /// <summary>Called for every frame, so it must be cheap: refer to arrays rather than build them.</summary>
    public abstract Panel Describe();

    /// <summary>Its own entries in its menu.</summary>
    public virtual IEnumerable<Choice> Choices() => [];

    /// <summary>Its own controls at the side, if it has any.</summary>
    public virtual Section? Controls() => null;

    /// <summary>What it has found, for the side's Analysis section.</summary>
    public virtual IEnumerable<Fact> Facts() => [];

    /// <summary>The numbers that it draws, if they are not the runs'.</summary>
    public virtual Table? Tabulate() => null;

    public void Dispose() => _feeds.ForEach(feed => feed.Dispose());

    protected static Line Whole(Trajectory run, IReadOnlyList<string> axes, int first = 0) => axes.All(run.Has)
        ? new(run[axes[0]][first..], run[axes[1]][first..]) { Z = axes.Count > 2 ? run[axes[2]][first..] : default }
        : new(default, default);

    /// <summary>Tells its feeds what is wanted now. It is called whenever the plan or the runs have changed.</summary>
    protected virtual void Fetch()
    {
    }

    /// <summary>Has a feed end with the panel, and its failure reported.</summary>
    protected T Own<T>(T feed) where T : IFeed
    {
        _feeds.Add(feed);
        return feed;
    }

    /// <summary>The scene of a plan, with this panel changed.</summary>
    protected ModelScene With(RunPlan plan, Func<PanelSpec, PanelSpec> change) => plan.WithPanel(_index, change);

    /// <summary>The scene of a plan, with this panel's axes held where they are.</summary>
    protected ModelScene Held(RunPlan plan) => With(plan, panel => panel.Holding(ViewToHold ?? new()));

    /// <summary>What a variable's axis spans: its own range, a framed one, or all that the runs and data reach.</summary>
    protected Interval RangeOf(int axis, string variable, Interval? framed, double margin)
    {
        var (range, isLog, _) = Spec.Axis(axis);
        var extents = Runs.Compared.Select(run => run.Trajectory.Extent(variable)).Concat(Overlay.Extents(variable));
        return new Axis { Range = range ?? (isLog ? null : framed), IsLog = isLog }.Fit(extents, margin);
    }

    protected void Change(Func<PanelSpec, PanelSpec> change) => Workspace.Replan(now => With(now, change));

    /// <summary>The menu's entry that adds a variable to the panel or takes it out, unless it is the last.</summary>
    protected Choice Toggling(string name)
    {
        bool isOn = Spec.Variables.Contains(name);
        var variables = isOn ? Spec.Variables.Remove(name) : Spec.Variables.Add(name);
        return new(Model.Caption(name), variables.IsEmpty ? null : Use, isOn);

        void Use() => Change(panel => panel with { Variables = variables, Title = null });
    }

    /// <summary>A run from the start of what is in view, drawn as far as the cursor.</summary>
    protected Line Curve(Trajectory run, IReadOnlyList<string> axes)
    {
        int first = (int)Math.Max(0, Samples.IndexOf(run.Times.Span, Playback.TimeAt(Playback.Earliest)));
        var times = run.Times[first..];
        return Whole(run, axes, first) with { Times = times, Reach = Samples.IndexOf(times.Span, Playback.Time) };
    }
}
