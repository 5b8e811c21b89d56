using System.Diagnostics;
using Google.Protobuf;
using Siru.Numerics.Orbits;
using Siru.Server.Requests;
using Siru.V1;
using Fate = Siru.Numerics.Orbits.OrbitFate;

namespace Siru.Server.Orbits;

/// <summary>The orbits of one call. They are followed in batches, each of about one turn on the compute threads.</summary>
internal sealed class OrbitStream(OrbitSet orbits, double[] varied, OrbitHeader header)
{
    private const double TurnSeconds = 0.03;

    // The lanes of a small model.
    private const int BatchUnit = 32;
    private const int UsualBatchValues = 1 << 18;
    private const int MostBatchValues = 1 << 22;

    private readonly HashSet<string> _warningTopics = [];
    private int[] _counts = [];

    public OrbitHeader Header => header;

    /// <summary>The rows of the header's window in which points are counted; zero to send the points themselves.</summary>
    public int Rows { get; init; }

    /// <summary>Whether an orbit that escapes or fails keeps its points, which lie on no attractor.</summary>
    public bool KeepsLostOrbits { get; init; }

    public IEnumerable<OrbitChunk> Chunks(int first, ParallelOptions parallel)
    {
        var unit = BatchUnit * parallel.MaxDegreeOfParallelism;
        var largest = Math.Max(Math.Min(unit, MostBatchValues / orbits.Width), UsualBatchValues / orbits.Width / unit * unit);
        for (var size = unit; first < orbits.Count;)
        {
            var began = Stopwatch.GetTimestamp();
            var batch = orbits.Follow(first, Math.Min(Math.Min(size, largest), orbits.Count - first), parallel);
            var growth = Math.Min(8, TurnSeconds / Stopwatch.GetElapsedTime(began).TotalSeconds);
            size = unit * Math.Max(1, (int)(batch.Length * growth / unit));
            for (var done = 0; done < batch.Length;)
            {
                var chunk = new OrbitChunk { FirstOrbit = first };
                for (var bytes = 0; done < batch.Length && bytes < Solving.Chunks.Bytes;)
                {
                    chunk.Orbits.Add(Describe(batch[done++], first++));
                    bytes += chunk.Orbits[^1].CalculateSize();
                }

                yield return chunk;
            }
        }
    }

    private V1.Orbit Describe(Numerics.Orbits.Orbit orbit, int index)
    {
        var message = new V1.Orbit
        {
            Varied = { new ArraySegment<double>(varied, index * header.Varied.Count, header.Varied.Count) },
            Fate = orbit.Fate switch
            {
                Fate.Complete => V1.OrbitFate.Complete,
                Fate.Sparse => V1.OrbitFate.Sparse,
                Fate.AtRest => V1.OrbitFate.AtRest,
                Fate.Escaped => V1.OrbitFate.Escaped,
                _ => V1.OrbitFate.Failed,
            },
            Message = orbit.Outcome.Message,
            Warnings = { orbit.Outcome.Warnings.Where(raised => _warningTopics.Add(raised.Topic)).Select(w => w.ToMessage()) },
        };
        var points = KeepsLostOrbits || orbit.Fate < Fate.Escaped ? orbit.Points : [];
        if (Rows > 0)
        {
            Count(points, message);
        }
        else
        {
            UnsafeCollectionOperations.SetCount(message.Points, points.Length);
            points.CopyTo(UnsafeCollectionOperations.AsSpan(message.Points));
        }

        return message;
    }

    private void Count(double[] points, V1.Orbit column)
    {
        _counts = _counts.Length == Rows ? _counts : new int[Rows];
        var (low, height) = (header.Window.Low, header.Window.High - header.Window.Low);
        foreach (var point in points)
        {
            _counts[Math.Clamp((int)((point - low) / height * Rows), 0, Rows - 1)]++;
        }

        for (var row = 0; _counts.AsSpan(row).IndexOfAnyExcept(0) is >= 0 and var gap; _counts[row] = 0)
        {
            column.Rows.Add(row += gap);
            column.Counts.Add(_counts[row]);
        }
    }
}
