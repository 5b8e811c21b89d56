using System.Collections.Immutable;
using System.Globalization;
using Siru.Client;
using Siru.Figures.Description;
using Siru.V1;

namespace Siru.Documents.Models;

/// <summary>The server's description of a model, arranged for looking things up.</summary>
internal sealed class ModelInfo
{
    /// <summary>The elements of a larger family are not offered one by one.</summary>
    private const int MostListed = 36;

    /// <summary>What all families together may add to a row of a run, well within the server's limit.</summary>
    private const int MostColumns = 16_000;

    private readonly Dictionary<string, Variable> _inputs;
    private readonly HashSet<string> _states;
    private readonly Dictionary<string, Family> _families;
    private readonly Dictionary<string, string> _labels = [];
    private readonly Dictionary<string, string> _symbols = [];
    private readonly Dictionary<string, string> _spellings = [];

    public ModelInfo(ModelDescription description)
    {
        Description = description;
        States = [.. description.States.Select(state => state.Name)];
        Parameters = [.. description.Parameters, .. description.Constants];
        _inputs = description.States.Concat(Parameters).DistinctBy(input => input.Name).ToDictionary(input => input.Name);
        _states = [.. States];
        Families = [.. description.Families.Select(Gather)];
        _families = Families.DistinctBy(family => family.Name).ToDictionary(family => family.Name);
        var outputs =
            States.Union(description.Quantities.Select(quantity => quantity.Name).Where(name => !CanSet(name))).ToList();
        Outputs = [.. outputs.Where((name, place) => place == 0 || IsListed(name))];
        Drawable = [.. outputs.Select(Collective).Union(Outputs)];
        Compartments = [.. States.Select(Collective).Distinct()];
        foreach (var (name, label) in description.Quantities.Select(quantity => (quantity.Name, quantity.Label))
            .Concat(_inputs.Values.Select(input => (input.Name, input.Label)))
            .Concat(Families.Select(family => (family.Name, family.Label))))
        {
            _labels[name] = label;
            _spellings[KeyOf(name)] = name;
        }

        Origin = DateOnly.TryParse(description.StartDate, CultureInfo.InvariantCulture, out var date) ? date : null;
    }

    public ModelDescription Description { get; }

    public IReadOnlyList<string> States { get; }

    /// <summary>The states, with each family of them once.</summary>
    public IReadOnlyList<string> Compartments { get; }

    public IReadOnlyList<Family> Families { get; }

    /// <summary>The families that change with time.</summary>
    public IEnumerable<Family> Varying => Families.Where(family => family.Kind != FamilyDescription.Types.Kind.Parameter);

    /// <summary>The family that there is most to see of: the infectious, or else the first.</summary>
    public Family? Leading => field ??= Description.Infected.Select(FamilyOf).OfType<Family>()
        .Concat(Varying.OrderBy(family => family.Kind))
        .OrderBy(family => family.Name != "I" || !HasFlows(family.Name)).FirstOrDefault();

    /// <summary>The state that a diagram shows unless told otherwise: an infectious one, or else the first.</summary>
    public string Featured => field ??=
        Description.Infected.Where(IsState).OrderBy(state => Collective(state) != "I").FirstOrDefault() ?? States[0];

    /// <summary>All that has a slider but the states: the parameters, then plain numbers such as r = 1.</summary>
    public IReadOnlyList<Variable> Parameters { get; }

    /// <summary>Whether one state's rate depends on that state and time alone, so that it has a slope field.</summary>
    public bool IsOneEquation => States.Count == 1 && !Description.HasDelays && !IsMap;

    public bool IsMap => Description.IsMap;

    /// <summary>The states, then the named quantities, without the elements of large families.</summary>
    public IReadOnlyList<string> Outputs { get; }

    /// <summary>What a panel's menu offers: those, with the families by their own names.</summary>
    public IReadOnlyList<string> Drawable { get; }

    /// <summary>The parameters, then the states, with only the first element of a large family.</summary>
    public IReadOnlyList<Variable> Inputs =>
        field ??= [.. Parameters.Concat(Description.States)
            .Where(each => IsListed(each.Name) || FamilyOf(each.Name)!.Elements[0] == each.Name)];

    /// <summary>The parameters that have no index.</summary>
    public IReadOnlyList<Variable> Scalars => field ??= [.. Parameters.Where(parameter => FamilyOf(parameter.Name) is null)];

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

    public Family? FamilyNamed(string name) => _families.GetValueOrDefault(name);

    /// <summary>The family that a name is, or is an element of.</summary>
    public Family? FamilyOf(string name) => FamilyNamed(Family.StemOf(name));

    /// <summary>The name of an element's family; any other name as it is.</summary>
    public string Collective(string name) => FamilyOf(name)?.Name ?? name;

    public bool IsListed(string name) => FamilyOf(name) is not { Count: > MostListed };

    public bool IsState(string name) => _states.Contains(name);

    /// <summary>Whether flows fill or drain a state or a family, which is then an amount that can be added up.</summary>
    public bool HasFlows(string name) =>
        Description.Flows.Any(flow => flow.Sources.Concat(flow.Targets).Any(end => end.Name == name));

    /// <summary>Whether the model has anything of this name, which a run can then output.</summary>
    public bool Has(string name) => _labels.ContainsKey(name);

    public bool CanSet(string name) => _inputs.ContainsKey(name);

    public Variable? InputNamed(string name) => _inputs.GetValueOrDefault(name);

    public bool HasPreset(string? name) => PresetNamed(name) is not null;

    /// <summary>A preset under any of the spellings that the server takes, such as south-korea.</summary>
    public PresetDescription? PresetNamed(string? name) =>
        Description.Presets.FirstOrDefault(preset => Loose(preset.Name) == Loose(name ?? ""));

    /// <summary>The model's own spelling of a name: beta for β or the other way round, and N[old] for N[3].</summary>
    public string Spelling(string name) => _spellings.GetValueOrDefault(KeyOf(name))
        ?? (Family.StemOf(name) is var stem && stem != name && FamilyNamed(Spelling(stem)) is { } family
            && family.PlaceOf(KeyOf(name)) is { } place ? family.Elements[place] : name);

    /// <summary>A parameter's value, or a state's at the start.</summary>
    public double ValueOf(string name) => _inputs.TryGetValue(name, out var input) ? input.Value : double.NaN;

    /// <summary>The values of a family of parameters, or of states at the start.</summary>
    public IEnumerable<double> ValuesOf(Family family) =>
        (family.Kind == FamilyDescription.Types.Kind.State ? Description.States : Description.Parameters)
        .Skip(family.FirstElement).Take(family.Count).Select(element => element.Value);

    public string Symbol(string name) => !Has(name) ? name
        : _symbols.GetValueOrDefault(name) ?? (_symbols[name] = Symbols.Typeset(name).Replace('\'', '′'));

    /// <summary>The symbol of a state's rate: x′, or x″ where the state is x′.</summary>
    public string RateSymbol(string name) => (Symbol(name) + "′").Replace("′′", "″", StringComparison.Ordinal);

    /// <summary>The symbol of a value that can be set: β, or x(0).</summary>
    public string InputSymbol(string name) =>
        IsState(FamilyNamed(name)?.Elements[0] ?? name) ? $"{Symbol(name)}(0)" : Symbol(name);

    /// <summary>A symbol and the words for it; if brief, only those before a comma.</summary>
    public string Caption(string name, bool brief = false)
    {
        string label = _labels.GetValueOrDefault(name, "");
        label = brief ? label.Split(',')[0] : label;
        return label.Split(' ')[0] == name ? label : $"{Symbol(name)}  {label}".TrimEnd();
    }

    private Family Gather(FamilyDescription family)
    {
        var places = Enumerable.Range(family.FirstElement, family.Indices.Aggregate(1, (count, index) => count * index.Count));
        var elements = places.Select(place => family.Kind switch
        {
            FamilyDescription.Types.Kind.State => States[place],
            FamilyDescription.Types.Kind.Parameter => Description.Parameters[place].Name,
            _ => Description.Quantities[place].Name,
        });
        return new(family, [.. elements], Math.Max(4, MostColumns / Description.Families.Count));
    }

    private static string Loose(string name) =>
        string.Concat(name.Where(letter => letter is not (' ' or '-' or '_'))).ToUpperInvariant();
}
