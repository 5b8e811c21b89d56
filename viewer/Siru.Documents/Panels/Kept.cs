namespace Siru.Documents.Panels;

/// <summary>What a panel would otherwise make again for every frame, kept while what it is made of stays equal.</summary>
internal sealed class Kept<T>
{
    private (object Key, T Value)? _last;

    public T Of(object key, Func<T> make) => (_last = _last?.Key.Equals(key) == true ? _last : (key, make())).Value.Value;
}
