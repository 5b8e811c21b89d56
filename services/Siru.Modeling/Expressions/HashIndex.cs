namespace Siru.Modeling.Expressions;

/// <summary>
/// Finds the places in a list whose items have a given hash. Unlike a dictionary it needs no key to be made for a search, and
/// holds no references for the collector to trace, which is most of the cost of sharing a million nodes.
/// </summary>
public sealed class HashIndex
{
    // A hash in the upper half, and a place plus one in the lower.
    private long[] _entries = new long[32];
    private int _count;

    public static int Mix(int hash, long value) =>
        (int)((((ulong)hash * 0xD6E8FEB86659FD93) + (ulong)value + (ulong)(value >> 32)) * 0x9E3779B97F4A7C15 >> 32);

    public static bool AreSame<T>(ReadOnlySpan<T> a, ReadOnlySpan<T> b)
        where T : class
    {
        var i = 0;
        while (i < a.Length && i < b.Length && a[i] == b[i])
        {
            i++;
        }

        return i == a.Length && i == b.Length;
    }

    public Search Find(int hash) => new(_entries, hash);

    public void Add(int hash, int place)
    {
        if (2 * ++_count > _entries.Length)
        {
            var old = _entries;
            _entries = new long[4 * old.Length];
            foreach (var entry in old)
            {
                if (entry != 0)
                {
                    Insert(entry);
                }
            }
        }

        Insert(((long)hash << 32) | (uint)(place + 1));
    }

    private void Insert(long entry)
    {
        var mask = _entries.Length - 1;
        var i = (int)(entry >> 32) & mask;
        while (_entries[i] != 0)
        {
            i = (i + 1) & mask;
        }

        _entries[i] = entry;
    }

    public struct Search(long[] entries, int hash)
    {
        private int _probe;

        /// <summary>The next place with the hash, or -1.</summary>
        public int Next()
        {
            while (entries[(hash + _probe++) & (entries.Length - 1)] is not 0 and var entry)
            {
                if (entry >> 32 == hash)
                {
                    return (int)entry - 1;
                }
            }

            return -1;
        }
    }
}
