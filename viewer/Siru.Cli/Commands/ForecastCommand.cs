using System.CommandLine;
using Siru.Cli.Arguments;
using Siru.Cli.Forecasting;
using Siru.Cli.Output;
using Siru.Client;
using Siru.V1;

namespace Siru.Cli.Commands;

/// <summary><c>siru forecast</c>: fits an epidemic model to reported cases, and says what comes next.</summary>
internal sealed class ForecastCommand
{
    private readonly Option<bool> _backtest = new("--backtest")
    {
        Description = "Also forecast from earlier cut-offs, and report the errors and the band's coverage beside a baseline.",
    };

    private readonly Option<string[]> _cutoffs = new("--cutoffs")
    {
        Description = "The cut-offs of the backtest, which this implies. By default up to 12, a week apart.",
        HelpName = "DATE,DATE",
    };

    private readonly Option<bool> _json = new("--json") { Description = "Write JSON, with every number in full, and no report." };
    private readonly Option<string> _out = new("--out")
    {
        Description = "Also write the viewer's figure of the forecast: a .png, .svg or .pdf file, or its numbers as .csv.",
        HelpName = "FIGURE",
    };

    private readonly DataArgument _data;
    private readonly LookOptions _look;
    private readonly ForecastOptions _options;

    private ForecastCommand(Command command)
    {
        _options = new ForecastOptions(command);
        command.Add(_backtest);
        command.Add(_cutoffs);
        command.Add(_json);
        command.Add(_out);
        _look = new LookOptions(command);
        _data = new DataArgument(command);
    }

    public static Command Create()
    {
        var command = new Command(
            "forecast",
            "Fits an epidemic model to case counts, and forecasts reported and unreported cases. "
            + "A value that is given stays fixed, a range is searched, and the rest is chosen from the data.");
        command.SetAction(new ForecastCommand(command).RunAsync);
        return command;
    }

    private static Task<ForecastResult> ForecastAsync(
        SiruClient client, ForecastRequest request, CancellationToken cancellation) =>
        ProgressBar.ShowAsync("Fitting", async report =>
        {
            var (result, status) = ((ForecastResult?)null, "");
            await foreach (var message in client.ForecastAsync(request, cancellation))
            {
                result = message.Result;
                status = message.Progress?.Best is { } best ? $"MAD {best.Mad:N1}" : status;
                report(message.Progress?.Fraction ?? 1, status);
            }

            return result!;
        });

    private static Task<BacktestResult> BacktestAsync(
        SiruClient client, BacktestRequest request, CancellationToken cancellation) =>
        ProgressBar.ShowAsync("Backtesting", async report =>
        {
            var messages = new List<BacktestResponse>();
            await foreach (var message in client.BacktestAsync(request, cancellation))
            {
                messages.Add(message);
                report(message.Fraction, message.Trial?.Cutoff);
            }

            return new BacktestResult([.. messages.SkipLast(1).Select(message => message.Trial)], messages[^1].Summary);
        });

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var figure = parsed.GetValue(_out) is { } path ? new ForecastFigureFile(_out.Name, path, _look, parsed) : null;
        var series = await _data.ReadSeriesAsync(parsed, cancellation);
        var request = _options.Request(parsed, series);
        var test = new BacktestRequest { Forecast = request, Cutoffs = { parsed.GetList(_cutoffs) } };

        using var connection = Connection.Open(parsed);
        var result = await ForecastAsync(connection.Client, request, cancellation);
        var wantsBacktest = parsed.GetValue(_backtest) || test.Cutoffs.Count > 0;
        var backtest = wantsBacktest ? await BacktestAsync(connection.Client, test, cancellation) : null;
        if (parsed.GetValue(_json))
        {
            StandardOutput.WriteJson(ForecastJson.From(result, backtest));
        }
        else
        {
            StandardOutput.WriteLine(string.Join('\n', ForecastReport.Lines(result, series.Region, backtest)));
        }

        if (figure is not null)
        {
            await figure.WriteAsync(connection.Client, _data.Location(parsed), series, request, cancellation);
        }

        // Last, so that they do not scroll away above the table.
        foreach (var warning in result.Warnings)
        {
            Messages.Warning(warning.Message);
        }

        return ExitCode.Done;
    }
}
