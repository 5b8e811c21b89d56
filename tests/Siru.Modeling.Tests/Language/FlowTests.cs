using CsCheck;

namespace Siru.Modeling.Tests.Language;

public sealed class FlowTests
{
    private const int Compartments = 5;

    [Fact]
    public void ClosedFlows_WhateverTheirRates_ConserveTheTotal()
    {
        var state = Gen.Int[0, Compartments - 1];
        var flow = Gen.Select(state, Gen.Int[1, Compartments - 1], state, Gen.Int[1, 9])
            .Select(
                (from, step, other, k) => $"x{from} -> x{(from + step) % Compartments}: {k} x{from} x{other}(t - {k}) + sin(t)");
        var ring = Enumerable.Range(0, Compartments)
            .Select(i => $"x{i} -> x{(i + 1) % Compartments}: x{i}; x{i}(0) = {i + 1}/7")
            .ToList();

        flow.Array[1, 20].ForAll(
            100, flows => Assert.Equal(0, Reading.Clean(string.Join('\n', ring.Concat(flows))).Rates(1).Sum(), 1e-12));
    }
}
