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
                "Preset",
                $"The model has no preset '{presetName}'.{Suggestions.Offer(presetName, model.Presets.Select(p => p.Name))}");
        foreach (var (name, value) in preset.Values)
        {
            Set(name, value);
        }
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

        throw new InvalidRunException(setting, model.FindQuantity(name) is not null
            ? $"'{name}' is computed by the model and cannot be set. Write 'param {name} = ...' to make it a parameter."
            : $"The model has no parameter or state '{name}'."
                + Suggestions.Offer(name, Enumerable.Range(0, Given.Length).Select(NameOf)));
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
