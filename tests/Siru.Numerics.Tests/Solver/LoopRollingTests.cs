using Siru.Modeling.Expressions;
using Siru.Numerics.Compilation;

namespace Siru.Numerics.Tests.Solver;

/// <summary>Kernels that are rolled into loops, against the same code compiled straight.</summary>
public sealed class LoopRollingTests
{
    private const int Inputs = 400;
    private const int SlotCount = 2000;

    [Fact]
    public void RandomStatements_OverRandomIndices_GiveWhatStraightCodeGives()
    {
        for (var seed = 0; seed < 60; seed++)
        {
            var (straight, rolled) = (Run(seed, isLarge: false), Run(seed, isLarge: true));
            for (var slot = 0; slot < SlotCount; slot++)
            {
                Assert.True(
                    Math.Abs(straight[slot] - rolled[slot]) <= 1e-11 * (1 + Math.Abs(straight[slot])),
                    $"Seed {seed}, slot {slot}: {rolled[slot]} for {straight[slot]}.");
            }
        }
    }

    [Fact]
    public void Ring_OfAnyLength_HasTheSameParts()
    {
        Assert.Equal(Parts(100), Parts(20_000));
        Assert.InRange(Parts(100), 1, 3);

        static int Parts(int n)
        {
            var b = new KernelBuilder(Lanes.Single, isLarge: true);
            var x = b[new Block(1, n)];
            b[new Block(n + 1, n)] =
                [.. x.Select((y, i) => ((x[(i + 1) % n] - x[(i + n - 2) % n]) * x[(i + n - 1) % n]) - y + b[0])];
            return b.Compile().Parts.Length;
        }
    }

    private static double[] Run(int seed, bool isLarge)
    {
        var b = new KernelBuilder(Lanes.Single, isLarge: isLarge);
        var (random, frame) = (new Random(seed), new Frame(Lanes.Single, SlotCount));
        var n = random.Next(5, 70);
        var column = new Column("steps", [-0.5, 0.1, 0.4, 0.7]);
        List<Value[]> rows = [.. Enumerable.Range(0, 3).Select(_ => b[new Block(random.Next(Inputs - n), n)])];
        for (var statement = 0; statement < 5; statement++)
        {
            var element = Expression(depth: 3);
            rows.Add([.. Enumerable.Range(0, n).Select(i => element(i, 0))]);
        }

        // Some kernels store over what they read, as an event does.
        var first = seed % 4 == 0 ? 0 : Inputs;
        foreach (var row in rows.Skip(2))
        {
            var stride = random.Next(1, 4);
            Enumerable.Range(0, n).ToList().ForEach(i => b[first + (i * stride)] = row[i]);
            first += stride * n;
        }

        Enumerable.Range(0, SlotCount).ToList().ForEach(slot => frame[slot] = random.NextDouble());
        frame.Run(b.Compile());
        return frame[new Block(0, SlotCount)].ToArray();

        Func<int, int, Value> Expression(int depth, bool isSummed = false)
        {
            if (depth == 0)
            {
                return Leaf(isSummed);
            }

            var kind = random.Next(isSummed ? 8 : 10);
            var (x, y) = (Expression(depth - 1, isSummed || kind >= 8), Expression(random.Next(depth), isSummed || kind >= 8));
            return (i, j) => kind switch
            {
                0 => x(i, j) + y(i, j),
                1 => x(i, j) - y(i, j),
                2 => x(i, j) * y(i, j),
                3 => x(i, j).MultiplyAdd(y(i, j), x(i, j)).AtMost(2).AtLeast(-2),
                4 => x(i, j) / (y(i, j).Abs() + 1),
                5 => b.Emit(Opcode.QuickCall, (int)Op.Exp, -x(i, j).Abs(), -x(i, j).Abs()),
                6 => b.Emit(Opcode.Call, (int)Op.Sin, x(i, j), x(i, j)) + b.LookUp(Opcode.Piece, column, rows[0][i]),
                7 => i % 7 == 3 ? x(i, j) : y(i, j),
                8 => Enumerable.Range(1, n - 1).Aggregate(x(i, 0), (sum, k) => x(i, k).MultiplyAdd(y(i, k), sum)) * (1.0 / n),
                _ => Enumerable.Range(1, n - 1)
                    .Aggregate(x(i, 0), (sum, k) => k < n / 2 ? sum + x(i, k) : sum - (x(i, k) * y(i, k))) * (1.0 / n),
            };
        }

        Func<int, int, Value> Leaf(bool isSummed)
        {
            var (row, kind, shift) = (rows[random.Next(rows.Count)], random.Next(isSummed ? 9 : 6), random.Next(n));
            return (i, j) => kind switch
            {
                0 => row[i],
                1 => row[(i + shift) % n],
                2 => row[shift],
                3 => row[i * 13 % n],
                4 => b.Constant(shift * 0.01),
                5 => b.Constant(Math.Sin(i + shift)),
                6 => b.Constant(Math.Cos((i * n) + j)),
                _ => row[j],
            };
        }
    }
}
