using System.CommandLine;
using Siru.Cli.Arguments;
using Siru.Cli.Output;
using Siru.Client;
using Siru.V1;

namespace Siru.Cli.Commands;

/// <summary><c>siru models</c>: the catalogue, or one model's text.</summary>
internal static class ModelsCommand
{
    public static Command Create()
    {
        var model = ModelArgument.Create();
        model.Arity = ArgumentArity.ZeroOrOne;
        var command = new Command("models", "Lists the catalogue, or checks one model and prints it as .siru text.") { model };
        command.SetAction(async (parsed, cancellation) =>
        {
            using var connection = Connection.Open(parsed);
            return parsed.GetValue(model) is { } name
                ? await PrintAsync(connection.Client, name, ModelArgument.Load(parsed, model, cancellation), cancellation)
                : await ListAsync(connection.Client, cancellation);
        });
        return command;
    }

    private static async Task<int> ListAsync(SiruClient client, CancellationToken cancellation)
    {
        var models = (await client.ListModelsAsync(cancellation)).Models;
        var width = models.Max(model => model.Name.Length);
        foreach (var model in models)
        {
            StandardOutput.WriteLine($"{model.Name.PadRight(width)}  {model.Title}");
        }

        return ExitCode.Done;
    }

    private static async Task<int> PrintAsync(
        SiruClient client, string name, ModelReference model, CancellationToken cancellation)
    {
        var check = await client.CheckModelAsync(new CheckModelRequest { Model = model }, cancellation);
        ModelArgument.Report(name, check.Diagnostics);
        if (check.Description is null)
        {
            return ExitCode.BadInput;
        }

        StandardOutput.WriteLine(check.SiruText.TrimEnd('\r', '\n'));
        foreach (var alike in check.Description.Families.GroupBy(family => (family.Kind, Shape(family))))
        {
            var (kind, shape) = alike.Key;
            Messages.Note($"{kind} {string.Join(", ", alike.Select(family => family.Name))}: {shape}");
        }

        return ExitCode.Done;
    }

    private static string Shape(FamilyDescription family) => string.Join(" by ", family.Indices.Select(index =>
        index.Names.Count > 0 ? FamilyText.Some(index.Names, 6) : $"{index.First}..{index.First + index.Count - 1}"));
}
