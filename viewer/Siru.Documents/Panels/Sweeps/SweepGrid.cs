using Siru.Client;
using Siru.Figures.Description;
using Siru.Figures.Painting;
using Siru.V1;
using Interval = Siru.Figures.Description.Interval;

namespace Siru.Documents.Panels.Sweeps;

/// <summary>One result of every member of a sweep over a line or a grid. The last axis changes fastest.</summary>
internal sealed class SweepGrid
{
    private SweepGrid(SweepRequest request, GridAxis[] axes)
    {
        (Request, Axes) = (request, axes);
        Values = new double[axes.Aggregate(1, (count, axis) => count * axis.Count)];
        Places = [.. axes.Select(axis => Enumerable.Range(0, axis.Count).Select(ValueAlong(axis)).ToArray())];
    }

    /// <summary>The sweep whose axes span what is covered, whatever the fineness.</summary>
    public SweepRequest Request { get; }

    public GridAxis[] Axes { get; }

    /// <summary>The values along each axis.</summary>
    public double[][] Places { get; }

    public double[] Values { get; }

    /// <summary>Says how many members failed and why the first did, and what others warn of.</summary>
    public List<string> Warnings { get; } = [];

    /// <param name="client">The server.</param>
    /// <param name="request">The sweep. Its counts are ignored.</param>
    /// <param name="count">The members along each axis: on a line with its ends, and on a grid in the middles of cells.</param>
    /// <param name="column">Where the result stands in a row.</param>
    /// <param name="cancellation">Stops it.</param>
    public static async Task<SweepGrid> FetchAsync(
        SiruClient client, SweepRequest request, int count, Index column, CancellationToken cancellation)
    {
        var sent = request.Clone();
        foreach (var axis in sent.Grid.Axes)
        {
            var scale = new Scale(new(axis.Low, axis.High), axis.Logarithmic, 0, count);
            (axis.Low, axis.High) =
                sent.Grid.Axes.Count == 1 ? (axis.Low, axis.High) : (scale.Value(0.5), scale.Value(count - 0.5));
            axis.Count = count;
        }

        var (grid, width) = (new SweepGrid(request, [.. sent.Grid.Axes]), 1);
        MemberFailure? failure = null;
        await foreach (var message in client.SweepAsync(sent, cancellation))
        {
            width = message.Header?.Columns.Count ?? width;
            if (message.Chunk is { } chunk)
            {
                for (int row = 0; row < chunk.Values.Count / width; row++)
                {
                    grid.Values[chunk.FirstMember + row] = chunk.Values[row * width + column.GetOffset(width)];
                }

                // A peak on the way to a blow-up is no result.
                foreach (var failed in chunk.Failures)
                {
                    grid.Values[failed.Member] = double.NaN;
                    failure ??= failed;
                }

                grid.Warnings.AddRange(chunk.Warnings.Select(each => each.Warning.Message));
            }

            if (message.Summary is { FailureCount: > 0 } summary)
            {
                grid.Warnings.Insert(
                    0,
                    $"{summary.FailureCount:N0} of {summary.MemberCount:N0} runs failed, and are left blank. {failure?.Message}");
            }
        }

        return grid;
    }

    public Interval Span(int axis) => new(Request.Grid.Axes[axis].Low, Request.Grid.Axes[axis].High);

    /// <summary>The result at a place: between its neighbours on a line, and that of its cell on a grid.</summary>
    public double At(double x, double y) => !Span(0).Contains(x) ? double.NaN
        : Axes.Length == 1 ? Samples.At(Values, Samples.IndexOf(Places[0], x))
        : Span(1).Contains(y) ? Values[Nearest(0, x) * Axes[1].Count + Nearest(1, y)]
        : double.NaN;

    public Raster Paint(ColourScale colours)
    {
        var (width, height) = (Axes[0].Count, Axes[1].Count);
        Rgba[] pixels = [.. Values.Select((_, at) => colours.Of(Values[at % width * height + height - 1 - at / width]))];
        return new(new(width, height, pixels), Span(0), Span(1), colours);
    }

    private static Func<int, double> ValueAlong(GridAxis axis) =>
        index => new Scale(new(axis.Low, axis.High), axis.Logarithmic, 0, axis.Count - 1).Value(index);

    private int Nearest(int axis, double value) => (int)Math.Round(Samples.IndexOf(Places[axis], value));
}
