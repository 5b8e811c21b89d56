using System.CommandLine;
using Siru.Cli.Analysis;
using Siru.Cli.Arguments;
using Siru.Cli.Output;
using Siru.Client;
using Siru.Naming;
using Siru.V1;

namespace Siru.Cli.Commands;

/// <summary><c>siru analyze</c>: equilibria, R0 and, on request, Lyapunov exponents and a phase plane's curves.</summary>
internal sealed class AnalyzeCommand
{
    private readonly Argument<string> _model = ModelArgument.Create();
    private readonly Option<string[]> _region = new("--region")
    {
        Description = "The range of a state to search. May be repeated. By default a wide one around the model's own run.",
        HelpName = "STATE=LOW:HIGH",
    };

    private readonly Option<double?> _time = Numbers.Option("--time", "T", "Freezes rates that depend on t at this time.");
    private readonly Option<bool> _lyapunov = new("--lyapunov")
    {
        Description = "Adds the Lyapunov exponents of the model's orbit.",
    };

    private readonly Option<double?> _duration = Numbers.Option(
        "--duration", "T", "The time to average them over. By default 200 spans.");
    private readonly Option<string[]> _plane = new("--plane")
    {
        Description = "Adds the nullclines and separatrices of two states, with the others held. --json gives their points.",
        HelpName = "X,Y",
    };

    private readonly Option<int?> _cycles = new("--cycles")
    {
        Description = "Lists a map's cycles up to this period. By default 4.",
        HelpName = "PERIOD",
    };

    private readonly Option<bool> _json = new("--json") { Description = "Writes JSON instead of text." };
    private readonly ValueOptions _values;

    private AnalyzeCommand(Command command)
    {
        command.Add(_model);
        _values = new ValueOptions(command);
        foreach (var option in (Option[])[_region, _time, _lyapunov, _duration, _plane, _cycles, _json])
        {
            command.Add(option);
        }
    }

    public static Command Create()
    {
        var command = new Command(
            "analyze", "Finds a model's equilibria with their eigenvalues and kinds, its R0 and its Lyapunov exponents.");
        command.Aliases.Add("analyse");
        command.SetAction(new AnalyzeCommand(command).RunAsync);
        return command;
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var model = ModelArgument.Load(parsed, _model, cancellation);
        var search = new FindEquilibriaRequest
        {
            Model = model,
            Preset = _values.Preset(parsed),
            Values = { _values.Values(parsed, () => model) },
        };
        foreach (var (name, range) in parsed.GetList(_region).Select(text => NamedRange.Parse(text, _region.Name)))
        {
            search.Region[name] = range;
        }

        var r0 = new ComputeR0Request { Model = search.Model, Preset = search.Preset, Values = { search.Values } };
        parsed.IfGiven(_time, time => search.Time = r0.Time = time);

        using var connection = Connection.Open(parsed);
        var client = connection.Client;
        var check = await client.CheckModelAsync(new CheckModelRequest { Model = model, ForAnalysis = true }, cancellation);
        var isMap = check.Description?.IsMap == true;
        if (check.Description is { IsMap: false } && parsed.GetValue(_cycles) is not null)
        {
            throw new BadInputException($"{_cycles.Name}: this is for maps. A flow's cycles are followed by: siru bifurcate");
        }

        // The usual search is left out where it would only bring a note that it does not apply.
        search.LongestPeriod = parsed.GetValue(_cycles)
            ?? (check.Description is { DependsOnTime: false, States.Count: <= 16 } ? 4 : 0);
        var (found, isSearched) = await SearchAsync(client, search, check.Description, cancellation);
        ModelArgument.Report(parsed.GetRequiredValue(_model), check.Diagnostics);

        // Whoever has an S and an I is looking for R0, and is told what it needs.
        var isEpidemic = check.Description!.Infected.Count > 0 || (found.States.Contains("S") && found.States.Contains("I"));
        var report = new AnalysisReport(found)
        {
            IsSearched = isSearched,
            IsMap = isMap,
            R0 = isEpidemic ? await client.ComputeR0Async(r0, cancellation) : null,
            Plane = await PlaneAsync(parsed, client, search, found, cancellation),
            Lyapunov = await LyapunovAsync(parsed, client, search, cancellation),
        };
        report.Warnings.ToList().ForEach(Messages.Warning);
        report.Notes.ToList().ForEach(Messages.Note);
        if (parsed.GetValue(_json))
        {
            StandardOutput.WriteJson(AnalysisJson.Of(report));
        }
        else
        {
            StandardOutput.WriteLine(string.Join('\n', AnalysisText.Lines(report)));
        }

        return report.Lyapunov is { Failed: true } ? ExitCode.ComputationFailed : ExitCode.Done;
    }

    /// <summary>An epidemic that is too large for a search still has its R0, so there the refusal is only a note.</summary>
    private static async Task<(FindEquilibriaResponse Found, bool IsSearched)> SearchAsync(
        SiruClient client, FindEquilibriaRequest search, ModelDescription? model, CancellationToken cancellation)
    {
        try
        {
            return (await client.FindEquilibriaAsync(search, cancellation), true);
        }
        catch (InvalidRequestException refusal)
            when (model?.Infected.Count > 0 && refusal.Violations is [{ Field: "model" } limit])
        {
            return (new() { States = { model.States.Select(state => state.Name) }, Notes = { limit.Description } }, false);
        }
    }

    private async Task<(string[] States, AnalyzePlaneResponse Curves)?> PlaneAsync(
        ParseResult parsed,
        SiruClient client,
        FindEquilibriaRequest search,
        FindEquilibriaResponse found,
        CancellationToken cancellation)
    {
        string[] names =
            [.. parsed.GetList(_plane).Select(name => Spelling.Find(found.States, name) is { } i ? found.States[i] : name)];
        if (names.Length == 0)
        {
            return null;
        }

        if (names.Length != 2 || names[0] == names[1] || !names.All(found.States.Contains))
        {
            throw new BadInputException($"{_plane.Name}: give two different states of {FamilyText.Some(found.States, 20)}.");
        }

        var axes = Array.ConvertAll(names, name => new PlaneAxis
        {
            Name = name,
            Range = found.Region.ElementAtOrDefault(found.States.IndexOf(name))
                ?? search.Region.GetValueOrDefault(name) ?? search.Region.GetValueOrDefault(name.Split('[')[0])
                ?? throw new BadInputException($"{_plane.Name}: in a model of this size, give {name} a {_region.Name}."),
        });
        var request = new AnalyzePlaneRequest
        {
            Model = search.Model,
            Preset = search.Preset,
            Values = { search.Values },
            X = axes[0],
            Y = axes[1],
        };
        parsed.IfGiven(_time, time => request.Time = time);
        return (names, await client.AnalyzePlaneAsync(request, cancellation));
    }

    private async Task<EstimateLyapunovResponse?> LyapunovAsync(
        ParseResult parsed, SiruClient client, FindEquilibriaRequest search, CancellationToken cancellation)
    {
        var request = new EstimateLyapunovRequest { Model = search.Model, Preset = search.Preset, Values = { search.Values } };
        parsed.IfGiven(_duration, duration => request.Duration = duration);
        if (!parsed.GetValue(_lyapunov) && !request.HasDuration)
        {
            return null;
        }

        return await ProgressBar.ShowAsync("Lyapunov exponents", async show =>
        {
            EstimateLyapunovResponse? last = null;
            await foreach (var estimate in client.EstimateLyapunovAsync(request, cancellation))
            {
                show((last = estimate).Progress);
            }

            return last;
        });
    }
}
