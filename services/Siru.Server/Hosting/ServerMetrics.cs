using System.Diagnostics.Metrics;
using Grpc.Core;

namespace Siru.Server.Hosting;

/// <summary>The server's own metrics. They cost next to nothing until something listens.</summary>
internal sealed class ServerMetrics
{
    public const string Name = "Siru.Server";

    private readonly Histogram<double> _duration;
    private readonly UpDownCounter<long> _active;
    private readonly Counter<long> _refused;
    private readonly Counter<long> _samples;
    private readonly Counter<long> _members;
    private readonly Counter<long> _lookups;

    public ServerMetrics(IMeterFactory meters)
    {
        var meter = meters.Create(Name);
        var buckets = new InstrumentAdvice<double> { HistogramBucketBoundaries = [0.001, 0.01, 0.03, 0.1, 1, 10, 60, 600] };
        _duration = meter.CreateHistogram("siru.call.duration", "s", "The duration of calls.", advice: buckets);
        _active = meter.CreateUpDownCounter<long>("siru.calls.active", "{call}", "The calls now running.");
        _refused = meter.CreateCounter<long>("siru.calls.refused", "{call}", "The calls that were not let in.");
        _samples = meter.CreateCounter<long>("siru.samples", "{sample}", "The samples that runs have sent.");
        _members = meter.CreateCounter<long>("siru.members", "{member}", "The members that sweeps have run.");
        _lookups = meter.CreateCounter<long>("siru.model_cache.lookups", "{lookup}", "The look-ups in the cache of models.");
    }

    public void CallBegan(string method) => _active.Add(1, Method(method));

    public void CallEnded(string method, StatusCode status, TimeSpan duration)
    {
        _active.Add(-1, Method(method));
        _duration.Record(duration.TotalSeconds, Method(method), Status(status));
    }

    public void CallRefused(StatusCode status) => _refused.Add(1, Status(status));

    public void SamplesSent(int count) => _samples.Add(count);

    public void MembersRun(int count) => _members.Add(count);

    public void ModelLookedUp(bool isHit) => _lookups.Add(1, new KeyValuePair<string, object?>("hit", isHit));

    private static KeyValuePair<string, object?> Method(string method) => new("rpc.method", method);

    private static KeyValuePair<string, object?> Status(StatusCode status) => new("rpc.grpc.status_code", (int)status);
}
