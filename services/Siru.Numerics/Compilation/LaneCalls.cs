using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Siru.Modeling.Expressions;

namespace Siru.Numerics.Compilation;

/// <summary>What kernels call for the work that has no vector instruction.</summary>
internal static class LaneCalls
{
    /// <summary>
    /// In place of a channel of a single trajectory's past, so that one loop serves them all: the side is then multiplied by
    /// the channel plus one.
    /// </summary>
    public const int AnyChannel = -1;

    /// <summary>The function's own entry in <see cref="Math"/>, if it has one.</summary>
    public static MethodInfo? Direct(Op op) => op switch
    {
        Op.Power => typeof(Math).GetMethod(nameof(Math.Pow)),
        Op.Exp or Op.Log or Op.Sin or Op.Cos or Op.Tanh => typeof(Math).GetMethod(op.ToString(), [typeof(double)]),
        _ => null,
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double One(double a, double b, Opcode code, int which, IPast[] pasts, PartData data) =>
        At(0, a, b, code, which, pasts, data);

    /// <summary>The operands are all the first arguments and then all the second ones; the results replace the first.</summary>
    public static void Each(ref double operands, int firstLane, int lanes, Opcode code, int which, IPast[] pasts, PartData data)
    {
        var both = MemoryMarshal.CreateSpan(ref operands, 2 * lanes);
        for (var lane = 0; lane < lanes; lane++)
        {
            both[lane] = At(firstLane + lane, both[lane], both[lanes + lane], code, which, pasts, data);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double At(int lane, double a, double b, Opcode code, int which, IPast[] pasts, PartData data) => code switch
    {
        Opcode.Past when which == AnyChannel => pasts[0].Value((int)Math.Abs(b) - 1, a, Math.CopySign(1, b)),
        Opcode.PastSlope when which == AnyChannel => pasts[0].Slope((int)Math.Abs(b) - 1, a, Math.CopySign(1, b)),
        Opcode.Past => pasts[lane].Value(which, a, b),
        Opcode.PastSlope => pasts[lane].Slope(which, a, b),
        Opcode.Piece => data.Columns[which].Apply(Op.Piece, b),
        Opcode.Entry => data.Columns[which].Apply(Op.Entry, b),
        _ => ScalarMath.Apply((Op)which, a, b),
    };
}
