using System.Text;
using Siru.Modeling.Syntax;

namespace Siru.Modeling.Xppaut;

/// <summary>
/// Text that remembers where each character came from, through the joining of lines and the expansion of arrays.
/// </summary>
internal sealed class XppText(string value, Place[] origins, Place whenEmpty)
{
    public string Value { get; } = value;

    public int Length => Value.Length;

    /// <summary>What a name is compared by: XPPAUT ignores case.</summary>
    public string Key => Value.ToLowerInvariant();

    public Place Place => Length == 0 ? whenEmpty : Origins[0].To(Origins[^1]);

    private Place[] Origins { get; } = origins;

    public static XppText OfLine(string line, int number) =>
        new(line, [.. Enumerable.Range(1, line.Length).Select(column => new Place(number, column, 1))], new Place(number, 1, 1));

    public static XppText Join(IReadOnlyList<XppText> parts) =>
        new(string.Concat(parts.Select(part => part.Value)), [.. parts.SelectMany(part => part.Origins)], parts[0].Place);

    public XppText Slice(int start, int length) =>
        new(Value.Substring(start, length), Origins[start..(start + length)],
            Length == 0 ? whenEmpty : Origins[Math.Min(start, Length - 1)]);

    /// <summary>Other text that stands in this one's place.</summary>
    public XppText ReplacedBy(string text) => new(text, [.. Enumerable.Repeat(Place, text.Length)], Place);

    public XppText Trim() => Slice(Length - Value.AsSpan().TrimStart().Length, Value.AsSpan().Trim().Length);

    /// <summary>What comes before and after the first of a character, or null if there is none.</summary>
    public (XppText Before, XppText After)? Cut(char separator) =>
        Value.IndexOf(separator) is >= 0 and var i ? (this[..i].Trim(), this[(i + 1)..].Trim()) : null;

    /// <summary>The parts between separators, trimmed, without the empty ones.</summary>
    public List<XppText> Split(char separator)
    {
        var parts = new List<XppText>();
        foreach (var range in Value.AsSpan().Split(separator))
        {
            parts.Add(this[range].Trim());
        }

        return parts.FindAll(part => part.Length > 0);
    }

    public XppText WithoutSpaces()
    {
        var (kept, places) = (new StringBuilder(), new List<Place>());
        for (var i = 0; i < Length; i++)
        {
            if (!char.IsWhiteSpace(Value[i]))
            {
                kept.Append(Value[i]);
                places.Add(Origins[i]);
            }
        }

        return new XppText(kept.ToString(), [.. places], Place);
    }

    public ModelTextException Fault(string message) => new(Place, message);

    public ModelTextException Refusal(string what) => Fault($"Siru does not solve models with {what}.");

    public override string ToString() => Value;
}
