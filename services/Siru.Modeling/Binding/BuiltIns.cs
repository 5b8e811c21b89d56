using Siru.Modeling.Expressions;

namespace Siru.Modeling.Binding;

/// <summary>A function of the language, and how many arguments it takes.</summary>
internal sealed record BuiltIn(int Fewest, int Most, Func<ExprGraph, Expr[], Expr> Build)
{
    public bool Takes(int arguments) => arguments >= Fewest && arguments <= Most;

    public string Usage(string name) => Fewest switch
    {
        _ when name == "if" => "Write a choice as if(condition, then, otherwise).",
        1 => $"'{name}' is a function of one argument: write {name}(x), and {name}(x)^2 for its square.",
        _ => $"'{name}' is a function of {Fewest}{(Most > Fewest ? " or more" : "")} arguments, which go in brackets.",
    };
}

/// <summary>The functions that every model has. A model's own name hides one of these.</summary>
internal static class BuiltIns
{
    private static readonly Dictionary<string, BuiltIn> All = Table();

    public static IEnumerable<string> Names => All.Keys;

    public static BuiltIn? Find(string name) => All.GetValueOrDefault(name);

    private static Dictionary<string, BuiltIn> Table()
    {
        var table = new Dictionary<string, BuiltIn>();
        Plain(Op.Sqrt, "sqrt");
        Plain(Op.Cbrt, "cbrt");
        Plain(Op.Exp, "exp");
        Plain(Op.Log, "ln log");
        Plain(Op.Log10, "log10");
        Plain(Op.Sin, "sin");
        Plain(Op.Cos, "cos");
        Plain(Op.Tan, "tan");
        Plain(Op.Asin, "asin arcsin");
        Plain(Op.Acos, "acos arccos");
        Plain(Op.Atan, "atan arctan");
        Plain(Op.Sinh, "sinh");
        Plain(Op.Cosh, "cosh");
        Plain(Op.Tanh, "tanh");
        Plain(Op.Asinh, "asinh");
        Plain(Op.Acosh, "acosh");
        Plain(Op.Atanh, "atanh");
        Plain(Op.Abs, "abs");
        Plain(Op.Sign, "sign sgn");
        Plain(Op.Floor, "floor");
        Plain(Op.Erf, "erf");
        Plain(Op.Erfc, "erfc");
        Plain(Op.LogGamma, "lgamma");
        Plain(Op.Digamma, "digamma");
        Plain(Op.Atan2, "atan2", 2);
        Plain(Op.Power, "pow", 2);
        Plain(Op.Mod, "mod", 2);
        Plain(Op.BesselJ, "besselj", 2);
        Plain(Op.BesselY, "bessely", 2);
        Plain(Op.BesselI, "besseli", 2);
        Plain(Op.If, "if", 3);
        Reciprocal(Op.Cos, "sec");
        Reciprocal(Op.Sin, "csc");
        Reciprocal(Op.Tan, "cot");
        Reciprocal(Op.Cosh, "sech");
        Reciprocal(Op.Sinh, "csch");
        Reciprocal(Op.Tanh, "coth");
        Add("log2", 1, (g, x) => g.Divide(g.Apply(Op.Log, x), g.Constant(Math.Log(2))));
        Add("ceil", 1, (g, x) => g.Negate(g.Apply(Op.Floor, g.Negate(x[0]))));
        Add("round", 1, (g, x) => g.Apply(Op.Floor, g.Add(x[0], g.Constant(0.5))));
        Add("heav heaviside step", 1, (g, x) => g.Apply(Op.LessOrEqual, g.Constant(0), x[0]));
        Add("hypot", 2, (g, x) => g.Apply(Op.Sqrt, g.Add(g.Multiply(x[0], x[0]), g.Multiply(x[1], x[1]))));
        Add("clamp", 3, (g, x) => g.Apply(Op.Min, g.Apply(Op.Max, x[0], x[1]), x[2]));

        // Not "gamma": a rate of that name, left undeclared, would silently turn gamma(1 - x) into a call.
        Add("Gamma", 1, (g, x) => g.Apply(Op.Exp, g.Apply(Op.LogGamma, x)));
        table["min"] = new BuiltIn(2, int.MaxValue, (g, x) => x.Aggregate((a, b) => g.Apply(Op.Min, a, b)));
        table["max"] = new BuiltIn(2, int.MaxValue, (g, x) => x.Aggregate((a, b) => g.Apply(Op.Max, a, b)));
        return table;

        void Plain(Op op, string names, int arguments = 1) => Add(names, arguments, (g, x) => g.Apply(op, x));

        void Reciprocal(Op op, string name) => Add(name, 1, (g, x) => g.Divide(g.Constant(1), g.Apply(op, x)));

        void Add(string names, int arguments, Func<ExprGraph, Expr[], Expr> build)
        {
            foreach (var name in names.Split(' '))
            {
                table[name] = new BuiltIn(arguments, arguments, build);
            }
        }
    }
}
