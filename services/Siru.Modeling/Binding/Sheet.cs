using System.Globalization;

namespace Siru.Modeling.Binding;

/// <summary>A view of a <see cref="DataFile"/>: some of its rows and columns, perhaps transposed.</summary>
internal sealed record Sheet(Sheet.Axis Rows, Sheet.Axis Columns, IReadOnlyList<double> Values)
{
    public Sheet Transposed => new(Columns, Rows, Values);

    public double this[int row, int column] => Values[Rows.Offsets[row] + Columns.Offsets[column]];

    public static Sheet Of(DataFile file) => new(
        new Axis("row", [.. Enumerable.Sequence(0, file.Values.Count - 1, file.ColumnCount)], file.RowNames),
        new Axis("column", [.. Enumerable.Range(0, file.ColumnCount)], file.ColumnNames),
        file.Values);

    /// <summary>The sheet without names that only count its rows, as R and pandas write them.</summary>
    public Sheet Unnumbered => Rows.IsCounted ? this with { Rows = Rows with { Names = [] } } : this;

    /// <summary>
    /// Whether the first column, below some rows, numbers the rest: with an index's values or names, or from 0 or 1.
    /// </summary>
    public bool NumbersItsRows(IndexRange index, int skipped = 0)
    {
        var keys = Enumerable.Range(skipped, index.Count).Select(row => this[row, 0]);
        return Rows.Names.Count == 0 && Rows.Count - skipped == index.Count
            && (Axis.Order(keys, index) is not null || keys.Order().SequenceEqual(index.Names.Select(Axis.Number).Order()));
    }

    /// <summary>The sheet with its first column as the names of the rows.</summary>
    public Sheet WithRowNames() => new(
        Rows with { Names = [.. Rows.Offsets.Select((_, row) => this[row, 0].ToString(CultureInfo.InvariantCulture))] },
        Columns.Only(1, Columns.Count - 1),
        Values);

    /// <summary>The rows or the columns: where each starts among the values, and their names if they have any.</summary>
    internal sealed record Axis(string Noun, int[] Offsets, IReadOnlyList<string> Names)
    {
        public int Count => Offsets.Length;

        /// <summary>Whether its names are just 1, 2, 3, ... or 0, 1, 2, ...</summary>
        public bool IsCounted => Names is [var first, ..] && Position(first) is (0 or 1) and var start
            && Names.Index().All(name => Position(name.Item) == start + name.Index);

        public static double Number(string name) =>
            double.TryParse(name, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : double.NaN;

        /// <summary>The number in a name, which may be one of R's for a column with none, such as V1 or X1.</summary>
        public static double Position(string name) => Number(name is ['V' or 'X', >= '0' and <= '9', ..] ? name[1..] : name);

        /// <summary>Where each value of an index is among numbers that count its values in any order, or else null.</summary>
        public static int[]? Order(IEnumerable<double> numbers, IndexRange index)
        {
            var sorted = numbers.Index().OrderBy(number => number.Item).ToArray();
            var first = sorted[0].Item;
            return (first == index.First || first is 0 or 1) && sorted.Index().All(next => next.Item.Item == first + next.Index)
                ? Array.ConvertAll(sorted, number => number.Index)
                : null;
        }

        public Axis Only(int first, int count) => new(Noun, Offsets[first..(first + count)], [.. Names.Skip(first).Take(count)]);

        public override string ToString() => Wording.Count(Count, Noun);
    }
}
