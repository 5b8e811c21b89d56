using System.Globalization;
using Siru.Figures.Description;
using Siru.V1;
using Interval = Siru.Figures.Description.Interval;

namespace Siru.Documents.Models;

/// <summary>An indexed state, parameter or quantity, and those of its elements that a picture has room for.</summary>
internal sealed class Family
{
    /// <summary>So many elements can be told apart by their colours.</summary>
    public const int MostGroups = Ink.RunCount;

    private const int MostInLine = 1000, MostInGrid = 4096;

    /// <param name="description">What the server says of it.</param>
    /// <param name="elements">Its elements' names, with the last index changing fastest.</param>
    /// <param name="room">The most elements that a run may give of it.</param>
    public Family(FamilyDescription description, IReadOnlyList<string> elements, int room)
    {
        (Name, Kind, Label, Elements) = (description.Name, description.Kind, description.Label, elements);
        FirstElement = description.FirstElement;
        Indices = [.. description.Indices.Select(index => new FamilyIndex(index.Name, index.First, index.Count, index.Names))];
        if (Indices is [var rows, var columns])
        {
            int most = Math.Min(room, MostInGrid);
            int rowCount = Math.Min(rows.Count, Math.Max((int)Math.Sqrt(most), most / columns.Count));
            int[] along = Evenly(columns.Count, most / rowCount);
            Places = [.. Evenly(rows.Count, rowCount).SelectMany(row => along.Select(column => row * columns.Count + column))];
            ShownColumns = along.Length;
        }
        else
        {
            (Places, ShownColumns) = (Evenly(Count, Math.Min(room, MostInLine)), 1);
        }

        Shown = [.. Places.Select(place => elements[place])];
    }

    public string Name { get; }

    public FamilyDescription.Types.Kind Kind { get; }

    public string Label { get; }

    public IReadOnlyList<FamilyIndex> Indices { get; }

    public IReadOnlyList<string> Elements { get; }

    /// <summary>Where they begin among the model's states, parameters or quantities.</summary>
    public int FirstElement { get; }

    public int Count => Elements.Count;

    /// <summary>The elements that runs are asked for: all of them, or evenly spaced ones.</summary>
    public IReadOnlyList<string> Shown { get; }

    /// <summary>Where each of those stands among all.</summary>
    public IReadOnlyList<int> Places { get; }

    /// <summary>How many values of the second of two indices are shown.</summary>
    public int ShownColumns { get; }

    public bool IsThinned => Shown.Count < Count;

    public bool IsGrid => Indices.Count == 2;

    public bool IsFew => Count <= MostGroups;

    /// <summary>Its one index, or else all of them as one.</summary>
    public FamilyIndex Line => field ??= Indices is [var only] ? only : Joined(Indices);

    /// <summary>The column of a run that holds its mean. That of its total has its own name.</summary>
    public string Mean => $"mean({Name})";

    /// <summary>Where an element stands, whose subscripts may be groups' names or numbers; null if there is none such.</summary>
    public int? PlaceOf(string element) =>
        element.Replace("][", ",", StringComparison.Ordinal).Split(['[', ',', ']'], StringSplitOptions.TrimEntries)
            is [_, .. var subscripts, _]
        && subscripts.Length == Indices.Count
            ? Indices.Zip(subscripts).Aggregate((int?)0, (so, next) => so * next.First.Count + next.First.PlaceOf(next.Second))
            : null;

    /// <summary>A name without its subscripts: x' for x[1]'.</summary>
    public static string StemOf(string name) =>
        name.IndexOf('[') is > 0 and var open && name.LastIndexOf(']') is var close && close > open
            ? name.Remove(open, close + 1 - open)
            : name;

    /// <summary>At most so many of the places below a count, evenly spaced from the first to the last.</summary>
    public static int[] Evenly(int count, int most) => count <= most || most < 2
        ? [.. Enumerable.Range(0, Math.Min(count, most))]
        : [.. Enumerable.Range(0, most).Select(step => (int)Math.Round(step * (count - 1.0) / (most - 1)))];

    /// <summary>Indices as one, whose values are called "young,2" and so on.</summary>
    public static FamilyIndex Joined(IEnumerable<FamilyIndex> indices) => indices.Aggregate((outer, inner) => new(
        $"{outer.Name}, {inner.Name}", 1, outer.Count * inner.Count,
        [.. Enumerable.Range(0, outer.Count * inner.Count)
            .Select(place => $"{outer.NameAt(place / inner.Count)},{inner.NameAt(place % inner.Count)}")]));
}

/// <param name="Name">What the model calls it.</param>
/// <param name="First">Its first value as a number.</param>
/// <param name="Count">How many values it takes.</param>
/// <param name="Names">The name of each, or none.</param>
internal sealed record FamilyIndex(string Name, int First, int Count, IReadOnlyList<string> Names)
{
    public bool IsNamed => Names.Count > 0;

    /// <summary>Each value in words.</summary>
    public IReadOnlyList<string> Labels => field ??= [.. Enumerable.Range(0, Count).Select(NameAt)];

    /// <summary>The room that its values take as cells or bars.</summary>
    public Interval Span => new(First - 0.5, First + Count - 0.5);

    public string NameAt(int place) => IsNamed ? Names[place] : (First + place).ToString(CultureInfo.InvariantCulture);

    public int? PlaceOf(string value) => Naming.Spelling.Find(Names, value.Trim('"'))
        ?? (int.TryParse(value, CultureInfo.InvariantCulture, out int number) && Span.Contains(number) ? number - First : null);

    public Axis ToAxis(Interval? range) => new(Symbols.Typeset(Name)) { Range = range ?? Span, IsIndex = true, Groups = Names };

    /// <summary>As the only index of a plot. A mere letter would add nothing to its groups' names.</summary>
    public Axis ToLoneAxis(Interval? range) =>
        ToAxis(range) with { Name = IsNamed && Name.Length == 1 ? "" : Symbols.Typeset(Name) };
}
