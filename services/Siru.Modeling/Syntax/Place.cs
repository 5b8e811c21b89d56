namespace Siru.Modeling.Syntax;

/// <summary>A stretch of one line of the text.</summary>
internal readonly record struct Place(int Line, int Column, int Length)
{
    public static Place Start => new(1, 1, 1);

    /// <summary>From here to the end of a later place, if that is on the same line.</summary>
    public Place To(Place last) => last.Line == Line ? this with { Length = last.Column + last.Length - Column } : this;
}
