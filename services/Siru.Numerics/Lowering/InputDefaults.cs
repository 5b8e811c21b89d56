using Siru.Modeling;
using Siru.Modeling.Expressions;

namespace Siru.Numerics.Lowering;

/// <summary>Inputs are a model's parameters, then its initial states. One that is not set follows from the others.</summary>
internal static class InputDefaults
{
    /// <summary>The input that a leaf stands for, or -1.</summary>
    public static int InputOf(this Model model, Expr leaf) =>
        leaf.Op == Op.Parameter ? leaf.Index : leaf.Op == Op.Initial ? model.Parameters.Count + leaf.Index : -1;

    /// <summary>The defaults that are plain numbers, and NaN for the others.</summary>
    public static double[] Numbers(Model model) =>
        Array.ConvertAll(Of(model), usual => usual.Op == Op.Constant ? usual.Value : double.NaN);

    /// <summary>Every input's value, in terms of the given values (NaN where not set) and the start time.</summary>
    /// <remarks>With <paramref name="hasNumbers"/>, the given values already hold the <see cref="Numbers"/>.</remarks>
    /// <returns>The values, and last whether one of them needs its limit, as m(0) = am(V)/(am(V) + bm(V)) can.</returns>
    public static Expr[] Resolve(
        Model model, ExprGraph graph, Func<int, Expr> given, Expr start, bool takesLimits, bool hasNumbers = false)
    {
        var defaults = Of(model);
        var singularities = new RemovableSingularities(new ExprGraph());
        var isNear = singularities.IsNear(defaults);
        var usuals = takesLimits ? singularities.WithLimits(defaults) : defaults;
        var values = graph.Rewrite(
            [.. usuals.Select((usual, input) => IsSettled(input) ? isNear : usual), isNear],
            (leaf, args) => leaf.Op == Op.Time ? start : model.InputOf(leaf) is >= 0 and var i ? OrGiven(i, args) : null,
            leaf => model.InputOf(leaf) is >= 0 and var input && !IsSettled(input) ? usuals[input] : null);
        for (var input = 0; input < defaults.Length; input++)
        {
            values[input] = OrGiven(input, [values[input]]);
        }

        return values;

        bool IsSettled(int input) => hasNumbers && defaults[input].Op == Op.Constant;

        Expr OrGiven(int input, ReadOnlySpan<Expr> usual) => given(input) switch
        {
            { Op: Op.Constant, Value: double.NaN } => usual[0],
            var set when set.Op == Op.Constant || IsSettled(input) => set,
            var set => graph.If(graph.Apply(Op.Equal, set, set), set, usual[0]),
        };
    }

    private static Expr[] Of(Model model) => [.. model.Parameters.Select(p => p.Default), .. model.States.Select(s => s.Initial)];
}
