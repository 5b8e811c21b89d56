using System.CommandLine;
using Google.Protobuf;
using Siru.Cli.Arguments;
using Siru.Cli.Output;
using Siru.V1;

namespace Siru.Cli.Commands;

/// <summary><c>siru run</c>: one trajectory as CSV.</summary>
internal sealed class RunCommand
{
    private readonly Option<double?> _every = Numbers.Option(
        "--every", "DT", "The spacing of rows. It does not affect accuracy.");
    private readonly Option<bool> _summary = new("--summary")
    {
        Description = "Tells of each event, and at the end of the method and its steps, on standard error.",
    };

    private readonly Option<long?> _number = Numbers.Count("--run", "K", "By chance, the seed's run K, as a sweep numbers them.");
    private readonly RunOptions _run;

    private RunCommand(Command command)
    {
        _run = new RunOptions(command, "The columns after t: states, named quantities or parameters.", _every, _summary);
        command.Add(_number);
    }

    public static Command Create()
    {
        var command = new Command("run", "Integrates a model and streams CSV: t, then the states. With --to inf it never ends.");
        command.SetAction(new RunCommand(command).RunAsync);
        return command;
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var (request, isVerbose) = (Request(parsed, cancellation), parsed.GetValue(_summary));
        using var connection = Connection.Open(parsed);
        var (columns, summary, draws) = (0, new SimulationSummary(), default(RandomDraws));
        await foreach (var message in connection.Client.SimulateAsync(request, cancellation))
        {
            if (message.Header is { } header)
            {
                (columns, draws) = (header.Columns.Count, header.Draws);
                ChanceReport.Seed(request.Chance, draws);
                ModelArgument.Report(parsed.GetRequiredValue(_run.Model), header.Warnings);
                CsvOutput.WriteRow(header.Columns);
            }
            else if (message.Chunk is { } chunk)
            {
                CsvOutput.WriteRows(UnsafeCollectionOperations.AsSpan(chunk.Values), columns);
            }
            else if (message.Warning is { } warning)
            {
                Messages.Warning(warning.Message);
            }
            else if (message.Events is { } fired && isVerbose)
            {
                Messages.Note(string.Join('\n', fired.Events.Select(when => $"event at t = {when.Time}: {when.Label}")));
            }

            summary = message.Summary ?? summary;
        }

        ChanceReport.Method(draws, summary);
        return Conclude(summary, isVerbose && draws is null);
    }

    private SimulateRequest Request(ParseResult parsed, CancellationToken cancellation)
    {
        var model = ModelArgument.Load(parsed, _run.Model, cancellation);
        var request = new SimulateRequest
        {
            Model = model,
            Preset = _run.Values.Preset(parsed),
            Values = { _run.Values.Values(parsed, () => model) },
            Outputs = { parsed.GetList(_run.Outputs).SkipWhile(name => name == "t") }, // It comes first in any case.
            Solver = _run.Method.Settings(parsed),
            Chance = _run.Chance.Settings(parsed),
        };
        if (parsed.GetValue(_number) is { } number)
        {
            request.Run = number;
        }

        parsed.IfGiven(_run.From, time => request.StartTime = time);
        parsed.IfGiven(_run.To, time => request.EndTime = time);
        parsed.IfGiven(_every, interval => request.SampleInterval = interval);
        return request;
    }

    private static int Conclude(SimulationSummary summary, bool isVerbose)
    {
        if (summary.HasStiffTime)
        {
            Messages.Note($"The model turned stiff at t = {summary.StiffTime:G6}, and a stiff method took over.");
        }

        // Only a map is run with no method.
        if (isVerbose)
        {
            Messages.Note(summary.Method == SolverMethod.Auto
                ? $"map: {summary.StepCount} steps"
                : $"{summary.Method.ToString().ToLowerInvariant()}: {summary.StepCount} steps, "
                    + $"{summary.RejectedStepCount} rejected, {summary.EvaluationCount} evaluations, "
                    + $"{summary.EventCount} events");
        }

        switch (summary.Outcome)
        {
            case RunOutcome.Completed:
                return ExitCode.Done;
            case RunOutcome.Stopped:
                Messages.Note(summary.Message);
                return ExitCode.Done;
            default:
                Messages.Error(summary.Message);
                return ExitCode.ComputationFailed;
        }
    }
}
