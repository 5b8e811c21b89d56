using System.Drawing;
using System.Numerics;
using Siru.Figures.Description;
using Siru.Figures.Painting;

namespace Siru.Documents.Panels.Jacobians;

/// <summary>A matrix J in brackets under a heading, with text beside or below it, in the largest type that fits.</summary>
internal sealed record MatrixBoard(string Heading, string[][] Matrix, IReadOnlyList<(string Text, Ink Ink)> Lines) : Diagram
{
    private const string Name = "J =  ";

    // All in heights of the type.
    private const float Row = 1.4f, Gap = 0.9f, Bracket = 0.45f;

    public override Frame Paint(Pen pen, RectangleF box)
    {
        var area = box.Inset(0, Header.Paint(pen, box, Title.Length > 0 ? Title : Heading, null, []), 0, 0);
        pen.RoundedBox(area, Math.Min(8, area.Height / 2), pen.Theme.Surface);
        if (Matrix.Length == 0)
        {
            return new(this, area);
        }

        var unit = new Typeface(1);
        float[] columns = [.. Matrix[0].Select((_, column) => Matrix.Max(row => unit.Measure(row[column])))];
        var matrix = new Vector2(
            unit.Measure(Name) + columns.Sum() + Gap * (columns.Length - 1) + 2 * Bracket, Row * Matrix.Length);
        var text = new Vector2(Lines.Select(line => unit.Measure(line.Text)).DefaultIfEmpty().Max(), Row * Lines.Count);
        var beside = new Vector2(matrix.X + 1.4f * Gap + text.X, Math.Max(matrix.Y, text.Y));
        var below = new Vector2(Math.Max(matrix.X, text.X), matrix.Y + Gap / 2 + text.Y);
        bool isBeside = SizeFor(beside) >= SizeFor(below);
        var whole = isBeside ? beside : below;
        var face = new Typeface(Math.Max(1, MathF.Floor(SizeFor(whole))));
        var corner = new Vector2(-whole.X / 2, isBeside ? -matrix.Y / 2 : -whole.Y / 2);

        pen.Write(Name, At(corner + new Vector2(0, matrix.Y / 2)), face, pen.Theme.Text);
        float left = unit.Measure(Name), right = left + Bracket - Gap;
        foreach (var (column, width) in columns.Index())
        {
            right += Gap + width;
            foreach (var (row, entries) in Matrix.Index())
            {
                pen.Write(entries[column], At(corner + new Vector2(right, Row * (row + 0.5f))), face, pen.Theme.Text, 1);
            }
        }

        foreach (var (x, serif) in new[] { (left, 0.3f), (matrix.X, -0.3f) })
        {
            Vector2[] bracket = [new(x + serif, 0), new(x, 0), new(x, matrix.Y), new(x + serif, matrix.Y)];
            pen.Stroke([.. bracket.Select(point => At(corner + point))], 1.8f, pen.Theme.Text);
        }

        var first = isBeside ? new Vector2(whole.X / 2 - text.X, -text.Y / 2) : new(-whole.X / 2, whole.Y / 2 - text.Y);
        foreach (var (row, (words, ink)) in Lines.Index())
        {
            pen.Write(words, At(first + new Vector2(0, Row * (row + 0.5f))), face, pen.Theme[ink]);
        }

        return new(this, area);

        float SizeFor(Vector2 content) => Math.Min(24, Math.Min((area.Width - 16) / content.X, (area.Height - 8) / content.Y));

        Vector2 At(Vector2 place) => area.Centre + place * face.Size;
    }
}
