using System.CommandLine;
using Siru.Cli.Output;
using Siru.Figures.Description;
using Siru.Figures.Export;

namespace Siru.Cli.Arguments;

/// <summary>--out and its look, for a command that can also draw what it has computed.</summary>
internal sealed class FigureOptions
{
    private readonly Option<string> _out;
    private readonly LookOptions _look;

    public FigureOptions(Command command, string description)
    {
        command.Add(_out = new("--out") { Description = description, HelpName = "FIGURE" });
        _look = new LookOptions(command);
    }

    public string Name => _out.Name;

    /// <summary>Null if no figure is asked for. Its name and look are checked before any work is done.</summary>
    public DiagramFile? Read(ParseResult parsed) => parsed.GetValue(_out) is { } path
        ? new(FigureOutput.Check(_out.Name, path, FigureFile.Formats), _look.Read(parsed, Look.Print))
        : null;
}
