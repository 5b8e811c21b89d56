namespace Siru.Figures.Description;

/// <summary>What is to be seen, in the data's own units. The window and every export are painted from this alone.</summary>
/// <param name="Columns">The panels, left to right.</param>
internal sealed record Figure(IReadOnlyList<Column> Columns)
{
    public string Title { get; init; } = "";

    public string Caption { get; init; } = "";

    /// <summary>Short lines that a presentation sets in columns under the panels.</summary>
    public IReadOnlyList<string> Equations { get; init; } = [];

    /// <summary>The main results, in a row under the panels.</summary>
    public IReadOnlyList<Highlight> Highlights { get; init; } = [];

    public Footnote? Footnote { get; init; }

    /// <summary>Why there are no panels.</summary>
    public string Message { get; init; } = "";

    public IEnumerable<Panel> Panels => Columns.SelectMany(column => column.Panels);

    public static Figure Saying(string message) => new([]) { Message = message };

    /// <summary>Gives each portrait a column of its own, and stacks the panels that are wider than they are tall.</summary>
    public static Figure Arrange(IReadOnlyList<Panel> panels)
    {
        var main = panels.Where(panel => panel is Plot { IsMain: true }).ToList();
        if (main.Count > 0 && panels.Count > main.Count)
        {
            var beside = panels.Where(panel => panel is not Plot { IsMain: true }).Select(panel =>
                panel is Portrait or Plot { IsTimeSeries: false, IsMinor: false } ? panel with { Weight = 1.6 } : panel).ToList();
            var columns = beside.Chunk(beside.Count <= 3 ? 3 : (beside.Count + 1) / 2).Select(stack => new Column(stack));
            return new([.. main.Chunk(main.Count == 3 ? 3 : 2).Select(stack => new Column(stack, 1.4)), .. columns]);
        }

        var square = panels.Where(panel => panel is Portrait or Plot { IsTimeSeries: false, IsMinor: false }).ToList();
        var wide = panels.Where(panel => panel is not (Portrait or Plot { IsTimeSeries: false, IsMinor: false })).ToList();
        if (square.Count == 0 && wide is ([Plot, Plot] or [Plot, _, _]))
        {
            return new([new([wide[0]], wide.Count == 3 ? 1.25 : 1), new(wide[1..])]);
        }

        int stacks = wide.Count <= 3 ? 1 : Math.Max(2, (wide.Count + 2) / 3);
        var left = square.Chunk(square.Count > 2 ? 2 : 1).Select(stack => new Column(stack, 1.2));
        var right = wide.Chunk(Math.Max(1, (wide.Count + stacks - 1) / stacks)).Select(stack => new Column(stack));
        return new([.. left, .. right]);
    }
}

/// <summary>Panels from top to bottom, with a share of the figure's width.</summary>
internal sealed record Column(IReadOnlyList<Panel> Panels, double Weight = 1);
