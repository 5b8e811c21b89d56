using System.Collections.Immutable;
using System.Globalization;
using Siru.Client;
using Siru.Figures.Description;
using Siru.V1;

namespace Siru.Documents.Models;

/// <summary>The server's description of a model, arranged for looking things up.</summary>
internal sealed class ModelInfo
{
    private readonly Dictionary<string, Variable> _inputs;
    private readonly Dictionary<string, (string Symbol, string Label)> _words = [];
    private readonly Dictionary<string, string> _spellings = [];

    public ModelInfo(ModelDescription description)
    {
        Description = description;
        States = [.. description.States.Select(state => state.Name)];
        Parameters = [.. description.Parameters, .. description.Constants];
        _inputs = description.States.Concat(Parameters).DistinctBy(input => input.Name).ToDictionary(input => input.Name);
        Outputs = [.. States.Union(description.Quantities.Select(quantity => quantity.Name).Except(_inputs.Keys))];
        foreach (var (name, label) in description.Quantities.Select(quantity => (quantity.Name, quantity.Label))
            .Concat(_inputs.Values.Select(input => (input.Name, input.Label))))
        {
            _words[name] = (Symbols.Typeset(name).Replace('\'', '′'), label);
            _spellings[KeyOf(name)] = name;
        }

        Origin = DateOnly.TryParse(description.StartDate, CultureInfo.InvariantCulture, out var date) ? date : null;
    }

    public ModelDescription Description { get; }

    public IReadOnlyList<string> States { get; }

    /// <summary>All that has a slider but the states: the parameters, then plain numbers such as r = 1.</summary>
    public IReadOnlyList<Variable> Parameters { get; }

    /// <summary>Whether one state's rate depends on that state and time alone, so that it has a slope field.</summary>
    public bool IsOneEquation => States.Count == 1 && !Description.HasDelays;

    /// <summary>The states, then the named quantities.</summary>
    public IReadOnlyList<string> Outputs { get; }

    public IReadOnlyList<string> Equations => field ??= Blackboard.Lines(Description);

    public DateOnly? Origin { get; }

    /// <summary>Asks the server about a model. Null if its text has errors.</summary>
    public static async Task<ModelInfo?> FetchAsync(
        SiruClient client, ModelReference model, string preset, CancellationToken cancellation)
    {
        var answer = await client.CheckModelAsync(new() { Model = model, Preset = preset }, cancellation);
        return answer.Description is { } description ? new(description) : null;
    }

    /// <summary>What all spellings of a name have in common. A state's start may be written x or x(0).</summary>
    public static string KeyOf(string name) =>
        Naming.Spelling.Canonical(name.EndsWith("(0)", StringComparison.Ordinal) ? name[..^3] : name);

    /// <summary>Whether the model has anything of this name, which a run can then output.</summary>
    public bool Has(string name) => _words.ContainsKey(name);

    public bool CanSet(string name) => _inputs.ContainsKey(name);

    public bool HasPreset(string? name) => PresetNamed(name) is not null;

    /// <summary>A preset under any of the spellings that the server takes, such as south-korea.</summary>
    public PresetDescription? PresetNamed(string? name) =>
        Description.Presets.FirstOrDefault(preset => Loose(preset.Name) == Loose(name ?? ""));

    /// <summary>The model's own spelling of a name: beta for β, or the other way round.</summary>
    public string Spelling(string name) => _spellings.GetValueOrDefault(KeyOf(name), name);

    /// <summary>A parameter's value, or a state's at the start.</summary>
    public double ValueOf(string name) => _inputs.TryGetValue(name, out var input) ? input.Value : double.NaN;

    public string Symbol(string name) => _words.TryGetValue(name, out var words) ? words.Symbol : name;

    /// <summary>The symbol of a state's rate: x′, or x″ where the state is x′.</summary>
    public string RateSymbol(string name) => (Symbol(name) + "′").Replace("′′", "″", StringComparison.Ordinal);

    /// <summary>The symbol of a value that can be set: β, or x(0).</summary>
    public string InputSymbol(string name) => States.Contains(name) ? $"{Symbol(name)}(0)" : Symbol(name);

    /// <summary>A symbol and the words for it; if brief, only those before a comma.</summary>
    public string Caption(string name, bool brief = false)
    {
        string label = _words.GetValueOrDefault(name).Label ?? "";
        label = brief ? label.Split(',')[0] : label;
        return label.Split(' ')[0] == name ? label : $"{Symbol(name)}  {label}".TrimEnd();
    }

    private static string Loose(string name) =>
        string.Concat(name.Where(letter => letter is not (' ' or '-' or '_'))).ToUpperInvariant();
}
