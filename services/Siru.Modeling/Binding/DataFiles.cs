using System.Globalization;
using Siru.Modeling.Syntax;

namespace Siru.Modeling.Binding;

/// <summary>Matches the files that a model names with its indices and tables, by name wherever both sides have names.</summary>
internal sealed class DataFiles(IReadOnlyList<DataFile> files, DateOnly? dayZero, DiagnosticBag diagnostics)
{
    public const string NotSent = "was not sent with the model. The client reads a file and sends its numbers: "
        + "the siru command does so for a file beside the model's.";

    public const string NeedsDate = "has dates, so the model must say which is t = 0. Add a line such as:";

    // For an index of plain numbers, the names that the first file gave its values. Other files follow that order.
    private readonly Dictionary<string, IReadOnlyList<string>> _orders = [];
    private readonly List<(FileNode File, double First, double Last)> _datedFiles = [];
    private bool _hasDates;

    /// <summary>A number for each turn of a loop, or null after an error.</summary>
    public double[]? Numbers(FileNode node, Loop loop, Expander expander) => Read(node, expander, sheet => loop.Indices switch
    {
        [] when Chosen(node, sheet) is { Rows.Count: 1, Columns.Count: 1 } one => [one[0, 0]],
        [] => throw Fault(node,
            $"has {sheet.Rows} and {sheet.Columns}, but this statement has no index, so it takes one number."),
        [var index] => Vector(node, sheet, index.Range),
        [var down, var across] when node.Column is null => Matrix(node, sheet, down.Range, across.Range),
        _ => throw Fault(node,
            "can give values for two indices, and a column of it for one. Give each part a statement: C[1, i, j]"),
    });

    /// <summary>A table's corners, then its values for each turn of a loop. Null after an error.</summary>
    public double[][]? Curves(FileNode node, Loop loop, Expander expander) => Read<double[][]>(node, expander, sheet =>
    {
        var corners = sheet.Rows.Names.Count > 0
            ? [.. sheet.Rows.Names.Select(name => Time(node, name))]
            : Column(node, sheet, 0);
        var rest = sheet.Rows.Names.Count > 0 ? sheet : sheet with { Columns = sheet.Columns.Only(1, sheet.Columns.Count - 1) };
        var values = Chosen(node, rest);
        var order = loop.Indices switch
        {
            [] when values.Columns.Count == 1 => [0],
            [] when values.Columns.Count == 0 => throw Fault(node, "has one column. A table needs times or dates, then values."),
            [] => throw Several(node, values),
            [var index] => Match(node, values.Columns, index.Range),
            _ => throw Fault(node, "can give tables for one index, with a column for each."),
        };
        if (sheet.Rows.Names is [var label, ..] && double.IsNaN(Sheet.Axis.Number(label)))
        {
            _datedFiles.Add((node, corners.Min(), corners.Max()));
        }

        double[][] curves = [corners, .. order.Select(column => Column(node, values, column))];

        // Publishers often put the newest row first.
        if (corners.Zip(corners.Skip(1)).All(pair => pair.First > pair.Second))
        {
            Array.ForEach(curves, Array.Reverse);
        }

        return curves;
    });

    /// <summary>The time of a date, or null if the model has none of its own.</summary>
    public int? DayOf(DateOnly date)
    {
        _hasDates = true;
        return date.DayNumber - dayZero?.DayNumber;
    }

    /// <summary>
    /// A table's dates have become days by the model's own date, which a preset cannot move, and should meet its span.
    /// </summary>
    public void CheckDates(IEnumerable<PresetStatement> presets, double start, double? end)
    {
        foreach (var (file, first, last) in _datedFiles)
        {
            if (last < Math.Min(start, end ?? start) || first > Math.Max(start, end ?? double.PositiveInfinity))
            {
                diagnostics.Warn(file.Place, FormattableString.Invariant(
                    $"The dates of \"{file.Name}\" are t = {first} to {last}, outside the model's time, so the table is level. ")
                    + "Check the model's date.");
            }
        }

        if (_hasDates && presets.FirstOrDefault(preset => preset.Date is { } own && own.Date != dayZero) is { } moved)
        {
            diagnostics.Error(moved.Date!.Place, "A table's dates are counted from the model's date, so a preset "
                + "cannot have another. Let it start at another time: time 30 to 100");
        }
    }

    private static ModelTextException Fault(FileNode node, string problem) => new(node.Place, $"\"{node.Name}\" {problem}");

    private static ModelTextException Several(FileNode node, Sheet sheet) =>
        Fault(node, sheet.Columns.Names is [var first, ..] names
        ? $"has the columns {Wording.Some(names)}. Choose one: from \"{node.Name}\" column \"{first}\""
        : $"has {sheet.Rows} and {sheet.Columns} of values, where one column is needed. "
            + $"Give them headings, and choose: column \"name\"");

    private static Sheet Chosen(FileNode node, Sheet sheet)
    {
        if (node.Column is not { } heading)
        {
            return sheet;
        }

        var names = sheet.Columns.Names;
        var exact = names.Index().Where(name => name.Item == heading).ToList();
        return (exact.Count > 0 ? exact : [.. names.Index().Where(name => Names.Loose(name.Item) == Names.Loose(heading))]) switch
        {
            [var (column, _)] => sheet with { Columns = sheet.Columns.Only(column, 1) },
            [] => throw Fault(node, $"has no column of values headed '{heading}'.{Suggestions.Offer(heading, names)}"),
            _ => throw Fault(node, $"has more than one column headed '{heading}'."),
        };
    }

    private static double[] Column(FileNode node, Sheet sheet, int column) =>
        [.. Enumerable.Range(0, sheet.Rows.Count).Select(row => Number(node, sheet, row, column))];

    private static double Number(FileNode node, Sheet sheet, int row, int column)
    {
        return double.IsFinite(sheet[row, column])
            ? sheet[row, column]
            : throw Fault(node, $"has no number in {Shown(sheet.Rows, row)}, {Shown(sheet.Columns, column)}.");

        static string Shown(Sheet.Axis axis, int place) =>
            $"{axis.Noun} {(axis.Names.Count > 0 ? axis.Names[place] : place + 1)}";
    }

    /// <summary>Where each wanted name is among those of a file, or -1. A name that is written exactly comes first.</summary>
    private static int[] Places(IReadOnlyList<string> wanted, IReadOnlyList<string> names)
    {
        var (exact, loose) = (new Dictionary<string, int>(), new Dictionary<string, int>());
        foreach (var (place, name) in names.Index())
        {
            exact.TryAdd(name, place);
            loose.TryAdd(Names.Loose(name), place);

            // An index's name cannot be an interval such as [0,5), and is written 0-5.
            if (name is ['[' or '(', .. var ends, ']' or ')'])
            {
                loose.TryAdd(Names.Loose(ends.Replace(',', '-')), place);
            }
        }

        var taken = new HashSet<int>();
        return [.. wanted
            .Select(name => exact.TryGetValue(name, out var place) || loose.TryGetValue(Names.Loose(name), out place)
                ? place
                : exact.GetValueOrDefault(AsRWritesIt(name), -1))
            .Select(place => taken.Add(place) ? place : -1)];

        // R turns the heading 0-4 into X0.4.
        static string AsRWritesIt(string name) => (name is [var first, ..] && char.IsLetter(first) ? "" : "X")
            + string.Concat(name.Select(letter => char.IsLetterOrDigit(letter) || letter == '_' ? letter : '.'));
    }

    private T? Read<T>(FileNode node, Expander expander, Func<Sheet, T> read)
        where T : class
    {
        var file = files.FirstOrDefault(file => file.Name == node.Name);
        expander.Step(file?.Values.Count ?? 0);
        try
        {
            return file switch
            {
                null => throw Fault(node, NotSent),
                { Values.Count: 0 } or { ColumnCount: < 1 } => throw Fault(node, "has no numbers."),
                _ when file.Values.Count % file.ColumnCount != 0
                    || (file.ColumnNames.Count > 0 && file.ColumnNames.Count != file.ColumnCount)
                    || (file.RowNames.Count > 0 && file.RowNames.Count != file.Values.Count / file.ColumnCount) =>
                    throw Fault(node, "has rows of different lengths, or names that do not fit its rows and columns."),
                _ => read(Sheet.Of(file)),
            };
        }
        catch (ModelTextException fault)
        {
            diagnostics.Error(fault.Place, fault.Message);
            return null;
        }
    }

    private double[] Vector(FileNode node, Sheet whole, IndexRange index)
    {
        var sheet = whole.Columns.Count > 1 && whole.Unnumbered.NumbersItsRows(index) && whole.WithRowNames() is var numbered
            && (node.Column is null || Places([node.Column], numbered.Columns.Names)[0] >= 0) && index.Count > 1
                ? numbered
                : whole;
        if (sheet != whole && node.Column is not null
            && !Match(node, sheet.Rows, index).SequenceEqual(Enumerable.Range(0, index.Count)))
        {
            diagnostics.Warn(node.Place, $"The first column of \"{node.Name}\" is read as the values of {index.Name}, so its "
                + "rows are not taken in their own order. Sort them to say so, or else put another column first.");
        }

        sheet = Chosen(node, sheet);
        if (sheet.Columns.Count > 1)
        {
            var row = sheet.Transposed;
            sheet = row.Columns.Count == 2 && row.NumbersItsRows(index) ? row.WithRowNames() : row;
            sheet = sheet.Columns.Count == 1 ? sheet : throw Several(node, row.Transposed);
        }

        return Array.ConvertAll(Match(node, sheet.Rows, index), row => Number(node, sheet, row, 0));
    }

    private double[] Matrix(FileNode node, Sheet sheet, IndexRange down, IndexRange across)
    {
        var (extraRows, extraColumns) = (sheet.Rows.Count - down.Count, sheet.Columns.Count - across.Count);
        if (extraRows == 1 && extraColumns is 0 or 1 && sheet.Transposed.NumbersItsRows(across, extraColumns))
        {
            sheet = sheet.Transposed.WithRowNames().Transposed;
        }

        if (extraColumns == 1 && sheet.NumbersItsRows(down))
        {
            sheet = sheet.WithRowNames();
        }

        if (down.Count != across.Count && (sheet.Rows.Count, sheet.Columns.Count) == (across.Count, down.Count))
        {
            throw Fault(node, $"has {sheet.Rows} and {sheet.Columns}, which fits the other way round. "
                + $"Swap the indices: [{across.Name}, {down.Name}]");
        }

        var (rows, columns) = (Match(node, sheet.Rows, down), Match(node, sheet.Columns, across));
        if (down.Count == across.Count && down.Names.SequenceEqual(across.Names))
        {
            rows = Following(node, sheet.Rows, sheet.Columns, columns) ?? rows;
            columns = Following(node, sheet.Columns, sheet.Rows, rows) ?? columns;
        }

        if (Counts(sheet) || Counts(sheet.Transposed))
        {
            diagnostics.Warn(node.Place,
                $"The first {(Counts(sheet) ? "column" : "row")} of \"{node.Name}\" counts 1, 2, 3, ... and "
                + "is read as values. If it is, give the rows and columns names. If it only numbers them, values are missing.");
        }

        return [.. rows.SelectMany(row => columns.Select(column => Number(node, sheet, row, column)))];

        static bool Counts(Sheet sheet) => sheet.Rows is { Count: > 2, Names.Count: 0 }
            && Enumerable.Range(0, sheet.Rows.Count).All(row => sheet[row, 0] == row + 1);
    }

    /// <summary>The order of a square matrix's named side, for a side with no names. Null if that changes nothing.</summary>
    private int[]? Following(FileNode node, Sheet.Axis axis, Sheet.Axis other, int[] order)
    {
        if ((axis.Names.Count > 0 && !axis.IsCounted) || other.Names.All(name => double.IsFinite(Sheet.Axis.Position(name)))
            || order.SequenceEqual(order.Order()))
        {
            return null;
        }

        diagnostics.Warn(node.Place, $"The {axis.Noun}s of \"{node.Name}\" have no names, so they are read in the order of its "
            + $"{other.Noun}s: {Wording.Some(other.Names)}. Name them to say so, or to give another order.");
        return order;
    }

    /// <summary>The row or the column for each value of an index.</summary>
    private int[] Match(FileNode node, Sheet.Axis axis, IndexRange index)
    {
        var places = axis.Names.Count > 0 && index.Names.Count > 0 ? Places(index.Names, axis.Names) : null;
        var numbered = axis.Names.Count > 0 && places?.Contains(-1) != false
            ? Sheet.Axis.Order(axis.Names.Select(Sheet.Axis.Position), index)
            : null;
        if (numbered is null && places is not null && Array.IndexOf(places, -1) is >= 0 and var lacking)
        {
            throw Fault(node, $"has no {axis.Noun} named '{index.Names[lacking]}', which the index {index.Name} has. "
                + $"Its {axis.Noun}s are {Wording.Some(axis.Names)}.");
        }

        if (axis.Count != index.Count)
        {
            var spare = places is null || numbered is not null
                ? null
                : axis.Names.Where((_, place) => !places.Contains(place)).First();
            throw Fault(node, $"has {axis} of values, but the index {index.Name} has {index.Count}."
                + (spare is null ? "" : $" '{spare}' is left over."));
        }

        if ((numbered ?? places) is { } order)
        {
            return order;
        }

        var key = string.Join('\n', axis.Names.Select(Names.Loose).Order(StringComparer.Ordinal));
        return axis.Names.Count > 0 && !_orders.TryAdd(key, axis.Names)
            && Places(_orders[key], axis.Names) is var same && !same.Contains(-1)
            ? same
            : [.. Enumerable.Range(0, axis.Count)];
    }

    private double Time(FileNode node, string name)
    {
        if (!DateOnly.TryParseExact(name, "yyyy-MM-dd", CultureInfo.InvariantCulture, DateTimeStyles.None, out var date))
        {
            return double.IsFinite(Sheet.Axis.Number(name))
                ? Sheet.Axis.Number(name)
                : throw Fault(node,
                    $"has a row named '{name}'. A table's first column holds numbers, or dates such as 2020-02-23.");
        }

        return DayOf(date) ?? throw Fault(node, $"{NeedsDate} date {name}");
    }
}
