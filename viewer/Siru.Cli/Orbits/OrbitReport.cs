using Siru.Cli.Arguments;
using Siru.Cli.Output;
using Siru.V1;

namespace Siru.Cli.Orbits;

/// <summary>Writes a stream of orbits as CSV or JSON, and then says what became of those that lack points.</summary>
internal sealed class OrbitReport(bool isJson, bool isCsv)
{
    private const int StretchesShown = 4;

    private readonly List<Orbit> _orbits = [];
    private readonly List<int> _pointCounts = [];
    private OrbitHeader _header = new();

    /// <summary>Takes in the whole stream, and gives the exit code.</summary>
    public async Task<int> WriteAsync(IAsyncEnumerable<(OrbitHeader? Header, OrbitChunk? Chunk)> messages, string model)
    {
        await ProgressBar.ShowAsync("Following orbits", progress => ReadAsync(messages, progress), streamsOutput: isCsv);
        ModelArgument.Report(model, _header.Warnings);
        foreach (var raised in _orbits.SelectMany(orbit => orbit.Warnings).DistinctBy(warning => warning.Topic))
        {
            Messages.Warning(raised.Message);
        }

        List<string> notes = [.. Notes()];
        notes.ForEach(Messages.Note);
        if (isJson)
        {
            StandardOutput.WriteJson(Json(notes));
        }

        // Escape is an answer, unless nothing else is left.
        return _orbits.Exists(orbit => orbit.Fate == OrbitFate.Failed)
            || _orbits.TrueForAll(orbit => orbit.Fate == OrbitFate.Escaped)
            ? ExitCode.ComputationFailed
            : ExitCode.Done;
    }

    private async Task<bool> ReadAsync(IAsyncEnumerable<(OrbitHeader?, OrbitChunk?)> messages, ReportProgress progress)
    {
        await foreach (var (header, chunk) in messages)
        {
            _header = header ?? _header;
            if (header is not null && isCsv)
            {
                CsvOutput.WriteRow([.. header.Varied, .. header.Outputs]);
            }

            foreach (var orbit in chunk?.Orbits ?? [])
            {
                _orbits.Add(orbit);
                _pointCounts.Add(orbit.Points.Count / _header.Outputs.Count);
                if (isCsv)
                {
                    WriteRows(orbit);
                }

                if (!isJson)
                {
                    orbit.Points.Clear();
                    orbit.Points.Capacity = 0;
                }
            }

            progress((double)_orbits.Count / Math.Max(1, _header.OrbitCount));
        }

        return true;
    }

    private void WriteRows(Orbit orbit)
    {
        var (varied, outputs) = (orbit.Varied.Count, _header.Outputs.Count);
        var rows = new double[_pointCounts[^1] * (varied + outputs)];
        for (var at = 0; at < rows.Length; at++)
        {
            var (row, column) = Math.DivRem(at, varied + outputs);
            rows[at] = column < varied ? orbit.Varied[column] : orbit.Points[(row * outputs) + column - varied];
        }

        CsvOutput.WriteRows(rows, varied + outputs);
    }

    private IEnumerable<string> Notes()
    {
        var within = _header.Window is null ? "" : " in the window";
        foreach (var alike in _orbits.Index().Where(orbit => orbit.Item.Fate != OrbitFate.Complete)
            .GroupBy(orbit => (orbit.Item.Fate, IsEmpty: _pointCounts[orbit.Index] == 0)))
        {
            var what = alike.Key switch
            {
                (OrbitFate.Escaped, _) => "ran off to infinity",
                (OrbitFate.Failed, _) => "could not be followed",
                (OrbitFate.AtRest, true) => $"came to rest, with no point{within}",
                (OrbitFate.AtRest, false) => _header.Outputs.Count == 1 && alike.All(orbit => _pointCounts[orbit.Index] == 1)
                    ? "came to rest, which gives a single point"
                    : "came to rest",
                (_, true) => $"had no {_header.Description}{within} in a time of {_header.Duration:g6}",
                _ => $"had fewer than {_header.PointCount} points{within}; a longer --duration gives more",
            };
            var first = alike.FirstOrDefault(orbit => orbit.Item.Message.Length > 0).Item;
            yield return (_orbits.Count == 1 ? $"The orbit {what}." : $"{alike.Count()} of {_orbits.Count} orbits {what}: ")
                + (_orbits.Count == 1 ? "" : $"{Stretches(alike.Select(orbit => orbit.Index))}.")
                + (first is null ? "" : _orbits.Count == 1 ? $" {first.Message}" : $" At {Values(first)}: {first.Message}");
        }
    }

    private string Stretches(IEnumerable<int> indices) => FamilyText.Some(
        indices.Index()
            .GroupBy(pair => _header.Varied.Count == 1 ? pair.Item - pair.Index : pair.Index, pair => _orbits[pair.Item])
            .Select(run => run.Count() > 1 ? $"{Values(run.First())} to {run.Last().Varied[0]:g6}"
                : _header.Varied.Count > 1 ? $"({Values(run.First())})"
                : Values(run.First())),
        StretchesShown);

    private string Values(Orbit orbit) => FamilyText.Values(_header.Varied, orbit.Varied);

    private object Json(List<string> notes) => new
    {
        _header.Description,
        _header.Transient,
        Orbits = _orbits.Select(orbit => new
        {
            Values = _header.Varied.Zip(orbit.Varied).ToDictionary(),
            Fate = orbit.Fate == OrbitFate.AtRest ? "at rest" : orbit.Fate.ToString().ToLowerInvariant(),
            Message = orbit.Message.Length > 0 ? orbit.Message : null,
            Points = _header.Outputs.Index().DistinctBy(output => output.Item).ToDictionary(
                output => output.Item, output => orbit.Points.Where((_, at) => at % _header.Outputs.Count == output.Index)),
        }),
        Notes = notes,
    };
}
