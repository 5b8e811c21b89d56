namespace Siru.Numerics.Compilation;

/// <summary>
/// Decides which values stay in registers, giving up the one that is needed last (Belady's rule, which is best for straight
/// code). Left to itself the JIT spills far more, and to a stack that is not aligned for wide vectors.
/// </summary>
internal sealed class RegisterAllocator
{
    private const int Never = int.MaxValue;

    private readonly PartWriter _writer;
    private readonly Value?[] _registers;
    private readonly Residence?[] _residences;
    private readonly Dictionary<int, Value> _inFrame = [];
    private readonly Stack<int> _freeScratch = new();

    public RegisterAllocator(PartWriter writer, List<Value> order, int valueCount, int registers, int firstScratch)
    {
        ScratchSlots = firstScratch;
        (_writer, _registers, _residences) = (writer, new Value?[registers], new Residence?[valueCount]);
        for (var position = order.Count - 1; position >= 0; position--)
        {
            foreach (var operand in order[position].Operands)
            {
                Of(operand).Uses.Push(position);
            }
        }
    }

    /// <summary>How many scratch slots are used. The first ones carry the arguments of calls.</summary>
    public int ScratchSlots { get; private set; }

    public void Push(Value value)
    {
        var residence = Of(value);
        if (residence.Register >= 0)
        {
            _writer.PushRegister(residence.Register);
        }
        else
        {
            _writer.Push(residence.Memory, residence.Slot);
        }
    }

    /// <summary>Notes that an instruction has read its operands, and frees those that no later one reads.</summary>
    public void Consume(Value instruction)
    {
        foreach (var operand in instruction.Operands)
        {
            var residence = Of(operand);
            residence.Uses.Pop();
            if (residence.NextUse == Never)
            {
                Vacate(residence);
                if (residence.Memory == Memory.Scratch)
                {
                    _freeScratch.Push(residence.Slot);
                }
            }
        }
    }

    /// <summary>Makes sure of a free register for an instruction's result, counting those that it frees itself.</summary>
    public void MakeRoomFor(Value instruction)
    {
        var furthest = 0;
        for (var register = 0; register < _registers.Length; register++)
        {
            if (_registers[register] is not { } held || (Of(held).Uses.Count == 1 && instruction.Operands.Contains(held)))
            {
                return;
            }

            furthest = Of(held).NextUse > Of(_registers[furthest]!).NextUse ? register : furthest;
        }

        Evict(_registers[furthest]!);
    }

    /// <summary>Takes a value from the IL stack into a free register.</summary>
    public void Keep(Value value)
    {
        var register = Of(value).Register = Array.IndexOf(_registers, null);
        _registers[register] = value;
        _writer.PopRegister(register);
    }

    /// <summary>Writes a value to the frame, which then also serves as its home.</summary>
    public void Store(int slot, Value value)
    {
        if (_inFrame.Remove(slot, out var old) && Of(old) is { NextUse: not Never } displaced)
        {
            if (displaced.Register < 0)
            {
                MoveToScratch(old);
            }
            else
            {
                displaced.Memory = Memory.None;
            }
        }

        _writer.BeginWrite(Memory.Frame, slot);
        Push(value);
        _writer.EndWrite();
        if (Of(value) is { Memory: Memory.None } homeless)
        {
            (homeless.Memory, homeless.Slot, _inFrame[slot]) = (Memory.Frame, slot, value);
        }
    }

    /// <summary>Empties the registers, before a call or at the end of a part.</summary>
    public void EvictAll()
    {
        foreach (var held in _registers)
        {
            if (held is not null)
            {
                Evict(held);
            }
        }
    }

    private void Evict(Value value)
    {
        if (Of(value).Memory == Memory.None)
        {
            MoveToScratch(value);
        }

        Vacate(Of(value));
    }

    private void MoveToScratch(Value value)
    {
        var slot = _freeScratch.TryPop(out var free) ? free : ScratchSlots++;
        _writer.BeginWrite(Memory.Scratch, slot);
        Push(value);
        _writer.EndWrite();
        (Of(value).Memory, Of(value).Slot) = (Memory.Scratch, slot);
    }

    private void Vacate(Residence residence)
    {
        if (residence.Register >= 0)
        {
            (_registers[residence.Register], residence.Register) = (null, -1);
        }
    }

    private Residence Of(Value value) => _residences[value.Index] ??= FirstResidence(value);

    private Residence FirstResidence(Value value)
    {
        if (value.Code == Opcode.Load)
        {
            _inFrame[(int)value.Immediate] = value;
            return new Residence { Memory = Memory.Frame, Slot = (int)value.Immediate };
        }

        var number = BitConverter.Int64BitsToDouble(value.Immediate);
        return value.Code == Opcode.Constant ? new() { Memory = Memory.Constants, Slot = _writer.AddConstant(number) } : new();
    }

    /// <summary>Where a value is: in a register, in memory, or both.</summary>
    private sealed class Residence
    {
        public int Register { get; set; } = -1;

        public Memory Memory { get; set; }

        public int Slot { get; set; }

        /// <summary>The positions of its remaining uses, the next on top.</summary>
        public Stack<int> Uses { get; } = new();

        public int NextUse => Uses.TryPeek(out var position) ? position : Never;
    }
}
