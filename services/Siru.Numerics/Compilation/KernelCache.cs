using System.Collections.Concurrent;

namespace Siru.Numerics.Compilation;

/// <summary>Compiles each kernel on first use and keeps it.</summary>
/// <param name="states">How many states the model has. A large one's kernels are rolled into loops.</param>
/// <param name="events">How many events it has, each with a kernel of its own.</param>
internal sealed class KernelCache(int states, int events = 0)
{
    // Requests can ask for any number of different output lists; a run keeps hold of the kernels it uses.
    private const int Capacity = 64;

    private readonly ConcurrentDictionary<Key, Lazy<Kernel>> _kernels = new();
    private int _compiled;

    /// <summary>How many kernels have been compiled.</summary>
    public int Compiled => _compiled;

    /// <summary>The kernel that <paramref name="write"/> states. The name and variant must tell it from every other.</summary>
    public Kernel Get(string name, object? variant, Lanes lanes, Action<KernelBuilder> write, Loop? loop = null)
    {
        var key = new Key(name, variant, lanes);
        return (_kernels.TryGetValue(key, out var kernel) ? kernel : Add(key, write, loop)).Value;
    }

    private Lazy<Kernel> Add(Key key, Action<KernelBuilder> write, Loop? loop)
    {
        if (_kernels.Count >= Capacity + events)
        {
            _kernels.Clear();
        }

        return _kernels.GetOrAdd(key, new Lazy<Kernel>(() =>
        {
            var builder = new KernelBuilder(key.Lanes, key.Lanes.Count == 1 ? loop : null, states >= Loop.LeastStates);
            write(builder);
            Interlocked.Increment(ref _compiled);
            return builder.Compile();
        }));
    }

    private sealed record Key(string Name, object? Variant, Lanes Lanes);
}
