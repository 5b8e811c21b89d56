using Siru.Modeling.Expressions;
using Siru.Numerics.Compilation;
using Siru.Numerics.Lowering;
using static System.FormattableString;

namespace Siru.Numerics.Runs;

/// <summary>Finds the operation at which an expression of the model leaves the numbers, and says so in its words.</summary>
internal sealed class UndefinedOperation(Frame frame, LoweredModel model)
{
    // A step that failed went wrong somewhere ahead of the present, which is sought at these multiples of its length.
    private static readonly double[] Leads = [0, 0.5, 1, 10, 1000];

    /// <summary>A sentence, or null if the expression is defined at the present and just ahead.</summary>
    public string? In(Expr root)
    {
        var inputs = new Inputs(model.Model) { Given = frame[model.Slots.Given].ToArray() }.Resolve(frame[Slots.Start]);
        var nodes = Expr.PostOrder([root]);
        var step = Math.Max(Math.Abs(frame[Slots.StepLength]), Instants.LeastStep * Math.Abs(frame[Slots.Time]));
        foreach (var lead in Leads.Select(multiple => multiple * step * frame[Slots.Direction]))
        {
            var values = nodes.Zip(Evaluator.Evaluate(nodes, leaf => ValueOf(leaf, inputs, lead))).ToDictionary();
            if (IsUndefined(root))
            {
                var culprit = root;
                while (Cause(culprit) is { } cause)
                {
                    culprit = cause;
                }

                return Describe(culprit, values);
            }

            bool IsUndefined(Expr node) => !double.IsFinite(values[node])
                && !(node.Op is Op.Multiply or Op.Divide or Op.Add or Op.Subtract && HasLimit(node));

            bool HasLimit(Expr node) => nodes.Count < 2000
                && double.IsFinite(RemovableSingularities.Evaluate(node, leaf => ValueOf(leaf, inputs, lead)));

            Expr? Cause(Expr node) =>
                node.Op == Op.If ? node.Args[values[node.Args[0]] != 0 ? 1 : 2] : node.Args.FirstOrDefault(IsUndefined);
        }

        return null;
    }

    private double ValueOf(Expr leaf, double[] inputs, double lead) => leaf.Op switch
    {
        Op.Time => frame[Slots.Time] + lead,
        Op.State => frame[model.Slots.State[leaf.Index]] + (lead == 0 ? 0 : lead * frame[model.Slots.Rate[leaf.Index]]),
        Op.Parameter or Op.Initial => inputs[model.Model.InputOf(leaf)],
        _ => frame[model.Slots.State[leaf.Index]], // The present stands in for the past, which is then not blamed.
    };

    private string? Describe(Expr culprit, Dictionary<Expr, double> values)
    {
        if (culprit.Op == Op.Constant)
        {
            return "Its fixed numbers alone come to that, as 1/0 and 0/0 do. A 0/0 in a 'param' takes its limit, if it has one.";
        }

        if (culprit.Args.IsEmpty || culprit.DependsOn(Dependence.Past))
        {
            return null;
        }

        var text = new ExprText(model.Model);
        var (a, b) = (values[culprit.Args[0]], values[culprit.Args[^1]]);
        var (first, last) = (text.NameOf(culprit.Args[0]), text.NameOf(culprit.Args[^1]));
        return $"'{text.Of(culprit)}' " + culprit.Op switch
        {
            Op.Divide when b == 0 && a == 0 => "is 0/0 there, and no limit was found.",
            Op.Divide when b == 0 => $"divides by zero: {last} is 0.",
            Op.Sqrt or Op.Power when a < 0 => Invariant($"takes a root of {first} = {a:G3}. ")
                + $"If that should stop at zero, write max({first}, 0) in its place.",
            Op.Power when a == 0 => $"divides by zero: {first} is 0.",
            Op.Log or Op.Log10 => Invariant($"takes the logarithm of {first} = {a:G3}."),
            _ when double.IsNaN(values[culprit]) || Math.Abs(b) <= 1 => Invariant($"is undefined for {last} = {b:G9}."),
            _ => "overflows.",
        };
    }
}
