namespace Siru.Server.Requests;

/// <summary>
/// Keeps the few large models that were last used. Among the others, one of them would push out a whole lecture hall's, and
/// a cache that drops what does not fit would read the largest again for every call.
/// </summary>
/// <param name="maxBytes">The memory that they may take together, though the newest is always kept.</param>
internal sealed class LargeModels<TKey>(long maxBytes)
    where TKey : notnull
{
    // An operation's share of the model, its lowered forms and its kernels.
    private const int BytesPerOperation = 500;

    private readonly Lock _turn = new();
    private readonly OrderedDictionary<TKey, Reading> _readings = [];

    public int Count => _readings.Count;

    private long Bytes => _readings.Values.Sum(kept => (long)kept.Model!.OperationCount) * BytesPerOperation;

    public Reading? Find(TKey key)
    {
        using var turn = _turn.EnterScope();
        if (_readings.Count > 0 && _readings.Remove(key, out var reading))
        {
            return _readings[key] = reading;
        }

        return null;
    }

    public void Add(TKey key, Reading reading)
    {
        using var turn = _turn.EnterScope();
        _readings.Remove(key);
        _readings[key] = reading;
        while (_readings.Count > Limits.CachedLargeModels || (_readings.Count > 1 && Bytes > maxBytes))
        {
            _readings.RemoveAt(0);
        }
    }
}
