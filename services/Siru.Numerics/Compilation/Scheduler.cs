namespace Siru.Numerics.Compilation;

/// <summary>Orders a kernel so that each value is made just before it is needed, and leaves out what nothing needs.</summary>
internal static class Scheduler
{
    /// <summary>The instructions to emit. Constants and loads are not among them: they are read where they are used.</summary>
    /// <param name="written">The kernel's instructions.</param>
    /// <param name="wanted">Which stores to make; all of them if null.</param>
    public static List<Value> Order(List<Value> written, Predicate<Value>? wanted = null)
    {
        var needed = new bool[written.Count];
        for (var i = written.Count - 1; i >= 0; i--)
        {
            needed[i] |= written[i].Code == Opcode.Store && wanted?.Invoke(written[i]) != false;
            foreach (var operand in written[i].Operands)
            {
                needed[operand.Index] |= needed[i];
            }
        }

        // Calls keep their places too: they clobber every register, so a writer puts them where few values are alive.
        var (order, path, placed) = (new List<Value>(), new Stack<Value>(), new bool[written.Count]);
        foreach (var root in written)
        {
            if ((root.Code == Opcode.Store || root.IsCall) && needed[root.Index] && !placed[root.Index])
            {
                path.Push(root);
            }

            while (path.TryPeek(out var value))
            {
                if (NewestUnplaced(value, placed) is { } operand)
                {
                    path.Push(operand);
                    continue;
                }

                order.Add(path.Pop());
                placed[value.Index] = true;
            }
        }

        return order;
    }

    // The newest operand is usually the deepest, and taking it first leaves the fewest values waiting.
    private static Value? NewestUnplaced(Value value, bool[] placed)
    {
        Value? newest = null;
        foreach (var operand in value.Operands)
        {
            if (!placed[operand.Index] && operand.Code is not (Opcode.Constant or Opcode.Load)
                && !(operand.Index < newest?.Index))
            {
                newest = operand;
            }
        }

        return newest;
    }
}
