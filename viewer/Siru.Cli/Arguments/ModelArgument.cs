using System.CommandLine;
using Siru.Cli.Output;
using Siru.Client;
using Siru.Documents.Data;
using Siru.Server;
using Siru.V1;

namespace Siru.Cli.Arguments;

/// <summary>The MODEL of a command: a catalogue name, a file, or standard input.</summary>
internal static class ModelArgument
{
    public const string Name = "MODEL";

    public static Argument<string> Create() => new(Name)
    {
        Description = "A catalogue name (see 'siru models'), a .siru or XPPAUT .ode file, or - for standard input.",
    };

    /// <summary>A catalogue name means the catalogue's model in every folder, also one that holds the program `siru`.</summary>
    public static bool IsFile(string model) => File.Exists(model) && !SiruServer.HasModel(model);

    /// <summary>The model with the numbers of the files that it names.</summary>
    public static ModelReference Load(ParseResult parsed, Argument<string> argument, CancellationToken cancellation)
    {
        var name = parsed.GetRequiredValue(argument);
        return WithFiles(parsed, Load(name), name == "-" ? null : name, cancellation);
    }

    /// <summary>Adds the files that a model names, from beside its path or else from the working folder.</summary>
    public static ModelReference WithFiles(ParseResult parsed, ModelReference model, string? path, CancellationToken cancellation)
    {
        if (model.HasText && ModelData.MayNameFiles(model))
        {
            using var connection = Connection.Open(parsed);
            ModelData.FillAsync(connection.Client, model, path, Tell, cancellation).GetAwaiter().GetResult();
        }

        return model;

        static void Tell(CaseData.DataNote note) => DataArgument.Report([note]);
    }

    /// <summary>The model's name or text alone.</summary>
    public static ModelReference Load(string model)
    {
        try
        {
            if (model == "-")
            {
                using var input = Console.OpenStandardInput();
                return new ModelReference { Text = ModelFile.ReadText(input) };
            }

            if (IsFile(model))
            {
                return ModelFile.Read(model);
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException($"Cannot read {model}: {failure.Message}", failure);
        }

        return model.AsSpan().ContainsAny('.', '/', '\\')
            ? throw new BadInputException(
                Directory.Exists(model) ? $"{model} is a folder, not a model." : $"There is no file {model}.")
            : new ModelReference { Name = model };
    }

    /// <summary>Writes errors and warnings about a model's text to standard error.</summary>
    public static void Report(string model, IEnumerable<ModelDiagnostic> diagnostics)
    {
        foreach (var diagnostic in diagnostics)
        {
            Action<string> write = diagnostic.Severity == ModelDiagnostic.Types.Severity.Error
                ? Messages.Error
                : Messages.Warning;
            write($"{model}: line {diagnostic.Line}, column {diagnostic.Column}: {diagnostic.Message}");
        }
    }
}
