using System.CommandLine;
using Google.Protobuf;
using Siru.Cli.Arguments;
using Siru.Cli.Output;
using Siru.V1;

namespace Siru.Cli.Commands;

/// <summary><c>siru sweep</c>: many runs over a grid, a row of CSV each.</summary>
internal sealed class SweepCommand
{
    private const int FailuresShown = 5;

    private readonly Option<string[]> _vary = new("--vary")
    {
        Description = "Varies a parameter or an initial value: evenly with both ends (k=0:1:11), by ratio (k=0.01:100:9:log) "
            + "or over a list (k=1,2,5). May be repeated; the last changes fastest.",
        HelpName = "NAME=VALUES",
    };

    private readonly Option<string[]> _peaks = new("--peak")
    {
        Description = "Adds the largest value of these, and its time, as A_peak and A_peak_time.",
        HelpName = "A,B",
    };

    private readonly Option<string[]> _at = new("--at")
    {
        Description = "Adds the outputs at these times, as A@T.",
        HelpName = "T1,T2",
    };

    private readonly Option<long?> _runs = Numbers.Count("--runs", "N", "By chance, N runs of each member, with a column 'run'.");
    private readonly Option<string[]> _quantiles = new("--quantiles")
    {
        Description = "With --runs, their mean and these quantiles in place of the rows, as A_mean and A_q0.05.",
        HelpName = "0.05,0.5,0.95",
    };

    private readonly RunOptions _run;

    private SweepCommand(Command command)
    {
        command.Add(_vary);

        // A sweep takes all of run's flags, so that one word turns a run into a sweep; but it has no rows in time to space.
        var every = Numbers.Option("--every", "DT", "Has no effect on a sweep.");
        every.Hidden = true;
        _run = new RunOptions(command, "What to report in place of the states: states or named quantities.", _peaks, _at, every);
        command.Add(_runs);
        command.Add(_quantiles);
    }

    public static Command Create()
    {
        var command = new Command("sweep", "Runs a model over a grid and streams CSV: the varied values, then the final states.");
        command.SetAction(new SweepCommand(command).RunAsync);
        return command;
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var request = Request(parsed, cancellation);
        using var connection = Connection.Open(parsed);
        var (failures, warnings) = (new List<string>(), new OrderedDictionary<string, string>());
        var (header, summary) = await ProgressBar.ShowAsync(
            "Sweeping",
            progress => WriteAsync(connection.Client.SweepAsync(request, cancellation), request, failures, warnings, progress),
            streamsOutput: true);

        ModelArgument.Report(parsed.GetRequiredValue(_run.Model), header.Warnings);
        warnings.Values.ToList().ForEach(Messages.Warning);
        ChanceReport.Method(header.Draws, summary);
        if (summary.FailureCount == 0)
        {
            return ExitCode.Done;
        }

        failures.ForEach(Messages.Error);
        Messages.Note($"{summary.FailureCount} of {summary.MemberCount} members failed. What they did not reach is NaN.");
        return ExitCode.ComputationFailed;
    }

    private static async Task<(SweepHeader, SweepSummary)> WriteAsync(
        IAsyncEnumerable<SweepResponse> messages,
        SweepRequest request,
        List<string> failures,
        OrderedDictionary<string, string> warningsByTopic,
        ReportProgress progress)
    {
        var (header, summary) = (new SweepHeader(), new SweepSummary());
        var varied = request.Grid.Axes.Count + (request is { HasRunCount: true, Quantiles.Count: 0 } ? 1 : 0);
        await foreach (var message in messages)
        {
            (header, summary) = (message.Header ?? header, message.Summary ?? summary);
            var columns = header.Columns.Count;
            if (message.Header is not null)
            {
                ChanceReport.Seed(request.Chance, header.Draws);
                CsvOutput.WriteRow(header.Columns);
            }
            else if (message.Chunk is { } chunk)
            {
                CsvOutput.WriteRows(UnsafeCollectionOperations.AsSpan(chunk.Values), columns);
                progress((double)(chunk.FirstMember + (chunk.Values.Count / columns)) / header.TotalMemberCount);
                foreach (var failure in chunk.Failures.Take(FailuresShown - failures.Count))
                {
                    failures.Add(varied == 0 ? failure.Message : $"{ValuesOf(failure.Member)}: {failure.Message}");
                }

                foreach (var raised in chunk.Warnings)
                {
                    var where = request.Grid.Axes.Count == 0 ? "" : $"first at {ValuesOf(raised.Member)}: ";
                    warningsByTopic.TryAdd(raised.Warning.Topic, where + raised.Warning.Message);
                }

                string ValuesOf(long member) => string.Join(", ", header.Columns.Zip(
                    chunk.Values.Skip((int)(member - chunk.FirstMember) * columns).Take(varied),
                    (name, value) => $"{name} = {value}"));
            }
        }

        return (header, summary);
    }

    private SweepRequest Request(ParseResult parsed, CancellationToken cancellation)
    {
        var (axes, runs) = (parsed.GetValue(_vary) ?? [], parsed.GetValue(_runs));
        if (axes.Length == 0 && runs is null)
        {
            throw new BadInputException("Option '--vary' is required, or for runs by chance '--runs'.");
        }

        var model = ModelArgument.Load(parsed, _run.Model, cancellation);
        var request = new SweepRequest
        {
            Model = model,
            Preset = _run.Values.Preset(parsed),
            Values = { _run.Values.Values(parsed, () => model) },
            Outputs = { parsed.GetList(_run.Outputs) },
            Solver = _run.Method.Settings(parsed),
            Grid = new MemberGrid { Axes = { axes.Select(text => GridAxes.Parse(text, _vary.Name)) } },
            SnapshotTimes = { parsed.GetList(_at).Select(time => Numbers.Parse(time, _at.Name)) },
            Peaks = { parsed.GetList(_peaks) },
            Chance = _run.Chance.Settings(parsed),
            Quantiles = { parsed.GetList(_quantiles).Select(level => Numbers.Parse(level, _quantiles.Name)) },
        };
        if (runs is not null)
        {
            request.RunCount = runs.Value;
        }

        parsed.IfGiven(_run.From, time => request.StartTime = time);
        parsed.IfGiven(_run.To, time => request.EndTime = time);
        return request;
    }
}
