namespace Siru.Numerics.Compilation;

/// <summary>Collects a kernel: straight-line code over the slots of a <see cref="Frame"/>, with nothing computed twice.</summary>
/// <remarks>With a <see cref="Loop"/>, a block is a row, and one value stands for all its elements.</remarks>
internal sealed class KernelBuilder(Lanes lanes, Loop? loop = null)
{
    private readonly List<Value> _code = [];
    private readonly HashSet<Value> _known = new(new SameInstruction());
    private readonly Dictionary<int, Value> _stored = [];

    public Lanes Lanes { get; } = lanes;

    public bool IsLooped => loop is not null;

    private LoopSequence Loops => field ??= new LoopSequence(loop!, _code);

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
        get => [.. Enumerable.Range(block.First, IsLooped ? 1 : block.Count).Select(slot => this[slot])];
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

    /// <summary>The sum of a vector's elements.</summary>
    public Value Sum(IEnumerable<Value> terms)
    {
        if (loop is not null)
        {
            this[loop.Argument] = [.. terms];
            return this[Loops.SumArgument()];
        }

        // In pairs, for a short chain of dependent additions.
        var queue = new Queue<Value>(terms);
        while (queue.Count > 1)
        {
            queue.Enqueue(queue.Dequeue() + queue.Dequeue());
        }

        return queue.Dequeue();
    }

    /// <summary>
    /// Writes code that tells a row's elements apart. Between loops it is a kernel of its own, compiled once under its name,
    /// and must not set a slot that the loops have already used.
    /// </summary>
    public void Call(KernelCache kernels, string name, Action<KernelBuilder> write)
    {
        if (loop is null)
        {
            write(this);
            return;
        }

        Loops.Call(kernels.Get(name, null, Lanes, write));
    }

    /// <summary>The same for a function from a whole vector to another.</summary>
    public Value[] Call(KernelCache kernels, string name, Value[] argument, Func<KernelBuilder, Value[], Value[]> function)
    {
        if (loop is null)
        {
            return function(this, argument);
        }

        this[loop.Argument] = argument;
        Call(kernels, name, b => b[loop.Result] = function(b, b[loop.Argument]));
        return this[Loops.KeepResult()];
    }

    public Kernel Compile() =>
        IsLooped ? Loops.Compile() : new KernelEmitter(Lanes, Scheduler.Order(_code), _code.Count).Compile();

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
