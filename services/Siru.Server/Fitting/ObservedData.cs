using Siru.Modeling;
using Siru.Modeling.Expressions;
using Siru.Naming;
using Siru.Server.Requests;
using Siru.V1;
using static Siru.Server.Requests.BadRequestException;

namespace Siru.Server.Fitting;

/// <summary>The data side of a fit's observations.</summary>
internal static class ObservedData
{
    private const int MaxExpressionLength = 1000;

    /// <summary>For each observation a value at each time, with NaN where it is missing.</summary>
    public static IEnumerable<double[]> Of(FitRequest request)
    {
        foreach (var column in request.Columns)
        {
            ThrowIf(
                column.Name.Length is 0 or > 100 || char.IsDigit(column.Name[0])
                    || !column.Name.All(c => char.IsAsciiLetterOrDigit(c) || c == '_'),
                "columns",
                "A column's name is made of letters, digits and underscores, and starts with no digit.");
            ThrowIf(column.Values.Count != request.Times.Count, "columns", $"'{column.Name}' needs one value for each time.");
        }

        foreach (var observation in request.Observations)
        {
            var isComputed = observation.DataExpression.Length > 0;
            ThrowIf(
                observation.Values.Count != (isComputed ? 0 : request.Times.Count),
                "observations",
                $"'{observation.Expression}' needs either one value for each time, or a data expression.");
            var values = isComputed ? Compute(observation, request) : [.. observation.Values];
            ThrowIf(values.Any(double.IsInfinity), "observations",
                $"The data for '{observation.Expression}' have an infinite value.");
            ThrowIf(values.All(double.IsNaN), "observations", $"The data for '{observation.Expression}' have no value at all.");
            yield return values;
        }
    }

    // The expression is read as a quantity of a model whose parameters are the columns, so both sides speak one language.
    private static double[] Compute(Observation observation, FitRequest request)
    {
        ThrowIf(observation.DataExpression.Length > MaxExpressionLength, "observations",
            $"A data expression has at most {MaxExpressionLength} characters.");
        var text = string.Concat(request.Columns.Select(column => $"param {column.Name} = 0\n"))
            + "unused_state' = 0\nunused_state(0) = 0";
        var read = ModelReader.Read(text, extraQuantities: [("data side", observation.DataExpression)]);
        if (read.Model is null)
        {
            var fault = read.Diagnostics.First(diagnostic => diagnostic.Severity == Severity.Error);
            throw new BadRequestException(
                fault.Line > 0 ? "columns" : "observations", $"In the data for '{observation.Expression}': {fault.Message}");
        }

        Expr[] root = [read.Model.Quantities[^1].Value];
        var columns = read.Model.Parameters.Select(
            p => request.Columns.First(column => Spelling.Canonical(column.Name) == p.Name).Values).ToList();
        var used = Expr.PostOrder(root).Where(node => node.Op == Op.Parameter).Select(node => columns[node.Index]).ToList();
        return [.. request.Times.Select((time, row) =>
        {
            if (used.Exists(column => double.IsNaN(column[row])))
            {
                return double.NaN;
            }

            var value = Evaluator.Evaluate(root, leaf => leaf.Op == Op.Parameter ? columns[leaf.Index][row] : time)[0];
            return double.IsFinite(value) ? value : throw new BadRequestException(
                "observations", FormattableString.Invariant(
                    $"The data for '{observation.Expression}' come to {value} at t = {time}."));
        })];
    }
}
