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
        var values = new Expr[defaults.Length];
        var entered = new bool[defaults.Length];
        var pending = Enumerable.Range(0, defaults.Length).ToList();
        while (pending.Count > 0)
        {
            var input = pending[^1];
            if (!entered[input])
            {
                entered[input] = true;
                pending.AddRange(
                    Expr.PostOrder([defaults[input]]).Select(model.InputOf).Where(used => used >= 0 && !entered[used]));
                continue;
            }

            pending.RemoveAt(pending.Count - 1);
            values[input] ??= graph.If(graph.Apply(Op.Equal, given(input), given(input)), given(input), Fill(defaults[input]));
        }

        return [.. values, Fill(isNear)];

        Expr Fill(Expr written) => graph.Rewrite(
            [written],
            (node, _) => node.Op == Op.Time ? start : model.InputOf(node) is >= 0 and var used ? values[used] : null)[0];
    }
}
