using System.Collections.Concurrent;
using System.Reflection.Emit;
using System.Runtime.InteropServices;
using Siru.Modeling.Expressions;

namespace Siru.Numerics.Compilation;

/// <summary>
/// Collects one vector loop. Its length, its numbers and the places of its operands are data, so its machine code serves every
/// loop of the same form, in any model. No row that it writes may be one that it reads.
/// </summary>
internal sealed class LoopBuilder(int length)
{
    private const int CachedForms = 1024;

    private static readonly ConcurrentDictionary<string, Lazy<DynamicMethod>> Compiled = new();

    private readonly KernelBuilder _body = new(Lanes.Single);
    private readonly List<LoopOperand> _operands = [];
    private readonly List<double> _constants = [];

    /// <summary>Drops the machine code that is kept, so that a test sees it compiled.</summary>
    public static void ForgetCompiled() => Compiled.Clear();

    /// <summary>A row from its first element on, or one value for all the elements.</summary>
    public Value Read(int address, bool isRow) => _body.Emit(Opcode.Load, NumberOf(new LoopOperand(address, isRow)));

    /// <summary>A number for each element, or one for all.</summary>
    public Value Read(ReadOnlySpan<double> constants)
    {
        _constants.AddRange(constants);
        return Read(Address.Constants + _constants.Count - constants.Length, constants.Length > 1);
    }

    public void Write(int address, bool isRow, Value value) => _body[NumberOf(new LoopOperand(address, isRow))] = value;

    /// <summary>Another builder's instruction, on operands of this one.</summary>
    public Value Copy(Value original, params ReadOnlySpan<Value> operands) => (original.Code, (Op)original.Immediate) switch
    {
        (Opcode.QuickCall, Op.Exp) => VectorMath.Exp(operands[0]),
        (Opcode.QuickCall, Op.Log) => VectorMath.Log(operands[0]),
        (Opcode.QuickCall, Op.Power) => VectorMath.Pow(operands[0], operands[1]),
        _ => _body.Copy(original, operands),
    };

    public KernelPart Compile()
    {
        var order = Scheduler.Order(_body.Code);
        List<Column> columns = [.. order.Select(value => value.Column).OfType<Column>().Distinct()];
        if (Compiled.Count >= CachedForms)
        {
            Compiled.Clear();
        }

        var method = Compiled.GetOrAdd(
            Form(columns), _ => new(() => new LoopEmitter(_operands, _body.Code.Count, columns).Emit(order)));
        int[] offsets = [length, .. _operands.Select(operand => Address.OffsetOf(operand.Address))];
        return method.Value.CreateDelegate<KernelPart>(new PartData([.. _constants], columns) { Offsets = offsets });
    }

    private int NumberOf(LoopOperand operand)
    {
        if (!_operands.Contains(operand))
        {
            _operands.Add(operand);
        }

        return _operands.IndexOf(operand);
    }

    // All that the machine code depends on.
    private string Form(List<Column> columns)
    {
        List<long> form = [_operands.Count];
        form.AddRange(_operands.Select(operand => (2L * (int)Address.MemoryOf(operand.Address)) + (operand.IsRow ? 1 : 0)));
        foreach (var value in _body.Code)
        {
            form.Add((long)value.Code);
            form.Add(value.Column is null ? value.Immediate : columns.IndexOf(value.Column));
            form.Add(value.Operands.Aggregate(0L, (packed, operand) => (packed << 20) + operand.Index + 1));
        }

        return new string(MemoryMarshal.Cast<long, char>(CollectionsMarshal.AsSpan(form)));
    }
}

internal sealed record LoopOperand(int Address, bool IsRow);
