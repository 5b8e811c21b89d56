using Siru.Modeling.Syntax;

namespace Siru.Modeling.Binding;

/// <summary>Which of several statements each element of a name takes. The narrower statement wins.</summary>
internal sealed class Coverage
{
    private readonly Reach?[] _owners;
    private readonly int[] _turns;

    /// <param name="symbol">The name.</param>
    /// <param name="definitions">Its statements of one kind.</param>
    /// <param name="what">What they give, such as "an initial value".</param>
    /// <param name="elements">Finds the elements that each one names.</param>
    /// <param name="diagnostics">Is told of statements that overlap where neither is the narrower.</param>
    public Coverage(Symbol symbol, List<Definition> definitions, string what, Elements elements, DiagnosticBag diagnostics)
    {
        (_owners, _turns) = (new Reach?[symbol.Count], new int[symbol.Count]);
        var reaches = definitions.ConvertAll(definition => ReachOf(symbol, definition, elements));
        var marks = new Reach?[symbol.Count];
        foreach (var reach in reaches.Count == 1 ? reaches
            : [.. reaches.OrderBy(one => (one.Offsets.Count, one.Loop.Indices.Length))])
        {
            IsWhole &= reach.Offsets.Count == reach.Loop.Count;
            if (Claim(reach, marks) is not var (offset, rival))
            {
                continue;
            }

            var (x, line) = (symbol.NameOf(offset), rival.Definition.Target.Place.Line);
            diagnostics.Error(reach.Definition.Target.Place,
                rival == reach ? $"This statement gives {x} {what} more than once."
                : rival.Offsets.TrueForAll(other => marks[other] == reach) ? $"'{x}' already has {what}, on line {line}."
                : $"Both this and line {line} give {x} {what}, and neither is the narrower. Give {x} a statement of its own, "
                    + "or one of the two a shorter index.");
        }
    }

    /// <summary>False if a statement's elements could not all be found, so that some may seem to lack one.</summary>
    public bool IsWhole { get; } = true;

    public Definition? this[int offset] => _owners[offset]?.Definition;

    /// <summary>An element's statement, with the indices set to the values at which it means that element.</summary>
    public Definition? Enter(int offset, Indices indices)
    {
        indices.Enter(_owners[offset]?.Loop ?? Loop.Once, _turns[offset]);
        return this[offset];
    }

    /// <summary>A label or a range: that of the element's statement, or else of the wider ones that it overrides.</summary>
    public T? First<T>(int offset, Func<Definition, T?> part)
        where T : class
    {
        for (var reach = _owners[offset]; reach is not null; reach = reach.Wider)
        {
            if (part(reach.Definition) is { } found)
            {
                return found;
            }
        }

        return null;
    }

    private static Reach ReachOf(Symbol symbol, Definition definition, Elements elements)
    {
        var loop = elements.Indices.LoopOf(definition.Target.Subscripts);
        var reach = new Reach(definition, loop);
        for (var turn = 0; turn < loop.Count && reach.Offsets.Count == turn; turn++)
        {
            elements.Indices.Enter(loop, turn);
            if (elements.Find(symbol, definition.Target) is { } element)
            {
                reach.Offsets.Add(element.Offset);
            }
        }

        elements.Indices.Leave();
        return reach;
    }

    /// <summary>Takes the elements that no narrower statement has, and gives the first that is in dispute.</summary>
    private (int Offset, Reach Rival)? Claim(Reach reach, Reach?[] marks)
    {
        (int, Reach)? dispute = null;
        Dictionary<Reach, int>? rivals = null;
        for (var turn = 0; turn < reach.Offsets.Count; turn++)
        {
            var offset = reach.Offsets[turn];
            dispute ??= marks[offset] == reach ? (offset, reach) : null;
            marks[offset] = reach;
            if (_owners[offset] is { } owner)
            {
                (rivals ??= []).TryAdd(owner, offset);
            }
            else
            {
                (_owners[offset], _turns[offset]) = (reach, turn);
            }
        }

        foreach (var (rival, offset) in dispute is null ? rivals ?? [] : [])
        {
            var isWithin = rival.Offsets.TrueForAll(other => marks[other] == reach);
            if (isWithin && (rival.Offsets.Count < reach.Offsets.Count || rival.Loop.Indices.Length < reach.Loop.Indices.Length))
            {
                rival.Wider ??= reach;
            }
            else if (isWithin || !Agree(rival.Definition.Body, reach.Definition.Body))
            {
                return (offset, rival);
            }
        }

        return dispute;

        // Two edges of a grid that are both held at 0 may share a corner.
        static bool Agree(Node a, Node b) => a is NumberNode x && b is NumberNode y && x.Value == y.Value;
    }

    /// <summary>The elements that a statement names, in the order of its loop's turns.</summary>
    private sealed class Reach(Definition definition, Loop loop)
    {
        public Definition Definition => definition;

        public Loop Loop => loop;

        public List<int> Offsets { get; } = new(loop.Count);

        public Reach? Wider { get; set; }
    }
}
