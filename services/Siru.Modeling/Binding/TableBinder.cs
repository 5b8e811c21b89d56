using Siru.Modeling.Expressions;
using Siru.Modeling.Syntax;

namespace Siru.Modeling.Binding;

/// <summary>Checks a table's corners, and binds its value at t.</summary>
internal sealed class TableBinder(ExpressionBinder expressions, DataFiles files, DiagnosticBag diagnostics)
{
    public const int MostCornersWithParameters = 100;

    private readonly Dictionary<TableNode, double[][]?> _files = new(ReferenceEqualityComparer.Instance);
    private bool _lacksDate;

    /// <summary>Whether a table's values may be parameters. It is then a sum of one table for each of them.</summary>
    public static bool TakesParameters(TableNode table) =>
        table.Interpolation != Interpolation.Smooth && table.Corners.Count <= MostCornersWithParameters;

    public Expr Bind(TableNode table) => table.File is { } file ? FromFile(table, file) : Typed(table);

    private Expr FromFile(TableNode table, FileNode file)
    {
        var loop = expressions.Indices.Current;
        if (!_files.TryGetValue(table, out var curves))
        {
            _files[table] = curves = files.Curves(file, loop, expressions.Expander);
        }

        return curves is not null && Rises(curves[0], _ => file.Place, row => $"In \"{file.Name}\", row {row + 1} of the numbers")
            ? At(table, curves[0], curves[1 + loop.Turn!.Value])
            : expressions.Faulty;
    }

    private Expr Typed(TableNode table)
    {
        const Dependence NotPlain = Dependence.Inputs | Dependence.Varying;
        var (barred, rule) = TakesParameters(table)
            ? (Dependence.Varying, "A table's values may use parameters, but cannot change in time.")
            : (NotPlain, $"The values of a smooth table, or one of over {MostCornersWithParameters} corners, are plain numbers.");
        Expr[] x = [.. table.Corners.Select(corner => corner.X is DateNode date
            ? Day(date)
            : Finite(corner.X, NotPlain, "A table's corners are at plain numbers."))];
        Expr[] y = [.. table.Corners.Select(corner => Finite(corner.Y, barred, rule))];
        var corners = Array.ConvertAll(x, corner => corner.Value);
        if (x.Concat(y).Any(ExpressionBinder.IsFaulty) || !Rises(corners, k => table.Corners[k].X.Place, _ => "This corner"))
        {
            return expressions.Faulty;
        }

        var (graph, fixedValues) = (expressions.Graph, Array.ConvertAll(y, value => value.Op == Op.Constant ? value.Value : 0));
        return y.Where(value => value.Op != Op.Constant).Distinct().Aggregate(
            At(table, corners, fixedValues),
            (sum, weight) => graph.Add(
                sum, graph.Multiply(weight, At(table, corners, Array.ConvertAll(y, value => value == weight ? 1.0 : 0)))));
    }

    private Expr Day(DateNode corner)
    {
        if (files.DayOf(corner.Date) is { } day)
        {
            return expressions.Graph.Constant(day);
        }

        if (!_lacksDate)
        {
            var line = FormattableString.Invariant($"date {corner.Date:yyyy-MM-dd}");
            diagnostics.Error(corner.Place, $"This table {DataFiles.NeedsDate} {line}", line);
        }

        _lacksDate = true;
        return expressions.Faulty;
    }

    private Expr Finite(Node node, Dependence barred, string rule)
    {
        var value = expressions.Bind(node, barred, rule);
        if (value.Op != Op.Constant || double.IsFinite(value.Value))
        {
            return value;
        }

        diagnostics.Error(node.Place, "This is not a finite number.");
        return expressions.Faulty;
    }

    private bool Rises(double[] x, Func<int, Place> placeOf, Func<int, string> subject)
    {
        for (var k = 1; k < x.Length; k++)
        {
            if (x[k] <= x[k - 1])
            {
                diagnostics.Error(placeOf(k), x[k] == x[k - 1]
                    ? FormattableString.Invariant($"{subject(k)} repeats {x[k]}. For jumps, end the table with 'steps'.")
                    : FormattableString.Invariant($"{subject(k)} is at {x[k]}, after {x[k - 1]}. Put them in rising order."));
                return false;
            }
        }

        return true;
    }

    private Expr At(TableNode table, double[] x, double[] y)
    {
        expressions.Expander.Step(x.Length);
        return new Table(table.Name, x, y, table.Interpolation).At(expressions.Graph, expressions.Graph.Time);
    }
}
