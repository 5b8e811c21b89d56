using Siru.Documents.Models;
using Siru.Documents.Panels.Parameters;
using Siru.Figures.Description;
using Siru.Figures.Export;
using Siru.Figures.Painting;
using Siru.V1;
using Interval = Siru.Figures.Description.Interval;

namespace Siru.Documents.Panels.Orbits;

/// <summary>The points of an orbit diagram or a section, and the marks that show them.</summary>
internal sealed class OrbitCloud(OrbitHeader header, IReadOnlyList<Orbit> orbits)
{
    /// <summary>A section that holds no more distinct points is a cycle's, and they are drawn large.</summary>
    private const int MostDiscs = 64;

    /// <summary>The share by which the points of a cycle may differ, while an orbit is still settling on it.</summary>
    private const double Noise = 1e-3;

    public OrbitHeader Header => header;

    public string Description => Symbols.Typeset(header.Description);

    public bool IsEmpty => orbits.All(orbit => orbit.Points.Count == 0);

    public string WhyEmpty => !IsEmpty ? ""
        : $"There are no {Description}{(header.Window is null ? "" : " in view")}. {string.Join(' ', Warnings)}".TrimEnd();

    /// <summary>What has become of the orbits that are missing, and what the others warn of.</summary>
    public IReadOnlyList<string> Warnings => field ??=
    [
        .. from orbit in orbits
           where orbit.Fate is OrbitFate.Escaped or OrbitFate.Failed || orbit is { Fate: OrbitFate.AtRest, Points.Count: 0 }
           where orbit.Fate != OrbitFate.AtRest || header.Window is null
           group orbit by orbit.Fate into alike
           select (orbits.Count == 1 ? "The orbit " : $"{alike.Count():N0} of {orbits.Count:N0} orbits ") + alike.Key switch
           {
               OrbitFate.Escaped => "ran off to infinity.",
               OrbitFate.AtRest => "came to rest.",
               _ => $"could not be followed. {alike.First().Message}",
           },
        .. orbits.SelectMany(orbit => orbit.Warnings).Select(warning => warning.Message),
    ];

    public static async Task<OrbitCloud> ReadAsync(IAsyncEnumerable<(OrbitHeader? Header, OrbitChunk? Chunk)> messages)
    {
        var (header, orbits) = (new OrbitHeader(), new List<Orbit>());
        await foreach (var message in messages)
        {
            header = message.Header ?? header;
            orbits.AddRange(message.Chunk?.Orbits ?? []);
        }

        return new(header, orbits);
    }

    /// <summary>An orbit diagram: its plot, on axes that just hold it.</summary>
    public Plot ToDiagram(ModelInfo model, Ink ink, bool isLog = false)
    {
        double[] x = new double[orbits.Sum(orbit => orbit.Points.Count)], y = new double[x.Length];
        int filled = 0;
        foreach (var orbit in orbits)
        {
            Array.Fill(x, orbit.Varied[0], filled, orbit.Points.Count);
            orbit.Points.CopyTo(y, filled);
            filled += orbit.Points.Count;
        }

        double[] columns = [.. orbits.Select(orbit => orbit.Varied[0]).Order()];
        var stipple =
            new Stipple([new(x, y) { Ink = ink }]) { Spacing = columns is [var a, var b, ..] ? new(a, b) : null, Fits = false };
        var heights = header.Window is { } window
            ? new(window.Low, window.High)
            : ParameterAxes.Around(isLog ? y : Extremes(), isLog, 0.04, Noise);
        return new(
            model.AxisOf(model.Spelling(header.Varied[0]), new Axis().Fit([columns], margin: 0)),
            new(Description) { Range = heights, IsLog = isLog, Ink = ink },
            [stipple])
        {
            Message = WhyEmpty,
        };
    }

    /// <summary>A section's plot in two of its outputs, with a colour for each orbit.</summary>
    public Plot ToSection(
        ModelInfo model, IReadOnlyList<string> axes, IReadOnlyDictionary<string, Ink> inks, bool[]? areLog = null)
    {
        Points[] layers =
        [
            .. orbits.Index().GroupBy(orbit => orbit.Index % Ink.RunCount, orbit => orbit.Item).Select(
                alike => new Points(Column(alike, axes[0]), Column(alike, axes[1])) { Ink = Ink.OfRun(alike.Key), Fits = false }),
        ];
        Interval[] ranges =
            [.. axes.Select((name, axis) => ParameterAxes.Around(Column(orbits, name), areLog?[axis] == true, 0.08, Noise))];
        var (across, up) = (AxisFor(0), AxisFor(1));
        return new(across, up, [new Stipple(layers) { Fits = false }, .. layers.Select(Distinct).OfType<Points>()])
        {
            Title = Description,
            Message = WhyEmpty,
        };

        Axis AxisFor(int axis) => new((axis == 1 ? "↑ " : "") + model.Caption(axes[axis], brief: true))
        {
            // What is zero but for the solver's errors has no size of its own, as on the surface x = 0.
            Range = ranges[1 - axis].Length is var size && areLog?[axis] != true
                && Math.Max(-ranges[axis].Low, ranges[axis].High) < 1e-6 * Math.Min(1, size)
                ? new(-size / 2, size / 2)
                : ranges[axis],
            IsLog = areLog?[axis] == true,
            Ink = inks.GetValueOrDefault(axes[axis], Ink.Text),
        };

        Points? Distinct(Points layer)
        {
            var (x, y) = (across.Range!.Value, up.Range!.Value);
            int[] places =
            [
                .. Enumerable.Range(0, layer.X.Length).DistinctBy(i =>
                    (Math.Round(400 * layer.X.Span[i] / x.Length), Math.Round(400 * layer.Y.Span[i] / y.Length)))
                        .Take(MostDiscs + 1),
            ];
            return places.Length > MostDiscs ? null : layer with
            {
                X = Array.ConvertAll(places, i => layer.X.Span[i]),
                Y = Array.ConvertAll(places, i => layer.Y.Span[i]),
                Radius = 5,
            };
        }
    }

    public Table Tabulate() => new(
        [.. header.Varied, .. header.Outputs],
        orbits.SelectMany(orbit => orbit.Points.Chunk(header.Outputs.Count)
            .Select(point => orbit.Varied.Concat(point).Cast<object>())));

    /// <summary>The least and greatest points. A few columns on their way to infinity are left to cross the edge.</summary>
    private double[] Extremes()
    {
        var filled = orbits.Where(orbit => orbit.Points.Count > 0).ToList();
        double[] lows = [.. filled.Select(orbit => orbit.Points.Min()).Order()];
        double[] highs = [.. filled.Select(orbit => orbit.Points.Max()).OrderDescending()];
        if (filled.Count == 0 || new Interval(lows[filled.Count / 10], highs[filled.Count / 10]) is not { IsProper: true } most)
        {
            return [.. lows, .. highs];
        }

        return [.. lows.Concat(highs).Where(value => Math.Max(most.Low - value, value - most.High) < 20 * most.Length)];
    }

    private double[] Column(IEnumerable<Orbit> some, string name)
    {
        int column = header.Outputs.IndexOf(name), width = header.Outputs.Count;
        return [.. some.SelectMany(orbit => orbit.Points.Where((_, at) => at % width == column))];
    }
}
