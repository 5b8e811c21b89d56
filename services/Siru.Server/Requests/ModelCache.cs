using System.Collections.Concurrent;
using Google.Protobuf;
using Microsoft.Extensions.Caching.Memory;
using Siru.Modeling;
using Siru.Naming;
using Siru.Server.Compute;
using Siru.Server.Hosting;
using Siru.V1;

namespace Siru.Server.Requests;

/// <summary>Finds, reads and keeps the models that requests name, so that a moved slider compiles nothing.</summary>
internal sealed class ModelCache(ComputeScheduler compute, ServerMetrics metrics, ServerOptions options) : IDisposable
{
    private const int LongText = 16_000;

    private readonly MemoryCache _models = new(
        new MemoryCacheOptions { SizeLimit = Limits.CachedModels, CompactionPercentage = 0.25 });

    private readonly LargeModels<Key> _large = new(options.MaxMemory / 4);
    private readonly ConcurrentDictionary<(Key, bool), Lazy<Reading>> _underWay = [];

    public int Count => _models.Count + _large.Count;

    public static string CatalogueText(string name, string field)
    {
        if (Catalogue.Find(name) is { } text)
        {
            return text;
        }

        var hint = Suggestions.Hint(name, Catalogue.Names);
        hint = hint.Length > 0 ? hint : $" It has {string.Join(", ", Catalogue.Names)}.";
        throw new BadRequestException(field, $"There is no model '{name}' in the catalogue.{hint}");
    }

    /// <summary>Gives a model that can run, or refuses the request with all the errors in its text.</summary>
    /// <param name="reference">The request's <c>model</c> field.</param>
    /// <param name="set">The names that the request gives values to. Constants among them become parameters.</param>
    /// <param name="cancellation">The call's token.</param>
    /// <param name="extraQuantities">Expressions to add to the model as named quantities.</param>
    /// <param name="extraField">The field that those came from, to blame for their errors.</param>
    public async ValueTask<ResolvedModel> ResolveAsync(
        ModelReference? reference,
        IEnumerable<string> set,
        CancellationToken cancellation,
        IReadOnlyList<(string Name, string Expression)>? extraQuantities = null,
        string extraField = "model")
    {
        var (model, diagnostics, _) = await ReadAsync(reference, set, cancellation, extraQuantities);
        return model ?? throw Refusal(diagnostics, extraField);
    }

    /// <summary>The same for analysis, which needs no initial values.</summary>
    public async ValueTask<ResolvedModel> ResolveForAnalysisAsync(
        ModelReference? reference, IEnumerable<string> set, CancellationToken cancellation)
    {
        var (model, diagnostics, _) = await ReadAsync(reference, set, cancellation, needsStart: false);
        return model ?? throw Refusal(diagnostics, "model");
    }

    /// <summary>Gives a model, or null if its text has errors, and all that there is to say about the text.</summary>
    public async ValueTask<Reading> ReadAsync(
        ModelReference? reference,
        IEnumerable<string> set,
        CancellationToken cancellation,
        IReadOnlyList<(string Name, string Expression)>? extras = null,
        bool needsStart = true)
    {
        var read = await LookUpAsync(reference, extras, needsStart, [], cancellation);
        if (read.Model?.Model.Constants is not { Count: > 0 } constants)
        {
            return read;
        }

        var keys = set.Select(Spelling.Canonical).ToHashSet();
        string[] chosen = [.. constants.Select(constant => Spelling.Canonical(constant.Name)).Where(keys.Contains)];
        return chosen.Length == 0 ? read : await LookUpAsync(reference, extras, needsStart, chosen, cancellation);
    }

    public void Dispose() => _models.Dispose();

    private static BadRequestException Refusal(IEnumerable<Diagnostic> diagnostics, string extraField) => new(
    [
        .. diagnostics.Where(fault => fault.Severity == Severity.Error)
            .Select(fault => (fault.Line > 0 ? "model.text" : extraField, fault.ToString())),
    ]);

    private static (string Text, ModelFormat Format) SourceOf(ModelReference? reference) => reference switch
    {
        { HasName: true } => (CatalogueText(reference.Name, "model.name"), ModelFormat.Siru),
        { HasText: true, Format: TextFormat.Unspecified or TextFormat.Siru } => (reference.Text, ModelFormat.Siru),
        { HasText: true, Format: TextFormat.Xppaut } => (reference.Text, ModelFormat.Xppaut),
        { HasText: true } => throw new BadRequestException("model.format", $"This server knows no format {reference.Format}."),
        _ => throw new BadRequestException("model", "Give a catalogue model's name, or a model's text."),
    };

    // An index, or a loop in XPPAUT's language, can make much of a few words.
    private static bool MayTakeLong(Key key) => key.Text.Length <= ModelLimits.TextLength
        && (key.Text.Length + key.Files.Length > LongText
            || key.Text.Contains(key.Format == ModelFormat.Xppaut ? ".." : "index", StringComparison.Ordinal));

    private async ValueTask<Reading> LookUpAsync(
        ModelReference? reference,
        IReadOnlyList<(string Name, string Expression)>? extras,
        bool needsStart,
        string[] constants,
        CancellationToken cancellation)
    {
        var (text, format) = SourceOf(reference);
        var key = new Key(
            text,
            format,
            extras is null ? "" : string.Concat(extras.Select(Spell)),
            string.Join(' ', constants),
            DataFiles.Content(reference!));
        var known = Find(key, needsStart);
        metrics.ModelLookedUp(known is not null);
        return known ?? (MayTakeLong(key) ? await compute.RunAsync(_ => ReadOnce(), cancellation) : Read());

        // A viewer makes several calls at once for a new text, and a sweep comes in several ranges.
        Reading ReadOnce()
        {
            try
            {
                return _underWay.GetOrAdd((key, needsStart), _ => new(() => Find(key, needsStart) ?? Read())).Value;
            }
            finally
            {
                _underWay.TryRemove((key, needsStart), out _);
            }
        }

        Reading Read()
        {
            var read = ModelReader.Read(text, format, extras, needsStart, constants, DataFiles.Checked(reference!));
            var reading = new Reading(read.Model is null ? null : new ResolvedModel(read), read.Diagnostics, read.Files);
            Keep(key, reading);
            return reading;
        }

        static string Spell((string Name, string Expression) extra) =>
            $"{extra.Name.Length},{extra.Expression.Length}:{extra.Name}{extra.Expression}";
    }

    private Reading? Find(Key key, bool needsStart) =>
        (_models.Get<Reading>(key) ?? _large.Find(key)) is { } known && (!needsStart || known.Model!.HasStart) ? known : null;

    private void Keep(Key key, Reading reading)
    {
        if (reading.Model is { IsVast: true })
        {
            _large.Add(key, reading);
        }
        else if (reading.Model is { } model)
        {
            var bytes = key.Text.Length + key.Extras.Length + key.Constants.Length + key.Files.Length;
            var size = 1 + (model.OperationCount / 2_000) + (bytes / 100_000);
            _models.Set(key, reading, new MemoryCacheEntryOptions { Size = size });
        }
    }

    private sealed record Key(string Text, ModelFormat Format, string Extras, string Constants, ByteString Files);
}
