namespace Siru.Figures.Description;

/// <summary>A result in large type, between its name and a line or two that qualify it.</summary>
internal sealed record Highlight(string Name, string Value, string Detail)
{
    public Ink Ink { get; init; } = Ink.Text;
}

/// <summary>One line at the foot of a figure.</summary>
internal sealed record Footnote(string Text, bool IsWarning = false);
