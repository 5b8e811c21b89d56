using System.Runtime.InteropServices;

namespace Siru.Numerics.Compilation;

/// <summary>
/// Compiles a large model's straight code for a single trajectory as vector loops, one for the trees of each shape in its
/// <see cref="Forest"/>, and its long sums as sums of rows. Only the odd trees, such as those at a boundary, stay straight, so
/// the machine code does not grow with an index.
/// </summary>
internal sealed class LoopRolling
{
    // Gathering scattered operands is slower than straight code, but past this many instructions compiling that takes too long.
    private const int MostStraight = 1000;

    private readonly Forest _forest;
    private readonly Placement _places;
    private readonly List<Func<KernelPart[]>> _parts = [];
    private readonly HashSet<Value> _inStraight = [];
    private KernelBuilder? _straight;
    private int _scratchLength;

    public LoopRolling(List<Value> code)
    {
        var slots = new HashSet<long>();
        var stores = code.FindAll(value => value.Code == Opcode.Store);
        stores.Reverse();
        stores.RemoveAll(store => !slots.Add(store.Immediate));
        stores.Reverse();
        _forest = new Forest(code, stores);
        var loads = code.Where(value => value.Code == Opcode.Load && _forest.IsUsed(value));
        _places = new Placement(code, stores, storesWhatItLoads: loads.Any(load => slots.Contains(load.Immediate)));
    }

    public Kernel Compile(List<KernelPart> prelude)
    {
        foreach (var group in _forest.Groups)
        {
            if (_forest.SummandsOf(group[0]) is not null)
            {
                AddSums(group);
            }
            else
            {
                AddTrees(group);
            }
        }

        EndStraight();
        Array.ForEach(_places.Finish(), Add);
        _scratchLength = _places.ScratchLength;
        KernelPart[] parts = [.. prelude, .. _parts.SelectMany(compile => compile())];
        return new Kernel(parts, _scratchLength, VectorsInTurn: 1);
    }

    private void AddTrees(List<Value> roots)
    {
        if (roots.Count < Loop.WidestVector)
        {
            roots.ForEach(AddStraight);
            return;
        }

        var leaves = new List<Value>();
        roots.ForEach(CollectLeaves);
        var table = new LeafTable([.. leaves], leaves.Count / roots.Count, _places);
        var (stretches, others) = table.Cut();
        var gathers = others.Count >= Loop.WidestVector && others.Count * _forest.SizeOf(roots[0]) > MostStraight;
        if (stretches.Count > 0 || gathers)
        {
            AwaitStraight(leaves);
        }

        stretches.ForEach(lines => AddLoop(roots, table, lines, isRegular: true));
        if (gathers)
        {
            AddLoop(roots, table, [.. others], isRegular: false);
        }
        else
        {
            others.ForEach(line => AddStraight(roots[line]));
        }

        void CollectLeaves(Value value)
        {
            for (var i = 0; i < value.Operands.Length; i++)
            {
                var operand = _forest.Operand(value, i);
                if (_forest.IsLeaf(operand))
                {
                    leaves.Add(operand);
                }
                else
                {
                    CollectLeaves(operand);
                }
            }
        }
    }

    private void AddLoop(List<Value> roots, LeafTable table, int[] lines, bool isRegular)
    {
        var (body, moves, column) = (new LoopBuilder(lines.Length), new MoveList(), 0);
        var gathered = new List<(Value[] Leaves, int Row)>();
        var result = Copy(roots[lines[0]]);
        body.Write(_places.Place(Array.ConvertAll(lines, line => roots[line])), isRow: true, result);
        Add(moves);
        Add(body.Compile());

        Value Copy(Value value) => body.Copy(
            value,
            [.. Enumerable.Range(0, value.Operands.Length).Select(i => _forest.Operand(value, i))
                .Select(operand => _forest.IsLeaf(operand) ? Read(column++) : Copy(operand))]);

        Value Read(int place)
        {
            var first = table[lines[0], place];
            if (isRegular && first.Code != Opcode.Constant)
            {
                return body.Read(_places[first], isRow: table.Stride(lines[0], lines[1], place) == 1);
            }

            var leaves = table.Column(lines, place);
            var isOneValue = Array.TrueForAll(leaves, leaf => leaf == first);
            if (Array.TrueForAll(leaves, leaf => leaf.Code == Opcode.Constant))
            {
                return body.Read(Array.ConvertAll(isOneValue ? [first] : leaves, Placement.NumberOf));
            }

            if (isOneValue)
            {
                return body.Read(_places[first], isRow: false);
            }

            var (known, row) = gathered.Find(other => other.Leaves.SequenceEqual(leaves));
            gathered.Add((leaves, known is null ? _places.Gather(leaves, moves) : row));
            return body.Read(gathered[^1].Row, isRow: true);
        }
    }

    private void AddSums(List<Value> roots)
    {
        var (sums, moves, target) = (new SumList(), new MoveList(), _places.Place(CollectionsMarshal.AsSpan(roots)));
        List<Value>[] kinds = [[], [], [], []];
        foreach (var root in roots)
        {
            foreach (var (factor, other, isNegated) in _forest.SummandsOf(root)!)
            {
                var leaves = kinds[(other is null ? 0 : 2) + (isNegated ? 1 : 0)];
                var isInOrder = other is null || _places[factor] <= _places[other];
                leaves.Add(isInOrder ? factor : other!);
                if (other is not null)
                {
                    leaves.Add(isInOrder ? other : factor);
                }
            }

            for (var kind = 0; kind < kinds.Length; kind++)
            {
                AwaitStraight(kinds[kind]);
                AddTerms(new LeafTable([.. kinds[kind]], 1 + (kind / 2), _places), sign: kind % 2 == 0 ? 1 : -1);
                kinds[kind].Clear();
            }

            target++;
        }

        Add(moves);
        Add(sums.Compile());

        void AddTerms(LeafTable table, double sign)
        {
            var (stretches, others) = table.Cut(mayReorder: false, allowsOneValue: false);
            foreach (var lines in others.Count > 0 ? [.. stretches, [.. others]] : stretches)
            {
                var isRegular = lines[0] != others.FirstOrDefault(-1);
                sums.Add(target, sign, lines.Length, Row(0), table.Width > 1 ? Row(1) : SumList.NoRow);

                int Row(int column) => !isRegular ? _places.Gather(table.Column(lines, column), moves)
                    : table[lines[0], column] is { Code: not Opcode.Constant } first ? _places[first]
                    : sums.Keep(Array.ConvertAll(table.Column(lines, column), Placement.NumberOf));
            }
        }
    }

    private void AddStraight(Value root)
    {
        var (b, copies) = (_straight ??= new KernelBuilder(Lanes.Single), new Dictionary<Value, Value>());
        b[_places.Place([root])] = Compute(root);
        _inStraight.Add(root);

        Value Compute(Value value) => b.Copy(value, Array.ConvertAll(value.Operands, Copy));

        Value Copy(Value value) => value.Code == Opcode.Constant ? b.Copy(value)
            : _forest.IsLeaf(value) ? b[_places[value]]
            : copies.TryGetValue(value, out var copy) ? copy : copies[value] = Compute(value);
    }

    // Straight code is put off until a loop needs one of its results, so that there are few parts to compile.
    private void AwaitStraight(List<Value> leaves)
    {
        if (_straight is not null && leaves.Exists(leaf => leaf.Operands.Length > 0 && _inStraight.Contains(leaf)))
        {
            EndStraight();
        }
    }

    private void EndStraight()
    {
        if (_straight?.Code is { } code)
        {
            // Its spills lie beyond the rows, whose number is known only at the end.
            _parts.Add(() =>
            {
                var kernel = new KernelEmitter(Lanes.Single, Scheduler.Order(code), code.Count, _places.ScratchLength).Compile();
                _scratchLength = Math.Max(_scratchLength, kernel.ScratchLength);
                return kernel.Parts;
            });
        }

        _straight = null;
        _inStraight.Clear();
    }

    private void Add(MoveList moves)
    {
        if (!moves.IsEmpty)
        {
            Add(moves.Compile());
        }
    }

    private void Add(KernelPart part) => _parts.Add(() => [part]);
}
