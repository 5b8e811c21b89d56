using Siru.Modeling.Expressions;

namespace Siru.Modeling.Tests;

/// <summary>Reads test models and evaluates them at their start.</summary>
internal static class Reading
{
    /// <summary>A model that must read with no diagnostic at all.</summary>
    public static Model Clean(string text, ModelFormat format = ModelFormat.Siru)
    {
        var result = ModelReader.Read(text, format);
        Assert.Empty(result.Diagnostics);
        return result.Model!;
    }

    /// <summary>A model that must read, with a warning that holds the given words.</summary>
    public static Model Warned(string text, string words, ModelFormat format = ModelFormat.Siru)
    {
        var result = ModelReader.Read(text, format);
        Assert.Contains(result.Diagnostics, found => found.Severity == Severity.Warning && found.Message.Contains(words));
        return result.Model ?? throw new InvalidOperationException(string.Join('\n', result.Diagnostics));
    }

    /// <summary>The one error of a text.</summary>
    public static Diagnostic Error(string text, ModelFormat format = ModelFormat.Siru)
    {
        var result = ModelReader.Read(text, format);
        Assert.Null(result.Model);
        return Assert.Single(result.Diagnostics, found => found.Severity == Severity.Error);
    }

    /// <summary>
    /// An expression's value with the states at their initial values, and delayed states taken from the history.
    /// </summary>
    public static double ValueOf(this Model model, Expr expression, double? time = null) =>
        Evaluator.Evaluate([expression], leaf => leaf.Op switch
        {
            Op.Time => time ?? model.StartTime,
            Op.Parameter => model.Parameters[leaf.Index].DefaultValue,
            Op.Delayed when model.States[leaf.Index].History is { } past =>
                model.ValueOf(past, (time ?? model.StartTime) - model.ValueOf(leaf.Args[0], time)),
            _ => model.States[leaf.Index].DefaultValue,
        })[0];

    public static double Quantity(this Model model, string name, double? time = null) =>
        model.ValueOf(model.Quantities.Single(quantity => quantity.Name == name).Value, time);

    public static double[] Rates(this Model model, double? time = null) =>
        [.. model.States.Select(state => model.ValueOf(state.Rate, time))];

    public static string[] StateNames(this Model model) => [.. model.States.Select(state => state.Name)];
}
