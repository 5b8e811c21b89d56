using System.Buffers;
using System.Diagnostics.CodeAnalysis;

namespace Siru.Modeling.Expressions;

/// <summary>
/// A value for each of some nodes. Once they are a fair share of their graph, it looks them up in an array by their
/// <see cref="Expr.Id"/>, several times as fast as a dictionary, which keeps any that another graph has numbered alike.
/// </summary>
public sealed class ExprMap<T>
{
    private const int LeastShare = 32;

    private Entry[] _byId = [];
    private Dictionary<Expr, T>? _others;
    private int _count;

    public T this[Expr node]
    {
        get => TryGetValue(node, out var value) ? value : throw new KeyNotFoundException();
        set
        {
            if (node.Id >= _byId.Length && node.Id < LeastShare * (_count + 8L))
            {
                Grow(node.Id);
            }

            _count++;
            Put(node, value);
        }
    }

    public bool ContainsKey(Expr node) => TryGetValue(node, out _);

    public bool TryGetValue(Expr node, [MaybeNullWhen(false)] out T value)
    {
        if (node.Id < _byId.Length && _byId[node.Id].Node == node)
        {
            value = _byId[node.Id].Value;
            return true;
        }

        value = default;
        return _others is { Count: > 0 } && _others.TryGetValue(node, out value);
    }

    /// <summary>Empties it and hands its array on, since every few large arrays made anew cost a full collection.</summary>
    public void Release()
    {
        if (_byId.Length > 0)
        {
            ArrayPool<Entry>.Shared.Return(_byId, clearArray: true);
        }

        (_byId, _others) = ([], null);
    }

    private void Put(Expr node, T value)
    {
        if (node.Id < _byId.Length && (_byId[node.Id].Node ?? node) == node)
        {
            (_byId[node.Id].Node, _byId[node.Id].Value) = (node, value);
        }
        else
        {
            (_others ??= [])[node] = value;
        }
    }

    private void Grow(int id)
    {
        var (larger, others) = (ArrayPool<Entry>.Shared.Rent(Math.Max(id + 1, 64)), _others);
        _byId.CopyTo(larger, 0);
        Release();
        _byId = larger;
        if (others is not null)
        {
            foreach (var (node, value) in others)
            {
                Put(node, value);
            }
        }
    }

    private struct Entry
    {
        public Expr? Node;
        public T Value;
    }
}
