using System.CommandLine;
using Siru.V1;

namespace Siru.Cli.Arguments;

/// <summary>--method, --step, --rtol and --atol.</summary>
internal sealed class MethodOptions
{
    private const string Methods = "auto, euler, rk4, tsit5, dop853, rodas5p";

    private readonly Option<string> _method = new("--method")
    {
        Description = $"One of {Methods}. The default, auto, is adaptive and notices stiffness.",
        HelpName = "NAME",
    };

    private readonly Option<double?> _step = Numbers.Option(
        "--step", "H", "The step of euler and rk4; for others, the longest step.");
    private readonly Option<double?> _relative = Numbers.Option("--rtol", "TOL", "The relative tolerance of an adaptive method.");
    private readonly Option<double?> _absolute = Numbers.Option("--atol", "TOL", "The absolute tolerance of an adaptive method.");

    public MethodOptions(Command command)
    {
        command.Add(_method);
        command.Add(_step);
        command.Add(_relative);
        command.Add(_absolute);
    }

    public SolverSettings Settings(ParseResult parsed)
    {
        var settings = new SolverSettings { Method = ParseMethod(parsed.GetValue(_method) ?? "auto") };
        parsed.IfGiven(_step, step => settings.Step = step);
        parsed.IfGiven(_relative, tolerance => settings.RelativeTolerance = tolerance);
        parsed.IfGiven(_absolute, tolerance => settings.AbsoluteTolerance = tolerance);
        return settings;
    }

    private static SolverMethod ParseMethod(string name) =>
        name.All(char.IsAsciiLetterOrDigit) && !name.All(char.IsAsciiDigit)
        && Enum.TryParse<SolverMethod>(name, ignoreCase: true, out var method) && method != SolverMethod.Unspecified
            ? method
            : throw new BadInputException($"--method: there is no method '{name}'. Choose one of {Methods}.");
}
