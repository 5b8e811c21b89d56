using Siru.CaseData;
using Siru.Client;
using Siru.Documents.Data;
using Siru.V1;

namespace Siru.Documents.Fitting;

/// <summary>Columns and expressions of columns, and their values in a scene's data.</summary>
/// <param name="Data">The data.</param>
/// <param name="Expressions">One on each line.</param>
internal sealed record ColumnFormulas(SceneData Data, string Expressions)
{
    /// <summary>Reads from a file the columns that a reading's expressions use, and no others.</summary>
    public static (SceneData, IReadOnlyList<DataNote>) Read(CaseFile file, Reading reading, CancellationToken cancellation)
    {
        var names = new ColumnExpressions(file.Columns);
        var plain = Split(reading.Expressions).Where(file.Columns.Contains).ToList();
        Split(reading.Expressions).Except(plain).ToList().ForEach(expression => names.Rewrite(expression));
        if (plain.Count + names.Used.Count == 0)
        {
            return reading.Expressions.Length == 0 && file.Columns.Count > 0 ? (new(), []) : throw new CaseDataException(
                file.Columns.Count == 0
                    ? "The table has no column of numbers."
                    : "The data must name one of the table's columns.");
        }

        var table = file.ReadMeasurements([.. plain.Union(names.Used)], reading.Options, cancellation);
        return (SceneData.Of(table), table.Notes);
    }

    /// <summary>For each expression a value in each row, with NaN where one is missing.</summary>
    public async Task<List<double[]>> EvaluateAsync(SiruClient client, CancellationToken cancellation)
    {
        List<double[]> values = [];
        foreach (string expression in Split(Expressions))
        {
            values.Add(Data.Columns.ContainsKey(expression)
                ? Data.Values(expression)
                : await ComputeAsync(client, expression, cancellation));
        }

        return values;
    }

    private static string[] Split(string expressions) => expressions.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    // The viewer evaluates nothing itself. A fit reports its data as computed, and one trial of a constant costs nothing.
    private async Task<double[]> ComputeAsync(SiruClient client, string expression, CancellationToken cancellation)
    {
        var names = new ColumnExpressions([.. Data.Columns.Keys]);
        var request = new FitRequest
        {
            Model = new() { Text = "data' = 0\ndata(0) = 0" },
            Times = { Data.RowTimes().Select((time, row) => Data.Times.IsEmpty ? row : Data.Times[row] - Data.Times[0]) },
            Free = { new FreeValue { Name = "data", Range = new() { High = 1 } } },
            Method = FitMethod.MonteCarlo,
            Trials = 1,
        };
        try
        {
            request.Observations.Add(new Observation { Expression = "data", DataExpression = names.Rewrite(expression) });
        }
        catch (CaseDataException unknown)
        {
            throw new InvalidRequestException(unknown.Message, []);
        }

        request.Columns.AddRange(names.Used.Select((name, index) =>
            new DataColumn { Name = ColumnExpressions.NameOf(index), Values = { Data.Values(name) } }));
        var result = await client.FitAsync(request, cancellation).LastAsync(cancellation);
        return [.. result.Best?.Curves[0].Observed
            ?? throw new InvalidRequestException($"The values of {expression} are too large.", [])];
    }
}
