using Siru.Modeling.Syntax;

namespace Siru.Modeling;

/// <summary>
/// Abandons the expression, statement or model being read. It becomes a diagnostic and never leaves the reader.
/// </summary>
internal sealed class ModelTextException(Place place, string message) : Exception(message)
{
    public Place Place { get; } = place;
}
