using System.Text.RegularExpressions;
using Siru.CaseData;
using Siru.Client;
using Siru.V1;

namespace Siru.Documents.Data;

/// <summary>Reads the files that a model's text names, since the server reads none.</summary>
internal static partial class ModelData
{
    /// <summary>Whether the text may name a file. Only the server can say which, and most models are spared asking.</summary>
    public static bool MayNameFiles(ModelReference model) =>
        model.HasText && (model.Format == TextFormat.Xppaut ? XppautTable() : FromQuote()).IsMatch(model.Text);

    /// <summary>Adds to a model the files that its text names and that it lacks.</summary>
    /// <param name="client">Asked for the names.</param>
    /// <param name="model">The model to add to.</param>
    /// <param name="modelPath">The model's own file, beside which the others are; null for the working folder.</param>
    /// <param name="note">Told what the reader chose.</param>
    /// <param name="cancellation">Ends the reading.</param>
    /// <exception cref="CaseDataException">A file cannot be read. The message names it.</exception>
    public static async Task FillAsync(
        SiruClient client, ModelReference model, string? modelPath, Action<DataNote>? note, CancellationToken cancellation)
    {
        if (!MayNameFiles(model))
        {
            return;
        }

        var check = await client.CheckModelAsync(new CheckModelRequest { Model = model }, cancellation);
        foreach (var name in check.Files.Except(model.Files.Select(file => file.Name)).ToList())
        {
            model.Files.Add(await ReadAsync(name, modelPath, note, cancellation));
        }
    }

    /// <summary>Where a file that a model names is. Either slash parts folders, so that a model moves between systems.</summary>
    public static string PathOf(string name, string? modelPath) =>
        Path.Combine(Path.GetDirectoryName(modelPath) ?? "", name.Replace('\\', '/'));

    /// <summary>Reads one of <see cref="CheckModelResponse.Files"/>.</summary>
    /// <exception cref="CaseDataException">It cannot be read. The message names it.</exception>
    public static async Task<DataFile> ReadAsync(
        string name, string? modelPath, Action<DataNote>? note, CancellationToken cancellation)
    {
        var path = PathOf(name, modelPath);
        if (!File.Exists(path))
        {
            throw new CaseDataException($"There is no file {path}. The files that a model names are looked for "
                + (modelPath is null ? "in the working folder." : "beside it."));
        }

        try
        {
            var file = await NumberFile.ReadAsync(path, cancellation);
            foreach (var choice in file.Notes)
            {
                note?.Invoke(choice with { Text = $"{name}: {choice.Text}" });
            }

            return new DataFile
            {
                Name = name,
                Values = { file.Values },
                ColumnCount = file.ColumnCount,
                ColumnNames = { file.ColumnNames },
                RowNames = { file.RowNames },
            };
        }
        catch (CaseDataException fault)
        {
            throw new CaseDataException($"{path}: {fault.Message}", fault);
        }
    }

    [GeneratedRegex("""from[\s\\]*["'“”„‘’]""")]
    private static partial Regex FromQuote();

    [GeneratedRegex(@"(?:^|[\r\n])[ \t]*ta[a-z]*[ \t]", RegexOptions.IgnoreCase)]
    private static partial Regex XppautTable();
}
