using System.Globalization;
using System.Text.RegularExpressions;
using Siru.Figures.Description;

namespace Siru.Documents.Controls;

/// <summary>A group of side controls, which folds away under its title. One with no title is always shown.</summary>
internal sealed record Section(string Title, IReadOnlyList<Setting> Settings, bool StartsOpen = false)
{
    /// <summary>Whether it stays in view while the model's text is edited.</summary>
    public bool StaysBesideEditor { get; init; }
}

/// <summary>
/// A side control, described without the window. Its widget is kept for as long as its kind and name stay the same.
/// </summary>
internal abstract record Setting(string Name);

/// <summary>A value to type. <paramref name="Enter"/> returns false to refuse the text.</summary>
internal partial record Entry(string Name, string Text, Func<string, bool> Enter) : Setting(Name)
{
    /// <summary>Quiet words after the name.</summary>
    public string Hint { get; init; } = "";

    /// <summary>What an empty entry means.</summary>
    public string Placeholder { get; init; } = "";

    public static string Format(double value) => double.IsInfinity(value)
        ? (value > 0 ? "inf" : "-inf")
        : Exponent().Replace(value.ToString(Math.Abs(value) < 1 ? "G4" : "G6", CultureInfo.InvariantCulture), "e$1");

    /// <summary>Reads a number or a fraction such as 1/7. A comma is refused: it could be either kind of separator.</summary>
    public static double? Parse(string text) => text.Replace('−', '-').Split('/', StringSplitOptions.TrimEntries) switch
    {
        ["inf" or "∞"] => double.PositiveInfinity,
        ["-inf" or "-∞"] => double.NegativeInfinity,
        [var plain] when double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value) => value,
        [var above, var below] when Parse(above) / Parse(below) is { } ratio && double.IsFinite(ratio) => ratio,
        _ => null,
    };

    /// <summary>A number that may be left empty.</summary>
    public static Entry Number(string name, double? value, Action<double?> set, Func<double, bool>? allows = null) =>
        Optional(name, value, text => Parse(text) is { } typed && (allows ?? double.IsFinite)(typed) ? typed : null, set) with
        {
            Text = value is { } number ? Format(number) : "",
        };

    /// <summary>A value that may be left empty. <paramref name="parse"/> gives null for text that is to be refused.</summary>
    public static Entry Optional<T>(string name, T? value, Func<string, T?> parse, Action<T?> set)
        where T : struct =>
        new(name, value?.ToString() ?? "", text =>
        {
            var typed = parse(text);
            bool isGood = typed is not null || string.IsNullOrWhiteSpace(text);
            if (isGood)
            {
                set(typed);
            }

            return isGood;
        });

    [GeneratedRegex(@"E\+?(-?)0*")]
    private static partial Regex Exponent();
}

/// <summary>A value to drag within a range, or to type without regard to it.</summary>
internal sealed record Dial(string Name, string Text, Func<string, bool> Enter, double Value, Interval Range, Action<double> Set)
    : Entry(Name, Text, Enter)
{
    /// <summary>What dragged values are multiples of; by default about a thousandth of the range.</summary>
    public double? Step { get; init; }

    /// <summary>What a right click offers.</summary>
    public Func<IReadOnlyList<Choice>>? Menu { get; init; }

    /// <summary>Whether a range spans so many decades that it is laid out by ratios.</summary>
    public static bool IsLogarithmic(Interval range) => range.Low > 0 && range.High > 1000 * range.Low;

    /// <summary>A number's slider. Emptying its entry calls <paramref name="set"/> with null, for the default.</summary>
    public static Dial Of(string name, double value, Interval range, Action<double?> set) =>
        new(name, Format(value), Number(name, value, set).Enter, value, range, dragged => set(dragged));
}

/// <summary>A vector or a matrix of values to type, of any size. A cell is counted along the rows.</summary>
/// <param name="Name">What it is called.</param>
/// <param name="Rows">The name of each row.</param>
/// <param name="Columns">The name of each column.</param>
/// <param name="Values">All its numbers.</param>
/// <param name="Set">Takes a cell's new value, or null for its default.</param>
internal sealed record Cells(
    string Name, IReadOnlyList<string> Rows, IReadOnlyList<string> Columns, IReadOnlyList<double> Values,
    Action<int, double?> Set) : Setting(Name)
{
    /// <summary>Quiet words after the name.</summary>
    public string Hint { get; init; } = "";

    /// <summary>Whether a cell has been set by hand.</summary>
    public Func<int, bool> IsSet { get; init; } = _ => false;

    /// <summary>Gives all cells their defaults; null if they have them.</summary>
    public Action? Reset { get; init; }

    public Entry EntryOf(int cell) => Entry.Number(Name, Values[cell], value => Set(cell, value));
}

internal sealed record Switch(string Name, bool IsOn, Action<bool> Set) : Setting(Name);

/// <summary>A button that shows <paramref name="Current"/> and opens a menu. The name may be empty.</summary>
internal sealed record Picker(string Name, string Current, Func<IReadOnlyList<Choice>> Choices) : Setting(Name)
{
    /// <summary>Whether the choices are so many names that they are searched by typing.</summary>
    public bool IsSearchable { get; init; }
}

/// <summary>Buttons in a row. One with no action is disabled.</summary>
internal sealed record Buttons(params IReadOnlyList<Choice> Choices)
    : Setting(string.Join('|', Choices.Select(choice => choice.Text)));

/// <summary>A button that asks for a file to open.</summary>
internal sealed record FileButton(string Name, Action<string> Open) : Setting(Name);

/// <summary>Something to read: a name, and a text beside it or, if long, below it.</summary>
internal sealed record Fact(string Name, string Text) : Setting(Name);
