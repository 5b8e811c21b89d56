namespace Siru.Modeling.Xppaut;

/// <summary>XPPAUT's built-in functions.</summary>
internal static class XppFunctions
{
    /// <summary>Their names in the .siru language, which are XPPAUT's own but for floor.</summary>
    public static readonly string[] Printed =
    [
        "sin", "cos", "tan", "asin", "acos", "atan", "atan2", "sinh", "cosh", "tanh", "exp", "ln", "log", "log10", "sqrt", "abs",
        "max", "min", "mod", "floor", "ceil", "heav", "sign", "erf", "erfc", "lgamma", "besselj", "bessely", "besseli",
    ];

    public static string? Translate(string key) => key == "flr" ? "floor" : Printed.Contains(key) ? key : null;

    /// <summary>The feature, for a function that Siru refuses.</summary>
    public static string? Unsolved(string key) => key switch
    {
        "ran" or "normal" =>
            $"noise ({key}), other than in a differential equation or a fixed quantity with @ meth=euler",
        "poisson" => $"noise ({key})",
        "ishift" or "set" => $"computed addresses ({key})",
        _ => null,
    };
}
