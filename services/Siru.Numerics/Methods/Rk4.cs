namespace Siru.Numerics.Methods;

/// <summary>Kutta's classic fourth-order method, with the cubic Hermite interpolant.</summary>
internal static class Rk4
{
    public static Tableau Tableau { get; } = new(
        Method.Rk4,
        order: 4,
        nodes: [0, 1.0 / 2, 1.0 / 2, 1, 1],
        rows: [[], [1.0 / 2], [0, 1.0 / 2], [0, 0, 1], [1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6]])
    {
        Corrections = [],
    };
}
