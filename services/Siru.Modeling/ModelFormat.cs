namespace Siru.Modeling;

/// <summary>The language that a model's text is in.</summary>
public enum ModelFormat
{
    Siru,

    /// <summary>XPPAUT's .ode files.</summary>
    Xppaut,
}
