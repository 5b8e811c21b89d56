using Siru.Modeling.Expressions;

namespace Siru.Numerics.Compilation;

/// <summary>A kernel's instructions in their order, with a hash table that finds one which is written again.</summary>
internal sealed class ValueTable
{
    private readonly HashIndex _index = new();

    public List<Value> Values { get; } = [];

    public Value Intern(KernelBuilder builder, Opcode code, long immediate, ReadOnlySpan<Value> operands, Column? column)
    {
        var hash = HashIndex.Mix((int)code, immediate);
        foreach (var operand in operands)
        {
            hash = HashIndex.Mix(hash, operand.Index);
        }

        for (var search = _index.Find(hash); search.Next() is >= 0 and var place;)
        {
            var known = Values[place];
            if (known.Code == code && known.Immediate == immediate && known.Column == column
                && HashIndex.AreSame(known.Operands, operands))
            {
                return known;
            }
        }

        _index.Add(hash, Values.Count);
        Values.Add(new Value(builder, code, immediate, operands.ToArray()) { Index = Values.Count, Column = column });
        return Values[^1];
    }
}
