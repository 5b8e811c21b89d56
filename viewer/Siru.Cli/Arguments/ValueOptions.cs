using System.CommandLine;

namespace Siru.Cli.Arguments;

/// <summary>--set and --preset.</summary>
internal sealed class ValueOptions
{
    private readonly Option<string[]> _set = new("--set")
    {
        Description = "Sets a parameter or an initial value. May be repeated.",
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

    public Dictionary<string, double> Values(ParseResult parsed)
    {
        var values = new Dictionary<string, double>();
        foreach (var assignment in parsed.GetValue(_set) ?? [])
        {
            var (name, value) = Numbers.SplitAssignment(assignment, _set.Name, "NAME=VALUE");
            values[name] = Numbers.Parse(value, $"{_set.Name} {name}");
        }

        return values;
    }
}
