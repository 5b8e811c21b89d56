namespace Siru.Numerics.Analysis;

internal static class SimulationRows
{
    /// <summary>A run's rows, each with t first, until it ends or has taken more than the given number of steps.</summary>
    public static IEnumerable<ArraySegment<double>> Rows(this Simulation run, long maxSteps, CancellationToken cancellation)
    {
        var width = run.Columns.Count;
        var buffer = new double[64 * width];
        while (!run.IsFinished && run.Summary.Steps <= maxSteps)
        {
            cancellation.ThrowIfCancellationRequested();
            var rows = run.Read(buffer);
            run.TakeEvents();
            for (var row = 0; row < rows; row++)
            {
                yield return new ArraySegment<double>(buffer, row * width, width);
            }
        }
    }
}
