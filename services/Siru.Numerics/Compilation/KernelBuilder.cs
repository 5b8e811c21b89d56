namespace Siru.Numerics.Compilation;

/// <summary>Collects a kernel: straight-line code over the slots of a <see cref="Frame"/>, with nothing computed twice.</summary>
internal sealed class KernelBuilder(Lanes lanes)
{
    private readonly List<Value> _code = [];
    private readonly HashSet<Value> _known = new(new SameInstruction());
    private readonly Dictionary<int, Value> _stored = [];

    public Lanes Lanes { get; } = lanes;

    /// <summary>A slot's value. Once it is set, reading it gives the new value.</summary>
    public Value this[int slot]
    {
        get => _stored.TryGetValue(slot, out var value) ? value : Emit(Opcode.Load, slot);
        set
        {
            _code.Add(new Value(this, Opcode.Store, slot, [value]) { Index = _code.Count });
            _stored[slot] = value;
        }
    }

    public Value[] this[Block block]
    {
        get => [.. Enumerable.Range(block.First, block.Count).Select(slot => this[slot])];
        set
        {
            for (var i = 0; i < value.Length; i++)
            {
                this[block[i]] = value[i];
            }
        }
    }

    public Value Constant(double value) => Bits(BitConverter.DoubleToInt64Bits(value));

    public Value Bits(long bits) => Emit(Opcode.Constant, bits);

    public Value Emit(Opcode code, long immediate, params Value[] operands)
    {
        var value = new Value(this, code, immediate, operands) { Index = _code.Count };
        if (_known.TryGetValue(value, out var known))
        {
            return known;
        }

        _known.Add(value);
        _code.Add(value);
        return value;
    }

    public Kernel Compile() => new KernelEmitter(Lanes, _code).Compile();

    private sealed class SameInstruction : IEqualityComparer<Value>
    {
        public bool Equals(Value? x, Value? y) =>
            x!.Code == y!.Code && x.Immediate == y.Immediate && x.Operands.SequenceEqual(y.Operands);

        public int GetHashCode(Value value)
        {
            var hash = ((int)value.Code * 397) ^ value.Immediate.GetHashCode();
            foreach (var operand in value.Operands)
            {
                hash = (hash * 1_000_003) + operand.Index;
            }

            return hash;
        }
    }
}
