using System.CommandLine;
using Siru.Cli.Arguments;
using Siru.Cli.Fitting;
using Siru.Cli.Output;
using Siru.V1;

namespace Siru.Cli.Commands;

/// <summary><c>siru fit</c>: any model's parameters, initial values and lags from data.</summary>
internal sealed class FitCommand
{
    private readonly Argument<string> _model = ModelArgument.Create();
    private readonly Option<string[]> _free = new("--free")
    {
        Description =
            "A parameter or initial value to fit, with its bounds; NAME alone takes the model's range. May be repeated.",
        HelpName = "NAME=LOW:HIGH",
        Required = true,
        AllowMultipleArgumentsPerToken = true,
    };

    private readonly Option<string> _loss = new("--loss")
    {
        Description = "What to make least: rmse (the default), mad, or the count likelihoods poisson and negative-binomial.",
        HelpName = "NAME",
    };

    private readonly Option<string> _method = new("--method")
    {
        Description = "global (the default) searches and then polishes; monte-carlo keeps the best of uniform samples.",
        HelpName = "NAME",
    };

    private readonly Option<int> _seed = new("--seed")
    {
        Description = "The seed of the search's random numbers.",
        HelpName = "N",
    };

    private readonly Option<int?> _trials = new("--trials")
    {
        Description = "The most trials. monte-carlo runs 1000 by default.",
        HelpName = "N",
    };

    private readonly Option<string[]> _report = new("--report")
    {
        Description = "An expression to report at the start; mean(...) averages over the data's times. May be repeated.",
        HelpName = "[NAME=]EXPR",
    };

    private readonly Option<bool> _json = new("--json") { Description = "Writes JSON instead of text." };
    private readonly Option<bool> _csv = new("--csv")
    {
        Description = "Writes the data beside the fitted values as CSV instead.",
    };

    private readonly ObservationOptions _observations;
    private readonly ValueOptions _values;

    private FitCommand(Command command)
    {
        command.Add(_model);
        command.Add(_free);
        _observations = new ObservationOptions(command);
        _values = new ValueOptions(command);
        foreach (var option in (Option[])[_loss, _method, _seed, _trials, _report, _json, _csv])
        {
            command.Add(option);
        }
    }

    public static Command Create()
    {
        var command = new Command("fit", "Fits a model's parameters, initial values and lags to data.");
        command.SetAction(new FitCommand(command).RunAsync);
        return command;
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        if (parsed.GetValue(_json) && parsed.GetValue(_csv))
        {
            throw new BadInputException("Give --json or --csv, not both.");
        }

        var request = Request(parsed, cancellation);
        using var connection = Connection.Open(parsed);
        var check = await connection.Client.CheckModelAsync(
            new CheckModelRequest { Model = request.Model, Preset = request.Preset }, cancellation);
        ModelArgument.Report(parsed.GetRequiredValue(_model), check.Diagnostics);
        if (check.Description is null)
        {
            return ExitCode.BadInput;
        }

        var clock = await _observations.AddToAsync(request, check.Description, parsed, cancellation);
        var result = await ProgressBar.ShowAsync("Fitting", async show =>
        {
            var last = new FitResponse();
            await foreach (var response in connection.Client.FitAsync(request, cancellation))
            {
                show((last = response).Progress,
                    response.Best is { } best ? $"RMSE {best.Rmse:g5} after {response.Trials} trials" : null);
            }

            return last;
        });
        result.Warnings.ToList().ForEach(result.Best is null ? Messages.Error : Messages.Warning);
        if (result.Best is null)
        {
            return ExitCode.ComputationFailed;
        }

        var report = new FitReport(request, result, clock);
        (parsed.GetValue(_json) ? report.WriteJson : parsed.GetValue(_csv) ? report.WriteCsv : (Action)report.WriteText)();
        return ExitCode.Done;
    }

    private FitRequest Request(ParseResult parsed, CancellationToken cancellation)
    {
        var model = ModelArgument.Load(parsed, _model, cancellation);
        var request = new FitRequest
        {
            Model = model,
            Preset = _values.Preset(parsed),
            Values = { _values.Values(parsed, () => model) },
            Free = { parsed.GetList(_free).Select(Free) },
            Seed = parsed.GetValue(_seed),
            Trials = parsed.GetValue(_trials) is <= 0
                ? throw new BadInputException($"{_trials.Name}: give at least 1.")
                : parsed.GetValue(_trials) ?? 0,
            Loss = Choice(parsed, _loss, FitLoss.Rmse, "rmse, mad, poisson, negative-binomial"),
            Method = Choice(parsed, _method, FitMethod.Global, "global, monte-carlo"),
        };
        foreach (var text in parsed.GetValue(_report) ?? [])
        {
            var (name, expression) = Equation.Split(text);
            request.Reports[name] = expression;
        }

        return request;
    }

    private FreeValue Free(string text) => text.Contains('=') && NamedRange.Parse(text, _free.Name) is var (name, range)
        ? new FreeValue { Name = name, Range = range }
        : new FreeValue { Name = text };

    private static T Choice<T>(ParseResult parsed, Option<string> option, T usual, string choices)
        where T : struct, Enum =>
        parsed.GetValue(option) is not { } name ? usual
        : Enum.TryParse<T>(string.Concat(name.Where(char.IsAsciiLetter)), ignoreCase: true, out var choice)
            && !choice.Equals(default(T)) ? choice
        : throw new BadInputException($"{option.Name}: there is no '{name}'. Choose one of {choices}.");
}
