using System.CommandLine;
using Google.Protobuf;
using Siru.Cli.Arguments;
using Siru.Cli.Output;
using Siru.V1;

namespace Siru.Cli.Commands;

/// <summary><c>siru run</c>: one trajectory as CSV.</summary>
internal sealed class RunCommand
{
    private readonly Argument<string> _model = ModelArgument.Create();
    private readonly Option<double?> _from = Numbers.Option("--from", "T", "The start time. By default the model's.");
    private readonly Option<double?> _to = Numbers.Option("--to", "T", "The end time; may be inf, or before the start.");
    private readonly Option<double?> _every = Numbers.Option("--every", "DT", "The spacing of rows. It does not affect accuracy.");
    private readonly Option<string[]> _outputs = new("--output")
    {
        Description = "The columns after t: states, named quantities or parameters. By default the states.",
        HelpName = "A,B",
    };

    private readonly ValueOptions _values;
    private readonly MethodOptions _method;

    private RunCommand(Command command)
    {
        command.Add(_model);
        _values = new ValueOptions(command);
        command.Add(_from);
        command.Add(_to);
        command.Add(_every);
        command.Add(_outputs);
        _method = new MethodOptions(command);
    }

    public static Command Create()
    {
        var command = new Command("run", "Integrates a model and streams CSV: t, then the states.");
        command.SetAction(new RunCommand(command).RunAsync);
        return command;
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var request = new SimulateRequest
        {
            Model = ModelArgument.Load(parsed.GetRequiredValue(_model)),
            Preset = _values.Preset(parsed),
            Values = { _values.Values(parsed) },
            Outputs = { parsed.GetList(_outputs) },
            Solver = _method.Settings(parsed),
        };
        parsed.IfGiven(_from, time => request.StartTime = time);
        parsed.IfGiven(_to, time => request.EndTime = time);
        parsed.IfGiven(_every, interval => request.SampleInterval = interval);

        using var connection = Connection.Open(parsed);
        var columns = 0;
        await foreach (var message in connection.Client.SimulateAsync(request, cancellation))
        {
            if (message.Header is { } header)
            {
                columns = header.Columns.Count;
                CsvOutput.WriteRow(header.Columns);
            }
            else if (message.Chunk is { } chunk)
            {
                CsvOutput.WriteRows(UnsafeCollectionOperations.AsSpan(chunk.Values), columns);
            }
        }

        return ExitCode.Done;
    }
}
