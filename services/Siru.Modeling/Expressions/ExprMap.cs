using System.Diagnostics.CodeAnalysis;

namespace Siru.Modeling.Expressions;

/// <summary>
/// A value for each of some nodes. Once they are a fair share of their graph, it looks them up in an array by their
/// <see cref="Expr.Id"/>, several times as fast as a dictionary, which keeps any that another graph has numbered alike.
/// </summary>
public sealed class ExprMap<T>
{
    private const int LeastShare = 32;

    private (Expr? Node, T Value)[] _byId = [];
    private Dictionary<Expr, T>? _others;
    private int _count;

    public T this[Expr node]
    {
        get => TryGetValue(node, out var value) ? value : throw new KeyNotFoundException();
        set
        {
            if (node.Id >= _byId.Length && node.Id < LeastShare * (_count + 2L))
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

    private void Put(Expr node, T value)
    {
        if (node.Id < _byId.Length && (_byId[node.Id].Node ?? node) == node)
        {
            _byId[node.Id] = (node, value);
        }
        else
        {
            (_others ??= [])[node] = value;
        }
    }

    private void Grow(int id)
    {
        var others = _others;
        Array.Resize(ref _byId, Math.Max(2 * id, 16));
        _others = null;
        foreach (var (node, value) in others ?? [])
        {
            Put(node, value);
        }
    }
}
