using System.CommandLine;
using Siru.Naming;
using Siru.V1;

namespace Siru.Cli.Arguments;

/// <summary>--set and --preset.</summary>
internal sealed class ValueOptions
{
    private readonly Option<string[]> _set = new("--set")
    {
        Description = "Sets a parameter or an initial value. An indexed one is set whole (N=5), from a list (N=[1,2,3]) "
            + "or by element (N[2]=5). May be repeated.",
        HelpName = "NAME=VALUE",
    };

    private readonly Option<string> _preset = new("--preset")
    {
        Description = "One of the model's presets, applied before --set.",
        HelpName = "NAME",
    };

    public ValueOptions(Command command)
    {
        command.Add(_set);
        command.Add(_preset);
    }

    public string Preset(ParseResult parsed) => parsed.GetValue(_preset) ?? "";

    /// <param name="parsed">The command line.</param>
    /// <param name="model">Gives the model, which is asked for the names of a family's elements, if one is given a list.</param>
    public Dictionary<string, double> Values(ParseResult parsed, Func<ModelReference>? model = null)
    {
        var values = new Dictionary<string, double>();
        ModelDescription? description = null;
        foreach (var assignment in parsed.GetValue(_set) ?? [])
        {
            var (name, value) = Numbers.SplitAssignment(assignment, _set.Name, "NAME=VALUE");
            var flag = $"{_set.Name} {name}";
            var numbers = value is not ['[', .., ']'] ? [(name, value)]
                : model is null ? throw new BadInputException($"{flag}: this command takes the elements one by one: {name}[1]=5")
                : Elements(description ??= Describe(parsed, model()), name, value, flag);
            foreach (var (element, number) in numbers)
            {
                values[element] = Numbers.Parse(number, flag);
            }
        }

        return values;
    }

    private static ModelDescription Describe(ParseResult parsed, ModelReference model)
    {
        using var connection = Connection.Open(parsed);
        var check = connection.Client.CheckModelAsync(new() { Model = model, ForAnalysis = true }).GetAwaiter().GetResult();
        return check.Description ?? throw new BadInputException(string.Join('\n', check.Diagnostics
            .Where(fault => fault.Severity == ModelDiagnostic.Types.Severity.Error)
            .Select(fault => $"The model's line {fault.Line}, column {fault.Column}: {fault.Message}")));
    }

    private static IEnumerable<(string Name, string Number)> Elements(
        ModelDescription model, string name, string list, string flag)
    {
        var families = model.Families.Where(family => family.Kind != FamilyDescription.Types.Kind.Quantity).ToList();
        var family = Spelling.Find(families.Select(each => each.Name), name) is { } place ? families[place]
            : throw new BadInputException($"{flag}: a list is for an indexed parameter or state, and '{name}' is none.");
        var inputs = family.Kind == FamilyDescription.Types.Kind.State ? model.States : model.Parameters;
        return inputs.Skip(family.FirstElement).Select(input => input.Name).Zip(Items(list, 0));

        // A matrix is a list of its rows.
        IEnumerable<string> Items(string text, int depth) => depth == family.Indices.Count ? [text]
            : text is ['[', .. var inner, ']'] && Brackets.SplitList(inner).ToList() is var items
                && items.Count == family.Indices[depth].Count ? items.SelectMany(item => Items(item, depth + 1))
            : throw new BadInputException($"{flag}: give a list of "
                + string.Join(" lists of ", family.Indices.Select(index => index.Count)) + " numbers.");
    }
}
