using System.CommandLine;

namespace Siru.Cli.Arguments;

/// <summary>What <c>run</c> and <c>sweep</c> share: the model, its values, span, outputs, method and chance.</summary>
internal sealed class RunOptions
{
    public RunOptions(Command command, string outputsDescription, params ReadOnlySpan<Option> own)
    {
        Outputs = new("--output") { Description = outputsDescription, HelpName = "A,B" };
        command.Add(Model);
        Values = new ValueOptions(command);
        foreach (var option in (ReadOnlySpan<Option>)[From, To, Outputs, .. own])
        {
            command.Add(option);
        }

        Method = new MethodOptions(command);
        Chance = new ChanceOptions(command);
    }

    public Argument<string> Model { get; } = ModelArgument.Create();

    public Option<double?> From { get; } = Numbers.Option("--from", "T", "The start time. By default the model's.");

    public Option<double?> To { get; } = Numbers.Option(
        "--to", "T", "The end time, perhaps before the start. By default the model's.");

    public Option<string[]> Outputs { get; }

    public ValueOptions Values { get; }

    public MethodOptions Method { get; }

    public ChanceOptions Chance { get; }
}
