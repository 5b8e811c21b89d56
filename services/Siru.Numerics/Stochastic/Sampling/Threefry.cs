using System.Numerics;
using Siru.Numerics.Compilation;

namespace Siru.Numerics.Stochastic.Sampling;

/// <summary>
/// The counter-based generator Threefry-2x64 with 20 rounds (Salmon, Moraes, Dror and Shaw, SC11). A draw is a function of the
/// key and the counter alone, so no lane or thread has a state to keep. It needs no wide product, which vectors lack.
/// </summary>
internal static class Threefry
{
    private const int Rounds = 20;
    private const long Parity = 0x1BD11BDAA9FC1A22;

    // From [1, 2) to the middles of 2^52 equal parts of (0, 1).
    private const double BelowOne = 1 - (1.0 / (1L << 53));

    private static ReadOnlySpan<int> Rotations => [16, 42, 12, 31, 16, 32, 24, 21];

    public static (ulong First, ulong Second) Words(ulong key0, ulong key1, ulong counter0, ulong counter1)
    {
        var (x, y, key2) = (counter0 + key0, counter1 + key1, key0 ^ key1 ^ Parity);
        for (var round = 0; round < Rounds; round++)
        {
            x += y;
            y = BitOperations.RotateLeft(y, Rotations[round % 8]) ^ x;
            if (round % 4 == 3)
            {
                (key0, key1, key2) = (key1, key2, key0);
                (x, y) = (x + key0, y + key1 + (ulong)((round + 1) / 4));
            }
        }

        return (x, y);
    }

    /// <summary>The same in a kernel, on the bits of its values.</summary>
    public static (Value First, Value Second) Words(Value key0, Value key1, Value counter0, Value counter1)
    {
        var b = key0.Builder;
        var (x, y, key2) = (Add(counter0, key0), Add(counter1, key1), key0 ^ key1 ^ b.Bits(Parity));
        for (var round = 0; round < Rounds; round++)
        {
            x = Add(x, y);
            y = y.RotateLeft(Rotations[round % 8]) ^ x;
            if (round % 4 == 3)
            {
                (key0, key1, key2) = (key1, key2, key0);
                (x, y) = (Add(x, key0), Add(y, Add(key1, b.Bits((round + 1) / 4))));
            }
        }

        return (x, y);

        static Value Add(Value a, Value b) => a.Then(Opcode.AddBits, b);
    }

    /// <summary>A uniform number that is neither 0 nor 1.</summary>
    public static double Uniform(ulong word) => BitConverter.UInt64BitsToDouble((word >> 12) | (1023UL << 52)) - BelowOne;

    public static Value Uniform(Value word) => ((word >>> 12) | word.Builder.Constant(1)) - BelowOne;

    /// <summary>Two independent standard normal numbers, by Box and Muller's method, which has no branch.</summary>
    public static (Value First, Value Second) Normals((Value First, Value Second) words)
    {
        var radius = (VectorMath.LogOfNormal(Uniform(words.First)) * -2).Then(Opcode.Sqrt);
        var (cos, sin) = VectorMath.CosSin((Uniform(words.Second) - 0.5) * Math.Tau);
        return (radius * cos, radius * sin);
    }
}
