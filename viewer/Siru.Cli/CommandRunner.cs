using System.CommandLine;
using System.CommandLine.Invocation;
using System.Globalization;
using Fastenshtein;
using Siru.CaseData;
using Siru.Cli.Arguments;
using Siru.Cli.Output;
using Siru.Client;
using Siru.Server;

namespace Siru.Cli;

/// <summary>Runs a command line, and turns every way in which it can end into a message and an exit code.</summary>
internal static class CommandRunner
{
    public static int Run(RootCommand root, string[] args)
    {
        CultureInfo.DefaultThreadCurrentCulture = CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        Connection.AddOptionsTo(root);
        var parsed = root.Parse(args);
        if (parsed.Action is ParseErrorAction)
        {
            return ReportUsage(parsed);
        }

        // A server bounds its own drain. Any other command may be stuck in a read or a write that nothing cancels.
        var isServer = parsed.CommandResult.Command.Name == "serve";
        using var signals = new StopSignals(isServer ? Timeout.InfiniteTimeSpan : TimeSpan.FromSeconds(5));
        try
        {
            // Waiting here keeps an action on the main thread up to its first await, which a window needs on macOS.
            var invocation = new InvocationConfiguration
            {
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
            };
            return parsed.InvokeAsync(invocation, signals.Token).GetAwaiter().GetResult();
        }
        catch (OperationCanceledException) when (signals.Token.IsCancellationRequested)
        {
            return signals.Code;
        }
        catch (OutputClosedException)
        {
            return ExitCode.Done;
        }
        catch (InvalidRequestException refusal) when (refusal.InnerException is CaseDataException unreadable)
        {
            // A scene words this for the window. Here the flags are what settles it.
            Messages.Error(unreadable.Message);
            return ExitCode.BadInput;
        }
        catch (InvalidRequestException refusal) when (refusal.Violations.Count > 0)
        {
            foreach (var violation in refusal.Violations)
            {
                Messages.Error(FlagNames.Explain(violation, parsed));
            }

            return ExitCode.BadInput;
        }
        catch (Exception failure) when (CodeFor(failure) is { } code)
        {
            Messages.Error(failure.Message);
            return code;
        }
    }

    private static int? CodeFor(Exception failure) => failure switch
    {
        BadInputException or InvalidRequestException or IOException or UnauthorizedAccessException => ExitCode.BadInput,
        CaseDataException => ExitCode.BadInput,
        SettingException => ExitCode.BadInput,
        ServerUnreachableException => ExitCode.ServerUnreachable,
        SiruException => ExitCode.ComputationFailed,
        _ => null,
    };

    private static int ReportUsage(ParseResult parsed)
    {
        foreach (var error in parsed.Errors)
        {
            Messages.Error(error.Message);
        }

        var command = parsed.CommandResult.Command;
        if (parsed.UnmatchedTokens is [var unknown, ..] && NearName(unknown, parsed) is { } near)
        {
            Messages.Note($"Did you mean {near}?");
        }

        Messages.Note($"See '{(command is RootCommand ? "siru" : $"siru {command.Name}")} --help'.");
        return ExitCode.BadInput;
    }

    private static string? NearName(string unknown, ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        return command.Options.Concat(parsed.RootCommandResult.Command.Options).Concat<Symbol>(command.Subcommands)
            .Select(symbol => (symbol.Name, Distance: Levenshtein.Distance(symbol.Name, unknown)))
            .Where(candidate => candidate.Distance is 1 or 2)
            .OrderBy(candidate => candidate.Distance)
            .FirstOrDefault().Name;
    }
}
