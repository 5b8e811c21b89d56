namespace Siru.Numerics.LinearAlgebra;

/// <summary>
/// An order of elimination that keeps the factors sparse: the unknown with the fewest neighbours goes next. Unlike a band it
/// suits a grid, a tree or a total. An eliminated unknown stands for the clique that it leaves, and degrees are bounded from
/// above as Amestoy, Davis and Duff do, so the time goes with the factors' size and not with their arithmetic.
/// </summary>
internal sealed class MinimumDegree
{
    // The ordering cannot be interrupted, so it gives up after about a second.
    private const long MaxVisits = 200_000_000;

    // An unknown's links lie from _starts: first to cliques, then to neighbours. They never grow in number.
    private readonly int[] _starts;
    private readonly int[] _links;
    private readonly int[] _cliqueCounts;
    private readonly int[] _linkCounts;

    // Null once a larger clique has taken it in.
    private readonly int[]?[] _cliques;

    // For the present pivot: who belongs to its clique, and how much of each other clique lies outside it.
    private readonly int[] _members;
    private readonly int[] _marks;
    private readonly int[] _outside;

    // A ring of unknowns for each degree, whose head is at the size plus that degree.
    private readonly int[] _next;
    private readonly int[] _previous;
    private readonly int[] _degrees;

    // Unknowns that most others touch, such as a total. They go last, and are not visited at every step.
    private readonly List<int> _hubs = [];
    private readonly int _size;
    private int _leastDegree;
    private long _visits;

    private MinimumDegree(Adjacency graph)
    {
        var n = _size = graph.Size;
        (_starts, _cliqueCounts, _linkCounts, _cliques) = (new int[n + 1], new int[n], new int[n], new int[n][]);
        (_members, _marks, _outside, _degrees) = (new int[n], new int[n], new int[n], new int[n]);
        (_next, _previous) = ([.. Enumerable.Range(0, (2 * n) + 1)], [.. Enumerable.Range(0, (2 * n) + 1)]);
        for (var i = 0; i < n; i++)
        {
            _starts[i + 1] = _starts[i] + graph[i].Length;
        }

        _links = new int[_starts[n]];
        var crowd = Math.Max(4 * Math.Sqrt(n), 4.0 * _links.Length / n);
        for (var i = n - 1; i >= 0; i--)
        {
            if (graph[i].Length > crowd)
            {
                _hubs.Add(i);
                _degrees[i] = -1;
            }
            else
            {
                graph[i].CopyTo(_links.AsSpan(_starts[i]));
                Enqueue(i, _linkCounts[i] = graph[i].Length);
            }
        }
    }

    /// <summary>Null as soon as it is plain that the factors would pass the limits.</summary>
    public static Ordering? Of(Adjacency graph, double maxWork = Ordering.MaxWork) => new MinimumDegree(graph).Order(maxWork);

    private Ordering? Order(double maxWork)
    {
        var (order, hubs) = (new int[_size], (long)_hubs.Count);
        var (fill, work) = (hubs * hubs, Math.Pow(hubs, 3) / 3);
        for (var k = 0; k < _size - hubs; k++)
        {
            while (_next[_size + _leastDegree] >= _size)
            {
                _leastDegree++;
            }

            var pivot = order[k] = _next[_size + _leastDegree];
            Dequeue(pivot);
            double count = Eliminate(pivot, mark: k + 1, left: _size - k - 1);
            (fill, work) = (fill + 1 + (2 * (long)count), work + (count * count));

            // The clique itself is still to be factored.
            if (fill > Ordering.MaxFill || work + (count * count * count / 3) > maxWork || _visits > MaxVisits)
            {
                return null;
            }
        }

        _hubs.CopyTo(order, _size - _hubs.Count);
        return new Ordering(order, fill, work);
    }

    // Gives the size of the clique that the pivot leaves.
    private int Eliminate(int pivot, int mark, int left)
    {
        var clique = Gather(pivot, mark);
        foreach (var member in clique)
        {
            foreach (var other in _links.AsSpan(_starts[member], _cliqueCounts[member]))
            {
                _outside[other] = (_marks[other] == mark ? _outside[other] : _cliques[other]?.Length ?? 0) - 1;
                _marks[other] = mark;
            }
        }

        foreach (var member in clique)
        {
            if (_degrees[member] >= 0)
            {
                var degree = Math.Min(Relink(member, pivot, mark), _degrees[member]) + clique.Length - 1;
                Dequeue(member);
                Enqueue(member, (int)Math.Min(degree, left - 1));
            }
        }

        _cliques[pivot] = clique;
        return clique.Length;
    }

    private int[] Gather(int pivot, int mark)
    {
        var count = 0;
        var links = _links.AsSpan(_starts[pivot], _linkCounts[pivot]);
        _marks[pivot] = mark;
        foreach (var clique in links[.._cliqueCounts[pivot]])
        {
            Add(_cliques[clique]);
            _cliques[clique] = null;
        }

        Add(links[_cliqueCounts[pivot]..]);
        return _members[..count];

        void Add(ReadOnlySpan<int> unknowns)
        {
            foreach (var unknown in unknowns)
            {
                if (_marks[unknown] != mark)
                {
                    (_marks[unknown], _members[count++]) = (mark, unknown);
                }
            }
        }
    }

    // Replaces the links that the pivot's clique covers by one to it, and bounds the neighbours outside it.
    private long Relink(int member, int pivot, int mark)
    {
        var links = _links.AsSpan(_starts[member], _linkCounts[member]);
        var (kept, outside) = (0, 0L);
        foreach (var clique in links[.._cliqueCounts[member]])
        {
            if (_outside[clique] > 0)
            {
                (links[kept++], outside) = (clique, outside + _outside[clique]);
            }
            else
            {
                _cliques[clique] = null;
            }
        }

        var cliques = kept;
        foreach (var neighbour in links[_cliqueCounts[member]..])
        {
            if (_marks[neighbour] != mark)
            {
                links[kept++] = neighbour;
            }
        }

        links[kept] = links[cliques];
        links[cliques] = pivot;
        (_cliqueCounts[member], _linkCounts[member], _visits) = (cliques + 1, kept + 1, _visits + links.Length);
        return outside + kept - cliques;
    }

    private void Enqueue(int unknown, int degree)
    {
        var head = _size + degree;
        (_next[unknown], _previous[unknown]) = (_next[head], head);
        _next[head] = _previous[_next[unknown]] = unknown;
        (_degrees[unknown], _leastDegree) = (degree, Math.Min(_leastDegree, degree));
    }

    private void Dequeue(int unknown) =>
        (_next[_previous[unknown]], _previous[_next[unknown]]) = (_next[unknown], _previous[unknown]);
}
