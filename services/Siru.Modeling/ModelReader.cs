using Siru.Modeling.Binding;
using Siru.Modeling.Parsing;
using Siru.Modeling.Syntax;
using Siru.Modeling.Xppaut;

namespace Siru.Modeling;

/// <summary>Turns text into a checked model.</summary>
public static class ModelReader
{
    /// <summary>The newest version of the .siru format that this program reads.</summary>
    public const int FormatVersion = 1;

    /// <summary>Reads a model. Whatever is wrong with the text comes back as diagnostics, never as an exception.</summary>
    /// <param name="text">The model's source.</param>
    /// <param name="format">The language it is in.</param>
    /// <param name="extraQuantities">Expressions in the .siru language, to add to the model's quantities under any names.</param>
    /// <param name="needsStart">Whether a state without an initial value is an error.</param>
    /// <param name="setConstants">Those of the model's <see cref="Model.Constants"/> to read as parameters.</param>
    /// <param name="files">The numbers of the files that the text names.</param>
    public static ReadResult Read(
        string text,
        ModelFormat format = ModelFormat.Siru,
        IReadOnlyList<(string Name, string Expression)>? extraQuantities = null,
        bool needsStart = true,
        IReadOnlyList<string>? setConstants = null,
        IReadOnlyList<DataFile>? files = null)
    {
        var (diagnostics, named) = (new DiagnosticBag(), new List<string>());
        try
        {
            CheckLength(text.Length + (extraQuantities?.Sum(extra => (long)extra.Expression.Length) ?? 0));
            if (format == ModelFormat.Xppaut)
            {
                var translation = XppReader.Translate(text, files ?? [], named, diagnostics);
                var result = ReadTranslation(translation, extraQuantities, setConstants, diagnostics);
                return result with { Files = [.. named.Distinct()] };
            }

            var syntax = SiruParser.Parse(text, extraQuantities ?? [], named, diagnostics);
            var model = ModelBinder.Bind(syntax, diagnostics, needsStart, setConstants, files);
            if (!diagnostics.HasErrors)
            {
                return new ReadResult(model, diagnostics.InOrder()) { SiruText = text, Files = [.. named.Distinct()] };
            }
        }
        catch (ModelTextException fault)
        {
            diagnostics.Error(fault.Place, fault.Message);
        }

        return new ReadResult(null, diagnostics.InOrder()) { Files = [.. named.Distinct()] };
    }

    private static ReadResult ReadTranslation(
        string? translation,
        IReadOnlyList<(string, string)>? extraQuantities,
        IReadOnlyList<string>? setConstants,
        DiagnosticBag diagnostics)
    {
        if (translation is null)
        {
            return new ReadResult(null, diagnostics.InOrder());
        }

        // The file has been checked, so all that is new here is about the extra quantities, or a limit that the
        // translation passes.
        var result = Read(translation, ModelFormat.Siru, extraQuantities, setConstants: setConstants);
        var news = result.Diagnostics
            .Where(found => found.Line == 0 || found.Severity == Severity.Error)
            .Select(
                found => found.Line == 0 ? found : new Diagnostic(found.Severity, 1, 1, 1, $"As .siru text: {found.Message}"));
        return result with { Diagnostics = [.. news, .. diagnostics.InOrder()] };
    }

    private static void CheckLength(long length)
    {
        if (length > ModelLimits.TextLength)
        {
            throw new ModelTextException(
                Place.Start, $"The text is longer than the limit of {ModelLimits.TextLength} characters.");
        }
    }
}
