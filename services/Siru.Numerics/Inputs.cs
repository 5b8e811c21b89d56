using Siru.Modeling;

namespace Siru.Numerics;

/// <summary>
/// A run's parameters and initial states, in that order. One that is not set takes its default, which may follow others.
/// </summary>
public sealed class Inputs(Model model)
{
    /// <summary>The values that are set, and NaN for the rest.</summary>
    internal double[] Given { get; init; } = Unset(model.Parameters.Count + model.States.Count);

    /// <summary>The place of a parameter, or of a state's initial value, written x or x(0); -1 if there is none.</summary>
    public int IndexOf(string name) => model.FindInput(name) ?? -1;

    /// <summary>Sets one input, or all the elements of a family.</summary>
    /// <exception cref="InvalidRunException">The model has no such input, or the value is not a number.</exception>
    public void Set(string name, double value)
    {
        var (first, count) = model.FindInputFamily(name) is { } family
            ? (family.First + (family.Kind == FamilyKind.State ? model.Parameters.Count : 0), family.Count)
            : (Require(name, nameof(RunSettings.Inputs)), 1);
        for (var index = first; index < first + count; index++)
        {
            Set(index, value);
        }
    }

    /// <summary>Sets several. An element's own value wins over its family's, in whichever order they come.</summary>
    public void Set(IEnumerable<KeyValuePair<string, double>> values)
    {
        foreach (var (name, value) in model.Families.Count == 0 ? values : values.OrderBy(pair => pair.Key.Contains('[')))
        {
            Set(name, value);
        }
    }

    public void Set(int index, double value) => Given[index] = !double.IsNaN(value)
        ? value
        : throw new InvalidRunException(nameof(RunSettings.Inputs), $"The value of '{NameOf(index)}' is not a number.");

    /// <exception cref="InvalidRunException">The model has no such preset.</exception>
    public void Apply(string presetName)
    {
        var preset = model.FindPreset(presetName)
            ?? throw new InvalidRunException(
                "Preset",
                $"The model has no preset '{presetName}'.{Suggestions.Offer(presetName, model.Presets.Select(p => p.Name))}");
        Set(preset.Values);
    }

    public Inputs Clone() => new(model) { Given = [.. Given] };

    /// <summary>Every input's value for a run from this time.</summary>
    public double[] Resolve(double start) => InputValues.Of(model, Given, start);

    internal int Require(string name, string setting)
    {
        if (IndexOf(name) is >= 0 and var index)
        {
            return index;
        }

        var computed = model.FindFamily(name.Split('[')[0]) is { Kind: FamilyKind.Quantity } family
            ? $"{family.Name}[{string.Join(", ", family.Indices.Select(index => index.Name))}]"
            : model.FindQuantity(name) is not null ? name : null;
        throw new InvalidRunException(setting, computed is not null
            ? $"'{name}' is computed by the model and cannot be set. Write 'param {computed} = ...' to make it a parameter"
                + (model.Families.Count > 0 && computed == name ? ", unless an index or a subscript uses it: then edit it." : ".")
            : model.Misindexed(name) ?? $"The model has no parameter or state '{name}'."
                + Suggestions.Offer(name, FamilyNames.WithoutIndices(Enumerable.Range(0, Given.Length).Select(NameOf))));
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
