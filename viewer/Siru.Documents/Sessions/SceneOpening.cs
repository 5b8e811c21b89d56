using Siru.Client;
using Siru.Documents.Exploring;
using Siru.Documents.Forecasting;
using Siru.Documents.Scenes;
using Siru.Documents.Workspaces;

namespace Siru.Documents.Sessions;

internal static class SceneOpening
{
    /// <summary>Starts computing a scene. The workspace belongs to the caller's synchronization context.</summary>
    public static Workspace Open(this Scene scene, SiruClient client) => scene switch
    {
        ForecastScene forecast => new ForecastWorkspace(client, forecast),
        _ => new ModelWorkspace(client, (ModelScene)scene),
    };
}
