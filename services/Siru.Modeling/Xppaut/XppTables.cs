using Siru.Modeling.Binding;
using Siru.Modeling.Expressions;
using Siru.Modeling.Syntax;

namespace Siru.Modeling.Xppaut;

/// <summary>The evenly spaced corners of a table.</summary>
internal sealed record XppGrid(int Count, double Low, double High)
{
    public double Spacing => (High - Low) / (Count - 1);

    public double this[int k] => k == Count - 1 ? High : Low + (k * Spacing);

    /// <summary>Null unless there are at least two corners, which rise.</summary>
    public static XppGrid? Of(double count, double low, double high) =>
        count is >= 2 and <= int.MaxValue && low < high && double.IsFinite(high - low)
            ? new XppGrid((int)count, low, high)
            : null;
}

/// <summary>
/// Translates tables. XPPAUT's carry on along their first and last pieces where ours are level, so each becomes a function that
/// adds those slopes.
/// </summary>
internal sealed class XppTables(XppContext context, IReadOnlyList<DataFile> files)
{
    private const int MostFromAFile = 20_000;

    public void Translate(XppEntry entry)
    {
        try
        {
            var name = context.Names.Use(entry.Name);
            var u = new NameNode(name.Place, context.Names.Argument(entry.Arguments[0]));
            var body = entry.Grid is { } grid ? FromFormula(entry, grid, u) : FromFile(entry, u);
            context.Add(entry.Order, new FunctionStatement(name, [u], body));
        }
        catch (ModelTextException fault)
        {
            context.Diagnostics.Error(fault.Place, fault.Message);
            context.Add(entry.Order, new FaultyStatement(fault.Place, [context.Names.Use(entry.Name)]));
        }
    }

    private static NumberNode Number(Node near, double value) => new(near.Place, value);

    private static CallNode Call(string function, params Node[] arguments) =>
        new(arguments[0].Place, new NameNode(arguments[0].Place, function), arguments);

    private static Node Minus(Node node, double value) =>
        value == 0 ? node : ChainNode.Of(node, value < 0 ? Operator.Add : Operator.Subtract, Number(node, Math.Abs(value)));

    private static Node Slope(Node from, Node to, XppGrid grid) =>
        ChainNode.Of(ChainNode.Of(to, Operator.Subtract, from), Operator.Divide, Number(from, grid.Spacing));

    private Node FromFormula(XppEntry entry, XppGrid grid, NameNode u)
    {
        var formula = context.Formulas[entry];
        var names = formula.Descendants().OfType<NameNode>().Select(name => name.Text)
            .Concat(context.IndirectNames(entry.Name, formula, _ => true));
        if (names.FirstOrDefault(text => context.Names.Find(new NameNode(u.Place, text))?.Kind == XppKind.Equation) is { } state)
        {
            throw entry.Name.Fault($"A table's formula follows only parameters and t, but this one uses '{state}'.");
        }

        var f = context.Names.Fresh(entry.Name.Value + "_formula", u.Place);
        context.Add(entry.Order, new FunctionStatement(f, [u], formula));
        if (grid.Count <= TableBinder.MostCornersWithParameters)
        {
            return Tabulated(entry, grid, k => Call(f.Text, Number(u, grid[k])), u, Interpolation.Linear);
        }

        // With more corners than a table of parameters may have, the two that are needed are worked out when they are.
        var corner = context.Names.Fresh(entry.Name.Value + "_corner", u.Place);
        var place = Call("floor", ChainNode.Of(Minus(u, grid.Low), Operator.Divide, Number(u, grid.Spacing)));
        var piece = Call("min", Call("max", place, Number(u, 0)), Number(u, grid.Count - 2));
        context.Add(entry.Order, new FunctionStatement(
            corner, [u], Minus(ChainNode.Of(Number(u, grid.Spacing), Operator.Multiply, piece), -grid.Low)));
        var left = Call(corner.Text, u);
        var slope = Slope(Call(f.Text, left), Call(f.Text, Minus(left, -grid.Spacing)), grid);
        return ChainNode.Of(
            Call(f.Text, left), Operator.Add, ChainNode.Of(slope, Operator.Multiply, ChainNode.Of(u, Operator.Subtract, left)));
    }

    /// <summary>A number on each line: the count, the two ends, then the values. A letter may precede the count.</summary>
    private Node FromFile(XppEntry entry, NameNode u)
    {
        var file = files.FirstOrDefault(one => one.Name == entry.Body.Value)
            ?? throw entry.Body.Fault($"\"{entry.Body}\" {DataFiles.NotSent}");
        var (style, numbers) = file.ColumnNames is [[('i' or 's') and var letter, .. var digits]]
            && int.TryParse(digits, out var count)
            ? (letter == 'i' ? Interpolation.Steps : Interpolation.Smooth, [count, .. file.Values])
            : (Interpolation.Linear, file.Values);
        var grid = file.ColumnCount == 1 && numbers.Count >= 3 ? XppGrid.Of(numbers[0], numbers[1], numbers[2]) : null;
        if (grid is null || grid.Count > Math.Min(numbers.Count - 3, MostFromAFile)
            || !numbers.Take(3 + grid.Count).All(double.IsFinite))
        {
            throw entry.Body.Fault(
                $"A table's file has one number on each line: how many values there are (2 to {MostFromAFile}), "
                + "the lowest argument, the highest, and then the values.");
        }

        if (style == Interpolation.Smooth)
        {
            context.Diagnostics.Warn(
                entry.Body.Place, "Between its corners, Siru's smooth table differs a little from XPPAUT's cubic.");
        }

        context.Charge(entry.Body, grid.Count);
        return Tabulated(entry, grid, k => Number(u, numbers[3 + k]), u, style);
    }

    private Node Tabulated(XppEntry entry, XppGrid grid, Func<int, Node> valueAt, NameNode u, Interpolation style)
    {
        var name = context.Names.Fresh(entry.Name.Value + "_table", u.Place);
        Corner[] corners = [.. Enumerable.Range(0, grid.Count).Select(k => new Corner(Number(u, grid[k]), valueAt(k)))];
        context.Add(entry.Order, new QuantityStatement(name, new TableNode(u.Place, name.Text, corners, null, style), "", true));
        return ChainNode.Of(
            new ValueAtNode(u.Place, name, u), [Beyond(0, "min", grid.Low), Beyond(grid.Count - 2, "max", grid.High)]);

        Link Beyond(int piece, string side, double end) => new(Operator.Add, ChainNode.Of(
            Slope(valueAt(piece), valueAt(piece + 1), grid), Operator.Multiply, Call(side, Minus(u, end), Number(u, 0))));
    }
}
