using System.Runtime.CompilerServices;
using System.Threading.Channels;
using Siru.V1;

namespace Siru.Client.Transport;

/// <summary>Asks for a sweep as several ranges at once, and puts their messages together as the stream of one call.</summary>
internal static class SweepSplitter
{
    private const int FewestMembers = 1024;

    // A range that is ahead of its turn waits in memory, so this bounds what a sweep of any size holds.
    private const int MostValues = 500_000;

    public delegate IAsyncEnumerable<SweepResponse> RangeCall(SweepRequest request, CancellationToken cancellation);

    public static bool IsLarge(SweepRequest request)
    {
        var members = request.Grid?.Axes.Aggregate(1.0, (product, axis) => product * Math.Max(axis.Count, axis.Values.Count))
            ?? (double?)request.List?.Values.Count / request.List?.Names.Count;
        if (request is { HasRunCount: true, Quantiles.Count: 0 })
        {
            members = (members ?? 1) * request.RunCount;
        }

        return members >= 2 * FewestMembers && (!request.HasMemberCount || request.MemberCount >= 2 * FewestMembers);
    }

    public static async IAsyncEnumerable<SweepResponse> RunAsync(
        SweepRequest request, int calls, RangeCall call, [EnumeratorCancellation] CancellationToken cancellation)
    {
        // An empty range has the request checked, and tells the sweep's size.
        var opening =
            (await call(Range(request, request.FirstMember, 0), cancellation).ToListAsync(cancellation).ConfigureAwait(false))[0];
        var (next, header) = (request.FirstMember, opening.Header.Clone());
        request = request.Clone();
        request.Chance = request.Chance.WithSeedOf(header.Draws);
        yield return opening;

        var count = Math.Min(header.TotalMemberCount - next, request.HasMemberCount ? request.MemberCount : long.MaxValue);
        var size = Math.Min(Math.Max(count / (4 * calls), FewestMembers), Math.Max(MostValues / header.Columns.Count, 64));
        var (end, total, running) = (next + count, new SweepSummary(), new Queue<ChannelReader<SweepResponse>>());
        using var abandon = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        try
        {
            while (next < end || running.Count > 0)
            {
                for (; next < end && running.Count < calls; next += size)
                {
                    running.Enqueue(ReadAhead(call(Range(request, next, Math.Min(size, end - next)), abandon.Token)));
                }

                await foreach (var message in running.Dequeue().ReadAllAsync(cancellation).ConfigureAwait(false))
                {
                    total.MemberCount += message.Summary?.MemberCount ?? 0;
                    total.FailureCount += message.Summary?.FailureCount ?? 0;
                    total.LeapingRunCount += message.Summary?.LeapingRunCount ?? 0;
                    if (message.Header?.Equals(header) == false)
                    {
                        throw new SiruException(
                            "The servers behind this address read the model differently. Are they of one version?");
                    }

                    if (message.Header is null && message.Summary is null)
                    {
                        yield return message;
                    }
                }
            }
        }
        finally
        {
            await abandon.CancelAsync().ConfigureAwait(false);
        }

        yield return new SweepResponse { Summary = total };
    }

    private static SweepRequest Range(SweepRequest request, long first, long count)
    {
        var range = request.Clone();
        (range.FirstMember, range.MemberCount) = (first, count);
        return range;
    }

    private static ChannelReader<SweepResponse> ReadAhead(IAsyncEnumerable<SweepResponse> messages)
    {
        var buffer = Channel.CreateUnbounded<SweepResponse>();
        _ = FillAsync();
        return buffer.Reader;

        async Task FillAsync()
        {
            try
            {
                await foreach (var message in messages.ConfigureAwait(false))
                {
                    buffer.Writer.TryWrite(message);
                }

                buffer.Writer.Complete();
            }
            catch (Exception failure)
            {
                buffer.Writer.Complete(failure);
            }
        }
    }
}
