namespace Siru.Numerics.Methods;

/// <summary>Forward Euler, with straight lines between its points, as it is taught.</summary>
internal static class Euler
{
    public static Tableau Tableau { get; } = new(Method.Euler, order: 1, nodes: [0, 1], rows: [[], [1]]);
}
