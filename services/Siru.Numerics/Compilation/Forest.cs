namespace Siru.Numerics.Compilation;

/// <summary>One term of a long sum: a value or the product of two, which is added or taken away.</summary>
internal readonly record struct Summand(Value Factor, Value? OtherFactor, bool IsNegated);

/// <summary>
/// Cuts a kernel into trees, at the values that are stored or shared and round long sums, and finds the trees of one shape.
/// The elements of an indexed statement are such trees, as are equations that a script has written out.
/// </summary>
internal sealed class Forest
{
    private const int LeastSummands = 16;
    private const int LargestTree = 100;
    private const int LeafShape = 0;
    private const int SumShape = 1;

    private readonly List<Value> _code;
    private readonly Node[] _nodes;
    private readonly Dictionary<int, Summand[]> _sums = [];
    private readonly Dictionary<(long, int, int, int), int> _shapes = [];
    private readonly List<object> _columns = [];

    /// <param name="code">The instructions.</param>
    /// <param name="stores">Those of them whose results are wanted.</param>
    public Forest(List<Value> code, List<Value> stores)
    {
        (_code, _nodes) = (code, new Node[code.Count]);
        CountUses(stores);
        FindRoots();
        FindShapes();
    }

    /// <summary>The roots, in sets of one shape. A set rests on earlier ones alone.</summary>
    public List<List<Value>> Groups { get; private set; } = [];

    public bool IsUsed(Value value) => _nodes[value.Index].Uses > 0;

    public bool IsLeaf(Value value) => value.Operands.Length == 0 || _nodes[value.Index].IsRoot;

    /// <summary>How many instructions and leaves a tree has.</summary>
    public int SizeOf(Value root) => _nodes[root.Index].Size;

    public Summand[]? SummandsOf(Value root) => _sums.GetValueOrDefault(root.Index);

    /// <summary>An operand, with those that commute in an order that is the same in all trees of a shape.</summary>
    public Value Operand(Value value, int place) =>
        value.Operands[_nodes[value.Index].IsSwapped && place < 2 ? 1 - place : place];

    private void CountUses(List<Value> stores)
    {
        foreach (var store in stores)
        {
            ref var stored = ref _nodes[store.Operands[0].Index];
            (stored.Uses, stored.IsRoot) = (stored.Uses + 1, true);
        }

        for (var i = _code.Count - 1; i >= 0; i--)
        {
            foreach (var operand in _nodes[i].Uses > 0 ? _code[i].Operands : [])
            {
                _nodes[operand.Index].Uses++;
            }
        }

        foreach (var value in _code)
        {
            _nodes[value.Index].Summands = 1 + (PartialSum(value) is { } rest ? Summands(rest) : 0);
        }
    }

    private int Summands(Value value) => _nodes[value.Index].Uses == 1 ? _nodes[value.Index].Summands : 1;

    // The sum so far, to which an instruction adds one term.
    private Value? PartialSum(Value value) => value.Code switch
    {
        Opcode.Add => value.Operands[Summands(value.Operands[0]) >= Summands(value.Operands[1]) ? 0 : 1],
        Opcode.Subtract => value.Operands[0],
        Opcode.MultiplyAdd or Opcode.NegatedMultiplyAdd => value.Operands[2],
        _ => null,
    };

    // Users come after what they use, so going backward a value's owners are all known when it is reached.
    private void FindRoots()
    {
        for (var i = _code.Count - 1; i >= 0; i--)
        {
            ref var node = ref _nodes[i];
            if (node.Uses == 0 || node.IsAbsorbed)
            {
                continue;
            }

            if (node.Summands >= LeastSummands)
            {
                (node.IsRoot, _sums[i]) = (true, TakeApart(_code[i]));
                continue;
            }

            var owner = node.IsRoot ? i : node.Owner;
            foreach (var operand in _code[i].Operands)
            {
                ref var used = ref _nodes[operand.Index];
                (used.IsRoot, used.Owner) = (used.IsRoot || (used.Owner != 0 && used.Owner != owner), owner);
            }
        }
    }

    private Summand[] TakeApart(Value sum)
    {
        var summands = new Summand[_nodes[sum.Index].Summands];
        for (var i = summands.Length - 1; i > 0; i--)
        {
            var (operands, rest) = (sum.Operands, PartialSum(sum)!);
            var isNegated = sum.Code is Opcode.Subtract or Opcode.NegatedMultiplyAdd;
            summands[i] = operands.Length == 3
                ? Rooted(operands[0], operands[1], isNegated)
                : Term(operands[operands[0] == rest ? 1 : 0], isNegated);
            (sum, _nodes[rest.Index].IsAbsorbed) = (rest, i > 1);
        }

        summands[0] = Term(sum, isNegated: false);
        return summands;

        Summand Term(Value term, bool isNegated)
        {
            var opens = _nodes[term.Index].IsAbsorbed = term.Code == Opcode.Multiply && _nodes[term.Index].Uses == 1;
            return opens ? Rooted(term.Operands[0], term.Operands[1], isNegated) : Rooted(term, null, isNegated);
        }

        Summand Rooted(Value factor, Value? other, bool isNegated)
        {
            _nodes[factor.Index].IsRoot = _nodes[(other ?? factor).Index].IsRoot = true;
            return new Summand(factor, other, isNegated);
        }
    }

    private void FindShapes()
    {
        var groups = new Dictionary<long, List<Value>>();
        foreach (var value in _code)
        {
            ref var node = ref _nodes[value.Index];
            if (node.Uses == 0 || node.IsAbsorbed || value.Operands.Length == 0)
            {
                continue;
            }

            if (node.Summands >= LeastSummands)
            {
                node.Shape = SumShape;
                foreach (var (factor, other, _) in _sums[value.Index])
                {
                    node.Level = Math.Max(node.Level, Math.Max(LevelAfter(factor), LevelAfter(other ?? factor)));
                }
            }
            else
            {
                Describe(value, ref node);
            }

            if (node.IsRoot |= node.Size > LargestTree)
            {
                var key = ((long)node.Level << 32) + node.Shape;
                (groups.TryGetValue(key, out var group) ? group : groups[key] = []).Add(value);
            }
        }

        Groups = [.. groups.OrderBy(group => group.Key).Select(group => group.Value)];
    }

    private void Describe(Value value, ref Node node)
    {
        var operands = value.Operands;
        node.IsSwapped = value.Code is Opcode.Add or Opcode.Multiply or (>= Opcode.MultiplyAdd and <= Opcode.MultiplySubtract)
            && Rank(operands[0]).CompareTo(Rank(operands[1])) > 0;
        node.Size = value.Code == Opcode.QuickCall ? 10 : 1;
        foreach (var operand in operands)
        {
            node.Size += IsLeaf(operand) ? 1 : _nodes[operand.Index].Size;
            node.Level = Math.Max(node.Level, LevelAfter(operand));
        }

        if (value.Column is { } column && !_columns.Contains(column))
        {
            _columns.Add(column);
        }

        var detail = value.Column is null ? value.Immediate : _columns.IndexOf(value.Column);
        var key = ((detail << 8) + (int)value.Code, ShapeAt(0), ShapeAt(1), ShapeAt(2));
        node.Shape = _shapes.TryGetValue(key, out var shape) ? shape : _shapes[key] = SumShape + 1 + _shapes.Count;
        node.FirstLeaf = Rank(Operand(value, 0)).FirstLeaf;

        int ShapeAt(int place) => place < operands.Length ? Rank(Operand(value, place)).Shape : -1;
    }

    // Among leaves numbers come first, then slots in their order, then roots by their own shapes.
    private (int Shape, long FirstLeaf) Rank(Value value) => value.Code switch
    {
        Opcode.Constant => (LeafShape, -1),
        Opcode.Load => (LeafShape, value.Immediate),
        _ when _nodes[value.Index] is { IsRoot: true } root => (LeafShape, ((long)root.Shape << 32) + value.Index),
        _ => (_nodes[value.Index].Shape, _nodes[value.Index].FirstLeaf),
    };

    private int LevelAfter(Value operand) =>
        operand.Operands.Length == 0 ? 0 : _nodes[operand.Index].Level + (_nodes[operand.Index].IsRoot ? 1 : 0);

    private struct Node
    {
        public int Uses;

        /// <summary>How many terms there are in the chain of additions that ends here.</summary>
        public int Summands;

        /// <summary>The root of its tree.</summary>
        public int Owner;

        /// <summary>How many roots lie below it, along the longest way.</summary>
        public int Level;
        public int Shape;
        public int Size;
        public long FirstLeaf;
        public bool IsRoot;

        /// <summary>Whether it is inside a long sum, and is never computed by itself.</summary>
        public bool IsAbsorbed;
        public bool IsSwapped;
    }
}
