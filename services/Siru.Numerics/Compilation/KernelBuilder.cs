using Siru.Modeling.Expressions;

namespace Siru.Numerics.Compilation;

/// <summary>Collects a kernel: straight-line code over the slots of a <see cref="Frame"/>, with nothing computed twice.</summary>
/// <param name="lanes">How many members it works on.</param>
/// <param name="loop">With one, a block is a row, and one value stands for all its elements.</param>
/// <param name="isLarge">Whether a single trajectory's code that repeats itself is worth rolling into loops.</param>
internal sealed class KernelBuilder(Lanes lanes, Loop? loop = null, bool isLarge = false)
{
    private readonly ValueTable _code = new();
    private readonly Dictionary<int, Value> _stored = [];
    private readonly List<KernelPart> _prelude = [];

    public Lanes Lanes { get; } = lanes;

    public bool IsLooped => loop is not null;

    /// <summary>Whether the code goes to <see cref="LoopRolling"/>.</summary>
    public bool IsRolled { get; } = isLarge && loop is null && lanes.Count == 1;

    public List<Value> Code => _code.Values;

    private LoopSequence Loops => field ??= new LoopSequence(loop!, Code);

    /// <summary>A slot's value. Once it is set, reading it gives the new value.</summary>
    public Value this[int slot]
    {
        get => _stored.TryGetValue(slot, out var value) ? value : Emit(Opcode.Load, slot);
        set
        {
            Code.Add(new Value(this, Opcode.Store, slot, [value]) { Index = Code.Count });
            _stored[slot] = value;
        }
    }

    public Value[] this[Block block]
    {
        get
        {
            var values = new Value[IsLooped ? 1 : block.Count];
            for (var i = 0; i < values.Length; i++)
            {
                values[i] = this[block[i]];
            }

            return values;
        }

        set
        {
            _stored.EnsureCapacity(_stored.Count + (value.Length < Loop.LeastStates ? 0 : value.Length));
            for (var i = 0; i < value.Length; i++)
            {
                this[block[i]] = value[i];
            }
        }
    }

    public Value Constant(double value) => Bits(BitConverter.DoubleToInt64Bits(value));

    public Value Bits(long bits) => Emit(Opcode.Constant, bits);

    public Value Emit(Opcode code, long immediate, params ReadOnlySpan<Value> operands) =>
        _code.Intern(this, code, immediate, operands, column: null);

    public Value LookUp(Opcode code, Column column, Value argument) => _code.Intern(this, code, 0, [argument, argument], column);

    /// <summary>Another builder's instruction, on operands of this one.</summary>
    public Value Copy(Value instruction, params ReadOnlySpan<Value> operands) =>
        _code.Intern(this, instruction.Code, instruction.Immediate, operands, instruction.Column);

    /// <summary>The sum of a vector's elements.</summary>
    public Value Sum(IEnumerable<Value> terms)
    {
        if (IsLooped)
        {
            var (row, sum) = Loops.NextSum();
            this[row] = terms.Single();
            return this[sum];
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
    public void Call(KernelCache kernels, object name, Action<KernelBuilder> write)
    {
        if (IsLooped)
        {
            Loops.Call(kernels.Get("called", name, Lanes, write));
        }
        else
        {
            write(this);
        }
    }

    /// <summary>The same for code that reads a whole vector, whose elements it asks for one by one.</summary>
    public void Call(KernelCache kernels, object name, Value[] argument, Action<KernelBuilder, Func<int, Value>> write)
    {
        if (loop is null)
        {
            write(this, i => argument[i]);
            return;
        }

        this[loop.Argument] = argument;
        Call(kernels, name, b => write(b, i => b[loop.Argument[i]]));
    }

    /// <summary>
    /// The same for a function from one vector to another. A result that is needed after the next call must be stored.
    /// </summary>
    public Value[] Map(KernelCache kernels, string name, Value[] argument, Func<KernelBuilder, Func<int, Value>, Value[]> map)
    {
        if (loop is null)
        {
            return map(this, i => argument[i]);
        }

        Call(kernels, name, argument, (b, vector) => b[loop.Result] = map(b, vector));
        return [this[Loops.ResultOfLastCall]];
    }

    /// <summary>Has a rolled kernel begin by putting numbers in place of a block's NaNs.</summary>
    public void FillBeforehand(Block block, double[] numbers)
    {
        // Filling an element twice does no harm, so this loop may write the row that it reads.
        var fill = new LoopBuilder(block.Count);
        var value = fill.Read(block.First, isRow: true);
        fill.Write(block.First, isRow: true, value.Is(value).Select(value, fill.Read(numbers)));
        _prelude.Add(fill.Compile());
    }

    public Kernel Compile() => IsLooped ? Loops.Compile()
        : IsRolled ? new LoopRolling(Code).Compile(_prelude)
        : new KernelEmitter(Lanes, Scheduler.Order(Code), Code.Count).Compile();
}
