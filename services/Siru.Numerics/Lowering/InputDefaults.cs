using Siru.Modeling;
using Siru.Modeling.Expressions;

namespace Siru.Numerics.Lowering;

/// <summary>Inputs are a model's parameters, then its initial states. One that is not set follows from the others.</summary>
internal static class InputDefaults
{
    /// <summary>The input that a leaf stands for, or -1.</summary>
    public static int InputOf(this Model model, Expr leaf) =>
        leaf.Op == Op.Parameter ? leaf.Index : leaf.Op == Op.Initial ? model.Parameters.Count + leaf.Index : -1;

    /// <summary>Every input's value, in terms of the given values (NaN where not set) and the start time.</summary>
    /// <returns>The values, and last whether one of them needs its limit, as m(0) = am(V)/(am(V) + bm(V)) can.</returns>
    public static Expr[] Resolve(Model model, ExprGraph graph, Func<int, Expr> given, Expr start, bool takesLimits)
    {
        Expr[] defaults = [.. model.Parameters.Select(p => p.Default), .. model.States.Select(s => s.Initial)];
        var singularities = new RemovableSingularities(new ExprGraph());
        var isNear = singularities.IsNear(defaults);
        defaults = takesLimits ? singularities.WithLimits(defaults) : defaults;
        var values = graph.Substitute(
            [.. defaults, isNear],
            leaf => model.InputOf(leaf) is >= 0 and var input ? defaults[input] : null,
            (leaf, copy) => leaf.Op == Op.Time ? start : model.InputOf(leaf) is >= 0 and var input ? OrGiven(input, copy) : copy);
        for (var input = 0; input < defaults.Length; input++)
        {
            values[input] = OrGiven(input, values[input]);
        }

        return values;

        Expr OrGiven(int input, Expr usual) => given(input) is var set && set.Op == Op.Constant
            ? double.IsNaN(set.Value) ? usual : set
            : graph.If(graph.Apply(Op.Equal, set, set), set, usual);
    }
}
