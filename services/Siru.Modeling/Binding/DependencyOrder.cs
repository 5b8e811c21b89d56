namespace Siru.Modeling.Binding;

internal static class DependencyOrder
{
    /// <summary>
    /// The roots and all that they need, each after what it needs. It does not recurse, so a chain may be of any length.
    /// <paramref name="onCycle"/> gets the path being followed and where on it the cycle begins; that one link is left out.
    /// </summary>
    public static List<T> Of<T>(IEnumerable<T> roots, Func<T, IEnumerable<T>> needs, Action<List<T>, int> onCycle)
        where T : class
    {
        const int Done = -1;
        var order = new List<T>();
        var depths = new Dictionary<T, int>();
        var path = new List<T>();
        var pending = new Stack<IEnumerator<T>>([roots.GetEnumerator()]);
        while (pending.TryPeek(out var next))
        {
            if (!next.MoveNext())
            {
                pending.Pop();
                if (path.Count > 0)
                {
                    order.Add(path[^1]);
                    depths[path[^1]] = Done;
                    path.RemoveAt(path.Count - 1);
                }
            }
            else if (depths.TryAdd(next.Current, path.Count))
            {
                path.Add(next.Current);
                pending.Push(needs(next.Current).GetEnumerator());
            }
            else if (depths[next.Current] != Done)
            {
                onCycle(path, depths[next.Current]);
            }
        }

        return order;
    }

    /// <summary>
    /// The same order, of the groups whose members all need each other (Kosaraju's strongly connected components).
    /// </summary>
    public static List<List<T>> Knots<T>(IEnumerable<T> roots, Func<T, IEnumerable<T>> needs)
        where T : class
    {
        var hasCycle = false;
        var order = Of(roots, needs, (_, _) => hasCycle = true);
        if (!hasCycle)
        {
            return order.ConvertAll(single => new List<T> { single });
        }

        var users = order.SelectMany(user => needs(user).Select(used => (user, used))).ToLookup(use => use.used, use => use.user);
        var (knots, placed) = (new List<List<T>>(), new HashSet<T>());
        foreach (var root in Enumerable.Reverse(order).Where(root => !placed.Contains(root)))
        {
            knots.Add(Of([root], used => users[used].Where(user => !placed.Contains(user)), (_, _) => { }));
            placed.UnionWith(knots[^1]);
        }

        knots.Reverse();
        return knots;
    }

    /// <summary>A cycle for a message, such as "a → b → a", cut short if it is long.</summary>
    public static string Describe(IEnumerable<string> cycle)
    {
        const int Shown = 8;
        var names = cycle.Take(Shown + 1).ToList();
        return string.Join(" → ", names.Select((name, i) => i == Shown ? "…" : name).Append(names[0]));
    }
}
