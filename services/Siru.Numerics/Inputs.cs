using Siru.Modeling;
using Siru.Modeling.Expressions;
using Siru.Numerics.Lowering;

namespace Siru.Numerics;

/// <summary>
/// A run's parameters and initial states, in that order. One that is not set takes its default, which may follow others.
/// </summary>
public sealed class Inputs(Model model)
{
    /// <summary>The values that are set, and NaN for the rest.</summary>
    internal double[] Given { get; private init; } = Unset(model.Parameters.Count + model.States.Count);

    /// <summary>The place of a parameter, or of a state's initial value, written x or x(0); -1 if there is none.</summary>
    public int IndexOf(string name)
    {
        var bare = name.EndsWith("(0)", StringComparison.Ordinal) ? name[..^3] : name;
        for (var index = 0; index < Given.Length; index++)
        {
            if (Names.Canonical(NameOf(index)) == Names.Canonical(bare))
            {
                return index;
            }
        }

        return -1;
    }

    /// <exception cref="InvalidRunException">The model has no such input, or the value is not a number.</exception>
    public void Set(string name, double value) => Set(Require(name, nameof(RunSettings.Inputs)), value);

    public void Set(int index, double value) => Given[index] = !double.IsNaN(value)
        ? value
        : throw new InvalidRunException(nameof(RunSettings.Inputs), $"The value of '{NameOf(index)}' is not a number.");

    /// <exception cref="InvalidRunException">The model has no such preset.</exception>
    public void Apply(string presetName)
    {
        var preset = model.FindPreset(presetName)
            ?? throw new InvalidRunException(
                "Preset", $"The model has no preset '{presetName}'.{Hint(presetName, model.Presets.Select(p => p.Name))}");
        foreach (var (name, value) in preset.Values)
        {
            Set(name, value);
        }
    }

    public Inputs Clone() => new(model) { Given = [.. Given] };

    /// <summary>Every input's value for a run from this time.</summary>
    public double[] Resolve(double start)
    {
        var graph = new ExprGraph();
        var values = InputDefaults.Resolve(model, graph, index => graph.Constant(Given[index]), graph.Constant(start));
        return Array.ConvertAll(values, constant => constant.Value);
    }

    internal int Require(string name, string setting)
    {
        if (IndexOf(name) is >= 0 and var index)
        {
            return index;
        }

        throw new InvalidRunException(setting, model.Quantities.Any(quantity => quantity.Name == name)
            ? $"'{name}' is computed by the model and cannot be set. Write 'param {name} = ...' to make it a parameter."
            : $"The model has no parameter or state '{name}'.{Hint(name, Enumerable.Range(0, Given.Length).Select(NameOf))}");
    }

    /// <summary>A sentence that offers the near name, or else the first few of all.</summary>
    internal static string Hint(string name, IEnumerable<string> known)
    {
        const int shown = 20;
        var names = known.ToList();
        return Suggestions.Hint(name, names) is { Length: > 0 } near ? near
            : names.Count == 0 ? ""
            : $" It has {string.Join(", ", names.Take(shown))}{(names.Count > shown ? " and more" : "")}.";
    }

    private static double[] Unset(int count)
    {
        var values = new double[count];
        values.AsSpan().Fill(double.NaN);
        return values;
    }

    private string NameOf(int index) =>
        index < model.Parameters.Count ? model.Parameters[index].Name : model.States[index - model.Parameters.Count].Name;
}
