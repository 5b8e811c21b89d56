using System.CommandLine;
using Siru.Cli.Arguments;
using Siru.Cli.Output;

namespace Siru.Cli.Commands;

/// <summary><c>siru data</c>: a table of case counts as one clean series.</summary>
internal sealed class DataCommand
{
    private readonly DataArgument _data;
    private readonly Option<bool> _list = new("--list")
    {
        Description = "Lists the table's columns of numbers and its regions instead.",
    };

    private DataCommand(Command command)
    {
        _data = new DataArgument(command);
        command.Add(_list);
    }

    public static Command Create()
    {
        var command = new Command("data", "Reads a table of case counts, as published, and writes CSV: date, cumulative, daily.");
        command.SetAction(new DataCommand(command).RunAsync);
        return command;
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        if (parsed.GetValue(_list))
        {
            using var file = await _data.OpenAsync(parsed, cancellation);
            CsvOutput.WriteRow("kind", "name");
            foreach (var (kind, name) in file.Columns.Select(c => ("column", c)).Concat(file.Regions.Select(r => ("region", r))))
            {
                CsvOutput.WriteRow(kind, AsText(name));
            }

            return ExitCode.Done;
        }

        var series = await _data.ReadSeriesAsync(parsed, cancellation);
        CsvOutput.WriteRow("date", "cumulative", "daily");
        foreach (var day in series.Days)
        {
            CsvOutput.WriteRow(day.Date, day.Cumulative, day.Daily);
        }

        return ExitCode.Done;
    }

    // A spreadsheet would run a label that starts like a formula.
    private static string AsText(string label) => label is ['=' or '+' or '-' or '@', ..] ? $"'{label}" : label;
}
