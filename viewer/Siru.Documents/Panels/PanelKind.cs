using Siru.Client;
using Siru.Documents.Fitting;
using Siru.Documents.Models;
using Siru.Documents.Scenes;
using Siru.Documents.Solving;

namespace Siru.Documents.Panels;

/// <summary>A kind of panel: how it is named, how one is made, and what draws it.</summary>
/// <param name="Key">Its "kind" in a scene file.</param>
/// <param name="Name">What menus call it.</param>
/// <param name="Spec">The record that a scene holds for it.</param>
/// <param name="New">Makes one for a model, on the variables that are preferred.</param>
/// <param name="Open">Sets one to work.</param>
internal sealed record PanelKind(
    string Key, string Name, Type Spec, Func<ModelInfo, IEnumerable<string>, PanelSpec> New, Func<PanelHost, LivePanel> Open)
{
    /// <summary>Whether menus offer it for a model.</summary>
    public Func<ModelInfo, bool> Suits { get; init; } = _ => true;

    /// <summary>What menus call its axes. A panel with none cannot be panned or zoomed.</summary>
    public IReadOnlyList<string> Axes { get; init; } = [];

    public bool CanBeLogarithmic { get; init; } = true;

    /// <summary>The layers that a panel can have.</summary>
    public Func<RunPlan, PanelSpec, Layer[]> Layers { get; init; } = (_, _) => [];
}

/// <summary>What the panels of a scene draw on.</summary>
internal sealed record PanelHost(SiruClient Client, PlannedWorkspace Workspace, Runs Runs, Overlay Overlay);
