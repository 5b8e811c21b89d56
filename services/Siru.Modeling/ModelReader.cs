using Siru.Modeling.Binding;
using Siru.Modeling.Parsing;
using Siru.Modeling.Syntax;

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
    public static ReadResult Read(
        string text, ModelFormat format = ModelFormat.Siru, IReadOnlyList<(string Name, string Expression)>? extraQuantities = null)
    {
        var diagnostics = new DiagnosticBag();
        Model? model = null;
        try
        {
            var extras = extraQuantities ?? [];
            CheckLength(text.Length + (extraQuantities?.Sum(extra => (long)extra.Expression.Length) ?? 0));
            if (format == ModelFormat.Xppaut)
            {
                throw new ModelTextException(Place.Start, "XPPAUT files cannot be read yet.");
            }

            model = ModelBinder.Bind(SiruParser.Parse(text, extras, diagnostics), diagnostics);
        }
        catch (ModelTextException fault)
        {
            diagnostics.Error(fault.Place, fault.Message);
        }

        return diagnostics.HasErrors ? new(null, diagnostics.InOrder()) : new(model, diagnostics.InOrder()) { SiruText = text };
    }

    private static void CheckLength(long length)
    {
        if (length > ModelLimits.TextLength)
        {
            throw new ModelTextException(Place.Start, $"The text is longer than the limit of {ModelLimits.TextLength} characters.");
        }
    }
}
