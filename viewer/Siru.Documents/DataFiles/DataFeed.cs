using Siru.CaseData;
using Siru.Client;
using Siru.Documents.Data;
using Siru.Documents.Workspaces;

namespace Siru.Documents.DataFiles;

/// <summary>
/// Keeps a scene's data read, off the window's thread. The file stays open, so that another region comes quickly.
/// </summary>
internal sealed class DataFeed : IDisposable
{
    private readonly Reader _read;
    private readonly Action<SceneData> _arrived;
    private readonly Feed<Reading> _feed;
    private (CaseFile File, object Key)? _open;
    private SceneData? _given;
    private SceneData? _sample;
    private Reading? _lastGood;
    private bool _isDisposed;

    /// <param name="workspace">The owner.</param>
    /// <param name="read">Takes what is needed from the open file.</param>
    /// <param name="arrived">Takes the data that the scene should have from now on.</param>
    public DataFeed(Workspace workspace, Reader read, Action<SceneData> arrived)
    {
        (_read, _arrived) = (read, arrived);
        _feed = workspace.AddFeed<Reading>(FetchAsync);
        _feed.Grace = TimeSpan.Zero;
    }

    public delegate (SceneData Data, IReadOnlyList<DataNote> Notes) Reader(
        CaseFile file, Reading reading, CancellationToken cancellation);

    /// <summary>
    /// The numbers to show. Those of an earlier choice stay in the scene when a new one fails, but are not shown.
    /// </summary>
    public SceneData? Data =>
        _given?.Sample is { } name ? (_sample?.Sample == name && Problem is null ? _sample : null)
        : _given is { Count: > 0 } && (Problem is null || _lastGood == _feed.Request) ? _given
        : null;

    public CaseDataException? Problem { get; private set; }

    public InvalidRequestException? Refusal =>
        Problem is { } problem ? new(ReadingControls.Explain(problem), [], problem) : null;

    public IReadOnlyList<DataNote> Notes { get; private set; } = [];

    public IReadOnlyList<string> Regions => _open?.File.Regions ?? [];

    /// <summary>The file's columns, or those that the scene holds if there is no file.</summary>
    public IReadOnlyList<string> Columns => _feed.Request is null ? [.. _given?.Columns.Keys ?? []] : _open?.File.Columns ?? [];

    public bool IsReading => _feed.IsBusy;

    public void Follow(SceneData? data, string expressions = "")
    {
        var reading = data?.Sample is { } name ? new Reading(Sample.Prefix + name, new()) : data?.Reading;
        reading = reading is null ? null : reading with { Expressions = expressions };
        _lastGood = reading?.Location != _feed.Request?.Location && data is { Count: > 0 } ? reading : _lastGood;
        _given = data;
        if (reading?.Location != _feed.Request?.Location)
        {
            (Problem, Notes) = (null, []);
            Close();
        }

        _feed.Want(reading);
    }

    public void Dispose()
    {
        _isDisposed = true;
        _feed.Dispose();
        Close();
    }

    private async Task FetchAsync(Reading reading, CancellationToken cancellation)
    {
        try
        {
            var file = await OpenAsync(reading, cancellation);
            var (data, notes) = await Task.Run(() => _read(file, reading, cancellation), cancellation);
            if (reading == _feed.Request && _given is { } given)
            {
                (Problem, Notes, _lastGood) = (null, notes, reading);
                _sample = given.Sample is null ? null : data with { Sample = given.Sample };
                _arrived(given.Sample is null ? data with { Name = given.Name, Reading = given.Reading } : given);
            }
        }
        catch (Exception failure) when (failure is CaseDataException or IOException or UnauthorizedAccessException)
        {
            if (reading == _feed.Request)
            {
                (Problem, Notes) = (failure as CaseDataException ?? new(failure.Message, failure), []);
            }
        }
    }

    private async Task<CaseFile> OpenAsync(Reading reading, CancellationToken cancellation)
    {
        object key = (reading.Location, reading.Options.Sheet, reading.Options.Encoding);
        if (_open is var (open, openKey) && key.Equals(openKey))
        {
            return open;
        }

        Close();
        var file = await Task.Run(() => CaseFile.OpenAsync(reading.Location, reading.Options, cancellation), cancellation);
        if (_isDisposed || reading.Location != _feed.Request?.Location)
        {
            file.Dispose();
            throw new OperationCanceledException(cancellation);
        }

        _open = (file, key);
        return file;
    }

    private void Close()
    {
        _open?.File.Dispose();
        _open = null;
    }
}
