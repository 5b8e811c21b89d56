using System.Reflection;
using System.Runtime.InteropServices;
using Siru.Modeling.Expressions;

namespace Siru.Numerics.Compilation;

/// <summary>What kernels call for the work that has no vector instruction.</summary>
internal static class LaneCalls
{
    public static MethodInfo Method(string name) => typeof(LaneCalls).GetMethod(name)!;

    /// <summary>The function's own entry in <see cref="Math"/>, if it has one.</summary>
    public static MethodInfo? Direct(Op op) => op switch
    {
        Op.Power => typeof(Math).GetMethod(nameof(Math.Pow)),
        Op.Exp or Op.Log or Op.Sin or Op.Cos or Op.Tanh => typeof(Math).GetMethod(op.ToString(), [typeof(double)]),
        _ => null,
    };

    public static double One(double a, double b, Opcode code, int which, IPast[] pasts) => code switch
    {
        Opcode.Past => pasts[0].Value(which, a, b),
        Opcode.PastSlope => pasts[0].Slope(which, a, b),
        _ => ScalarMath.Apply((Op)which, a, b),
    };

    /// <summary>The operands are all the first arguments and then all the second ones; the results replace the first.</summary>
    public static void Each(ref double operands, int firstLane, int lanes, Opcode code, int which, IPast[] pasts)
    {
        var both = MemoryMarshal.CreateSpan(ref operands, 2 * lanes);
        for (var lane = 0; lane < lanes; lane++)
        {
            var (a, b) = (both[lane], both[lanes + lane]);
            both[lane] = code switch
            {
                Opcode.Past => pasts[firstLane + lane].Value(which, a, b),
                Opcode.PastSlope => pasts[firstLane + lane].Slope(which, a, b),
                _ => ScalarMath.Apply((Op)which, a, b),
            };
        }
    }
}
