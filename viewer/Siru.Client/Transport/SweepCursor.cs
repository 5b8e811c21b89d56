using Siru.V1;

namespace Siru.Client.Transport;

/// <summary>Follows a sweep's stream, so that the rest of it can be asked for after a break.</summary>
internal sealed class SweepCursor(SweepRequest request)
{
    private readonly SweepSummary _received = new();
    private SweepHeader? _header;
    private bool _hasSummary;

    public SweepRequest Remainder()
    {
        var remainder = request.Clone();
        remainder.Chance = remainder.Chance.WithSeedOf(_header?.Draws);
        remainder.FirstMember += _received.MemberCount;
        if (remainder.HasMemberCount)
        {
            remainder.MemberCount -= _received.MemberCount;
        }

        return remainder;
    }

    /// <summary>Moves past a message, and says whether it is new. The summary is made to count all attempts' members.</summary>
    public bool Advance(SweepResponse message)
    {
        switch (message.ContentCase)
        {
            case SweepResponse.ContentOneofCase.Header when _header is not null:
                return _header.Equals(message.Header)
                    ? false
                    : throw new SiruException("The sweep cannot be resumed: the server now reads the model differently.");
            case SweepResponse.ContentOneofCase.Header:
                _header = message.Header.Clone();
                break;
            case SweepResponse.ContentOneofCase.Chunk:
                _received.MemberCount += message.Chunk.Values.Count / _header!.Columns.Count;
                _received.FailureCount += message.Chunk.Failures.Count;
                _received.LeapingRunCount += message.Chunk.LeapingRunCount;
                break;
            case SweepResponse.ContentOneofCase.Summary when _hasSummary:
                return false;
            case SweepResponse.ContentOneofCase.Summary:
                _hasSummary = true;
                message.Summary = _received;
                break;
        }

        return true;
    }
}
