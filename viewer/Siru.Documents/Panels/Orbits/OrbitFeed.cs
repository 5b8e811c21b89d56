using Siru.Client;
using Siru.Documents.Workspaces;

namespace Siru.Documents.Panels.Orbits;

/// <summary>Orbits for the newest request: a sketch first, and then all of them. The last stay in view meanwhile.</summary>
internal sealed class OrbitFeed<TRequest> : IFeed where TRequest : class
{
    private readonly Feed<Order> _feed;
    private (string Subject, OrbitCloud Cloud)? _last;

    public OrbitFeed(Workspace workspace, Func<TRequest, CancellationToken, Task<OrbitCloud>> call) =>
        _feed = workspace.AddFeed<Order>(async (order, cancellation) =>
        {
            foreach (var request in new[] { order.Sketch, order.Whole }.OfType<TRequest>())
            {
                _last = (order.Subject, await call(request, cancellation));
                workspace.NotifyChanged();
                if (!order.Equals(_feed!.Request))
                {
                    break;
                }
            }
        });

    public OrbitCloud? Cloud => _feed.Failure is null && _last?.Subject == _feed.Request?.Subject ? _last?.Cloud : null;

    public bool IsBusy => _feed.IsBusy;

    public SiruException? Failure => _feed.Failure;

    /// <param name="subject">What is on the axes. Points of another subject are not shown.</param>
    /// <param name="sketch">A quick request, or null if the whole is quick.</param>
    /// <param name="whole">What is wanted in the end, or null for nothing.</param>
    public void Want(string subject, TRequest? sketch, TRequest? whole) =>
        _feed.Want(whole is null ? null : new(subject, sketch, whole));

    public void Dispose() => _feed.Dispose();

    private sealed record Order(string Subject, TRequest? Sketch, TRequest Whole);
}
