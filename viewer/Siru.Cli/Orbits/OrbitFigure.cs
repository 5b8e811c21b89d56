using Siru.Cli.Output;
using Siru.Client;
using Siru.Documents.Models;
using Siru.Documents.Panels.Orbits;
using Siru.Figures.Description;
using Siru.V1;

namespace Siru.Cli.Orbits;

/// <summary>The figure of <c>siru orbits --out</c> and <c>siru section --out</c>.</summary>
internal static class OrbitFigure
{
    /// <summary>Draws a stream of orbits, and passes it on for its report.</summary>
    public static async IAsyncEnumerable<(OrbitHeader? Header, OrbitChunk? Chunk)> DrawingAsync(
        this IAsyncEnumerable<(OrbitHeader? Header, OrbitChunk? Chunk)> messages,
        DiagramFile? file,
        SiruClient client,
        ModelReference reference,
        [System.Runtime.CompilerServices.EnumeratorCancellation] CancellationToken cancellation)
    {
        const long MostValues = 20_000_000;
        var (header, orbits) = (new OrbitHeader(), new List<Orbit>());
        await foreach (var message in messages.WithCancellation(cancellation))
        {
            header = message.Header ?? header;
            if (file is not null && (long)header.OrbitCount * header.PointCount * header.Outputs.Count > MostValues)
            {
                throw new BadInputException($"A figure holds at most {MostValues:N0} values. Ask for fewer orbits or --points.");
            }

            orbits.AddRange(file is null ? [] : message.Chunk?.Orbits.Select(orbit => orbit.Clone()) ?? []);
            yield return message;
        }

        if (file is not null && await ModelInfo.FetchAsync(client, reference, "", cancellation) is { } model)
        {
            var cloud = new OrbitCloud(header, orbits);
            var inks = Ink.Assign([.. model.Compartments.Take(Ink.SeriesCount).Union(header.Outputs)]);

            // A section's points begin with their time, which is an axis only if there is no second output.
            var plot = header.Outputs is [var variable]
                ? cloud.ToDiagram(model, inks[variable])
                : cloud.ToSection(model, [.. header.Outputs.Take(3).TakeLast(2)], inks);
            file.Write(model, [plot], cloud.IsEmpty ? [] : cloud.Warnings);
        }
    }
}
