using System.Runtime.CompilerServices;
using Siru.Modeling;
using Siru.Modeling.Expressions;
using Siru.Numerics.Lowering;

namespace Siru.Numerics;

/// <summary>Works out the inputs that are not set, visiting each operation of their defaults once.</summary>
internal sealed class InputValues
{
    private static readonly ConditionalWeakTable<Model, InputValues> Known = [];

    private readonly Expr[] _defaults;
    private readonly Lazy<Expr> _needsLimits;
    private readonly Lazy<Expr[]> _withLimits;

    private InputValues(Model model)
    {
        _defaults = [.. model.Parameters.Select(p => p.Default), .. model.States.Select(s => s.Initial)];
        _needsLimits = new(() => Singularities().IsNear(Array.FindAll(_defaults, value => !value.Args.IsEmpty)));
        _withLimits = new(() => Singularities().WithLimits(_defaults));

        static RemovableSingularities Singularities() => new(new ExprGraph());
    }

    /// <param name="model">The model.</param>
    /// <param name="given">Its parameters, then its initial states; NaN where not set.</param>
    /// <param name="start">The run's start.</param>
    public static double[] Of(Model model, double[] given, double start)
    {
        var inputs = Known.GetValue(model, key => new InputValues(key));
        var plain = new Evaluation(model, inputs._defaults, given, start);
        var values = plain.All();
        return plain.MayBeSingular && plain.Of(inputs._needsLimits.Value) != 0
            ? new Evaluation(model, inputs._withLimits.Value, given, start).All()
            : values;
    }

    private sealed class Evaluation(Model model, Expr[] defaults, double[] given, double start)
    {
        private readonly Dictionary<Expr, double> _known = [];
        private readonly Stack<Expr> _pending = [];

        /// <summary>Whether anything has been met that can be part of a 0/0 or 0 ln 0.</summary>
        public bool MayBeSingular { get; private set; }

        public double[] All()
        {
            var values = new double[given.Length];
            for (var i = 0; i < values.Length; i++)
            {
                values[i] = double.IsNaN(given[i]) ? Of(defaults[i]) : given[i];
            }

            return values;
        }

        // It does not recurse, since each of thousands of inputs may follow from the next.
        public double Of(Expr root)
        {
            if (root.Op == Op.Constant)
            {
                return root.Value;
            }

            for (_pending.Push(root); _pending.TryPeek(out var node);)
            {
                var waiting = _pending.Count;
                var value = _known.TryGetValue(node, out var known) ? known : Attempt(node);
                if (_pending.Count == waiting)
                {
                    _known[_pending.Pop()] = value;
                }
            }

            return _known[root];
        }

        private double Attempt(Expr node)
        {
            if (model.InputOf(node) is >= 0 and var input)
            {
                return double.IsNaN(given[input]) ? Need(defaults[input]) : given[input];
            }

            if (node.Args.IsEmpty)
            {
                return node.Op == Op.Time ? start : node.Value;
            }

            var (first, last) = (Need(node.Args[0]), Need(node.Args[^1]));
            if (node.Op == Op.If)
            {
                var then = Need(node.Args[1]);
                return first != 0 ? then : last;
            }

            MayBeSingular |= node.Op is Op.Log or Op.Log10 || (node.Op is Op.Divide or Op.Power && !IsPlain(node));
            return node.Apply(first, last);
        }

        private static bool IsPlain(Expr node) =>
            node.Args[1].Op == Op.Constant && (node.Op == Op.Divide || node.Args[1].Value > 0);

        /// <summary>A value if it is known. Otherwise it is asked for, and whatever is made of it now is thrown away.</summary>
        private double Need(Expr node)
        {
            if (node.Op == Op.Constant)
            {
                return node.Value;
            }

            if (!_known.TryGetValue(node, out var value))
            {
                _pending.Push(node);
            }

            return value;
        }
    }
}
