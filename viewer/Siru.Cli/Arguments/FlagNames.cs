using System.CommandLine;
using Siru.Client;

namespace Siru.Cli.Arguments;

/// <summary>Words the server's complaints about a request's fields in terms of the command line that made it.</summary>
internal static class FlagNames
{
    // The fields whose flag is not simply their own name with hyphens.
    private static readonly Dictionary<string, string> Renamed = new()
    {
        ["start_time"] = "--from",
        ["end_time"] = "--to",
        ["sample_interval"] = "--every",
        ["values"] = "--set",
        ["outputs"] = "--output",
        ["relative_tolerance"] = "--rtol",
        ["absolute_tolerance"] = "--atol",
        ["grid"] = "--vary",
        ["members"] = "--vary",
        ["starts"] = "--vary",
        ["variable"] = "--output",
        ["point_count"] = "--points",
        ["longest_period"] = "--cycles",
        ["snapshot_times"] = "--at",
        ["peaks"] = "--peak",
        ["horizon_days"] = "--horizon",
        ["interventions"] = "--intervention",
        ["observations"] = "--observe",
        ["run_count"] = "--runs",
        ["jump_method"] = "--jumps",
        ["drift_only"] = "--drift",
        ["reports"] = "--report",
    };

    public static string Of(string field) => Renamed.GetValueOrDefault(field) ?? $"--{field.Replace('_', '-')}";

    public static string Explain(FieldViolation violation, ParseResult parsed) =>
        Subject(violation.Field, parsed) is { } subject ? $"{subject}: {violation.Description}" : violation.Description;

    private static string? Subject(string field, ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        if (field == "model.text")
        {
            return command.Arguments.OfType<Argument<string>>().Select(parsed.GetValue).FirstOrDefault();
        }

        return field.Split('.', '[')
            .Select(Of)
            .FirstOrDefault(flag => command.Options.Any(option => option.Name == flag));
    }
}
