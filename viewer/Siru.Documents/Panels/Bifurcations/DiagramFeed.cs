using System.Diagnostics;
using Siru.Client;
using Siru.Documents.Workspaces;
using Siru.V1;

namespace Siru.Documents.Panels.Bifurcations;

/// <summary>One diagram, kept up with its request. The first is shown as it streams in; a later one replaces it whole.</summary>
internal sealed class DiagramFeed : IFeed
{
    /// <summary>A diagram that takes longer is shown in parts after all, which is then no flicker.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);

    private readonly Feed<TraceDiagramRequest> _feed;
    private (TraceDiagramRequest Request, BranchDiagram Diagram)? _shown;

    public DiagramFeed(SiruClient client, Workspace workspace, Action<TraceDiagramRequest>? finished = null)
    {
        _feed = workspace.AddFeed<TraceDiagramRequest>(async (request, cancellation) =>
        {
            var (diagram, isFirst, start) = (BranchDiagram.Empty, Last is null, Stopwatch.GetTimestamp());
            await foreach (var message in client.TraceDiagramAsync(request, cancellation))
            {
                diagram = diagram.With(message);
                if (isFirst || (message.Branch is not null && Stopwatch.GetElapsedTime(start) > Patience))
                {
                    _shown = (request, diagram);
                    workspace.NotifyChanged();
                }
            }

            _shown = (request, diagram);
            finished?.Invoke(request);
        });
        _feed.Grace = TimeSpan.FromMilliseconds(400);
    }

    /// <summary>The newest diagram in the parameters that are wanted now, whatever the other values were.</summary>
    public (TraceDiagramRequest Request, BranchDiagram Diagram)? Last =>
        _feed is { Request: { } wanted, Failure: null }
        && _shown?.Request.Vary.Select(axis => axis.Name).SequenceEqual(wanted.Vary.Select(axis => axis.Name)) == true
            ? _shown
            : null;

    public TraceDiagramRequest? Request => _feed.Request;

    public bool IsBusy => _feed.IsBusy;

    public SiruException? Failure => _feed.Failure;

    public void Want(TraceDiagramRequest? request) => _feed.Want(request);

    public void Dispose() => _feed.Dispose();
}
