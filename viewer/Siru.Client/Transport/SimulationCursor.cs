using Siru.V1;

namespace Siru.Client.Transport;

/// <summary>Follows a run's stream, so that the rest of it can be asked for after a break.</summary>
internal sealed class SimulationCursor(SimulateRequest request)
{
    private readonly SimulateRequest _remainder = request.Clone();
    private readonly HashSet<string> _warningTopics = [];
    private SimulationHeader? _header;
    private bool _hasSummary;

    public SimulateRequest Remainder() => _remainder.Clone();

    /// <summary>Moves past a message, and says whether it is new.</summary>
    public bool Advance(SimulateResponse message)
    {
        switch (message.ContentCase)
        {
            case SimulateResponse.ContentOneofCase.Header when _header is not null:
                return _header.Equals(message.Header)
                    ? false
                    : throw new SiruException("The run cannot be resumed: the server now reads the model differently.");
            case SimulateResponse.ContentOneofCase.Header:
                _header = message.Header.Clone();
                _remainder.Chance = _remainder.Chance.WithSeedOf(_header.Draws);
                break;
            case SimulateResponse.ContentOneofCase.Chunk:
                _remainder.FirstSample = message.Chunk.FirstSample + (message.Chunk.Values.Count / _header!.Columns.Count);
                break;
            case SimulateResponse.ContentOneofCase.Events:
                _remainder.FirstEvent = message.Events.FirstEvent + message.Events.Events.Count;
                break;
            case SimulateResponse.ContentOneofCase.Warning:
                return _warningTopics.Add(message.Warning.Topic);
            case SimulateResponse.ContentOneofCase.Summary when _hasSummary:
                return false;
            case SimulateResponse.ContentOneofCase.Summary:
                _hasSummary = true;
                break;
        }

        return true;
    }
}
