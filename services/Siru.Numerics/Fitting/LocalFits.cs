using Siru.Numerics.Optimization;

namespace Siru.Numerics.Fitting;

/// <summary>Descents from several points to the nearest least loss. A dispersion stays as it is in the best fit.</summary>
internal sealed class LocalFits(Trials trials, Bounds[] scales, IReadOnlyList<double[]> starts)
{
    private const int MaxSteps = 80;
    private const int MaxSlopesAtOnce = 1 << 22;

    private readonly double[] _dispersion = trials.Best![scales.Length..];

    /// <summary>For each start, an unknown that keeps its value. Such descents only probe a fit, and are no trials.</summary>
    public IReadOnlyList<int>? Held { get; init; }

    /// <summary>Whether to go to the end of a long and narrow valley, with better slopes and more steps.</summary>
    public bool IsThorough { get; init; }

    /// <summary>The best point of each descent so far.</summary>
    public Optimum[] Ends { get; } = [.. starts.Select(start => new Optimum(start, double.PositiveInfinity))];

    /// <summary>Takes a step of the descents each time that it is pulled.</summary>
    public IEnumerable<int> Run()
    {
        var atOnce = Math.Max(1, MaxSlopesAtOnce / (trials.ResidualCount * (scales.Length + 2)));
        foreach (var batch in Enumerable.Range(0, starts.Count).Chunk(atOnce))
        {
            var search = new LeastDeviations(
                (points, residuals) => Evaluate([.. points.Select(each => (batch[each.Descent], each.Point))], residuals),
                trials.ResidualCount,
                batch.Select(ToUnit),
                tolerance: 1e-8,
                squared: trials.Problem.Loss != Loss.Mad)
            {
                IsCentral = IsThorough,
            };
            for (var step = 0; step < (IsThorough ? 5 : 1) * MaxSteps && !search.IsFinished; step++)
            {
                yield return step;
                search.Advance();
                StopFollowers(search.Descents);
            }
        }
    }

    // A descent that has come upon a better one would only retrace it.
    private void StopFollowers(IReadOnlyList<Descent> descents)
    {
        foreach (var descent in descents.Where(descent => Held is null && !descent.IsFinished))
        {
            if (descents.Any(other => other.Cost < descent.Cost && AreClose(other.Point, descent.Point)))
            {
                descent.Stop();
            }
        }

        bool AreClose(double[] a, double[] b) =>
            scales.Index().All(each => Math.Abs(a[each.Index] - b[each.Index]) * Extent(each.Item) < 1e-3);

        static double Extent(Bounds scale) => scale.Level(scale.High) - scale.Level(scale.Low);
    }

    private void Evaluate((int Start, double[] Unit)[] asked, Span<double> residuals)
    {
        var points = Array.ConvertAll(asked, each => ToValues(each.Start, each.Unit));
        var (values, losses) = (points.SelectMany(point => point).ToArray(), new double[asked.Length]);
        if (Held is null)
        {
            trials.Run(values, losses, residuals);
        }
        else
        {
            trials.Score(values, losses, residuals);
        }

        foreach (var (i, (start, _)) in asked.Index())
        {
            Ends[start] = losses[i] < Ends[start].Loss ? new Optimum(points[i], losses[i]) : Ends[start];
        }
    }

    private double[] ToUnit(int start) =>
        [.. scales.Select((scale, i) => scale.FractionOf(starts[start][i])).Where((_, i) => i != Held?[start])];

    private double[] ToValues(int start, double[] unit)
    {
        var held = Held?[start] ?? scales.Length;
        var values = scales.Select((scale, i) => i == held ? starts[start][i] : scale.At(unit[i < held ? i : i - 1]));
        return [.. values, .. _dispersion];
    }
}
