using Siru.Documents.Scenes;
using Siru.Documents.Workspaces;

namespace Siru.Documents.Models;

/// <summary>A model's workspace as its parts see it: the plan of its runs, and the way to change its scene.</summary>
internal abstract class PlannedWorkspace : Workspace
{
    public override Playback Playback { get; } = new();

    /// <summary>Null until the model has been described.</summary>
    public RunPlan? Plan { get; protected set; }

    /// <summary>Changes the scene as the user asked, in a step that can be undone.</summary>
    public abstract void Update(Func<ModelScene, ModelScene> change);

    /// <summary>Fills in what follows from an earlier step, and is undone with it.</summary>
    public abstract void Complete(Func<ModelScene, ModelScene> change);

    /// <summary>Changes the scene in a way that needs to know the model.</summary>
    public abstract void Replan(Func<RunPlan, ModelScene> change);

    /// <summary>Sets values as a drag does, with the axes of all panels kept still.</summary>
    public abstract void Slide(params IReadOnlyList<KeyValuePair<string, double>> values);
}
