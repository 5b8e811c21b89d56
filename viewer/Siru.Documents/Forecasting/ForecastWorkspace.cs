using Siru.CaseData;
using Siru.Client;
using Siru.Documents.Controls;
using Siru.Documents.Data;
using Siru.Documents.DataFiles;
using Siru.Documents.Scenes;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;
using Siru.Figures.Export;
using Siru.V1;
using Interval = Siru.Figures.Description.Interval;

namespace Siru.Documents.Forecasting;

/// <summary>
/// Forecasts from case counts. As with a model, the scene is the only state, and each feed follows it. The time cursor is the
/// cut-off, so playing shows how the forecast changed from day to day.
/// </summary>
internal sealed class ForecastWorkspace : Workspace
{
    private const int Week = 7;

    /// <summary>A key steps the cursor by a hundredth of its window, which this makes one day.</summary>
    private const int LeastWindow = 100;

    private readonly SiruClient _client;
    private readonly List<ForecastRun> _runs = [];
    private readonly Answer<WhatIf, Course> _whatIf;
    private ForecastScene _scene;
    private (Interval Days, int Horizon)? _frame;
    private Figure? _figure;
    private bool _isLinkingCursor;

    public ForecastWorkspace(SiruClient client, ForecastScene scene)
    {
        (_client, _scene) = (client, scene with { DatesLinger = false });
        File = new(this, ReadCounts, TakeData);
        _whatIf = new(this, (whatIf, cancellation) => whatIf.RunAsync(client, cancellation));
        Changed += () => _figure = null;
        Playback.Seconds = 30;
        Playback.Seek(0);
        Playback.Moved += FollowCursor;
        Reconcile();
    }

    public override Playback Playback { get; } = new();

    public override ForecastScene Scene =>
        _scene.Dates is null && _frame is var (days, _) && Cases is { } cases && days != Frame(cases, isRoomy: false)
            ? _scene with { Dates = new(Dates.Of(days.Low), Dates.Of(days.High)), DatesLinger = true }
            : _scene;

    public override string Name =>
        $"{(_scene.Data.Name is { } name ? Path.GetFileNameWithoutExtension(name) : _scene.Data.Label)} forecast";

    public DataFeed File { get; }

    /// <summary>Null until the data have been read.</summary>
    public CaseCurves? Cases => File.Data is null ? null : Prepared;

    /// <summary>The main forecast, then those beside it.</summary>
    public IReadOnlyList<ForecastRun> Runs => _runs;

    public IReadOnlyList<string> Labels { get; private set; } = [];

    public double? Population => _scene.Population ?? Cases?.Data.Population;

    /// <summary>The day numbers in view.</summary>
    public Interval Days => _scene.Dates is var (first, last) ? new(first.DayNumber, last.DayNumber) : _frame?.Days ?? new(0, 1);

    public (WhatIf Question, Course Answer)? WhatIf => _runs[0].Outlook is null ? null : _whatIf.Last;

    public override Report Report => new(
        File.Refusal ?? Lack() ?? _runs.Select(run => run.Refusal).FirstOrDefault(refusal => refusal is not null),
        _whatIf.Failure?.Message,
        [])
    {
        Cautions =
        [
            .. File.Notes.Where(note => note.IsWarning).Select(note => note.Text),
            .. Warnings(warning => warning.Message),
            .. WhatIf is ({ IsAsEarlyAsCanBe: true }, _) ? [Forecasting.WhatIf.Limit] : (string[])[],
        ],
    };

    private int Horizon => _scene.Specs().Max(spec => spec.Horizon ?? ForecastSpec.UsualHorizon);

    private CaseCurves? Prepared { get; set; }

    /// <summary>The forecasts' warnings in some wording, each said once, and with the runs that it is about unless all.</summary>
    public IEnumerable<string> Warnings(Func<ForecastWarning, string> word) => _runs
        .SelectMany((run, index) => (run.Outlook?.Result.Warnings ?? []).Select(warning => (Text: word(warning), Run: index)))
        .Distinct().GroupBy(warning => warning.Text, warning => Labels[warning.Run])
        .Select(runs => runs.Count() < _runs.Count ? $"{runs.Key.TrimEnd('.')} ({string.Join("; ", runs)})." : runs.Key);

    /// <summary>Changes the scene as the user asked, in a step that can be undone.</summary>
    public void Update(Func<ForecastScene, ForecastScene> change) => Edit(change(_scene), holdsFrame: false);

    public override void Restore(Scene scene)
    {
        var restored = (ForecastScene)scene;
        _scene = restored.DatesLinger ? restored with { Dates = null, DatesLinger = false } : restored;
        _frame = null;
        Reconcile();
        if (restored is { DatesLinger: true, Dates: var (first, last) })
        {
            _frame = (new(first.DayNumber, last.DayNumber), Horizon);
        }

        NotifyChanged();
    }

    public void UpdateMain(Func<ForecastSpec, ForecastSpec> change) =>
        Update(scene => scene with { Forecast = change(scene.Main) });

    /// <summary>Moves a forecast's cut-off under the pointer, while the dates in view hold still.</summary>
    public void DragCutoff(int run, double day)
    {
        if (Cases is not { } cases || run >= _runs.Count)
        {
            return;
        }

        var until = Dates.Of(Math.Clamp(day, cases.FirstCutoff, cases.LastDay));
        var others = _scene.Comparisons;
        Edit(
            run == 0
                ? _scene with { Forecast = _scene.Main with { Until = until } }
                : _scene with { Comparisons = others.SetItem(run - 1, others[run - 1] with { Until = until }) },
            holdsFrame: true);
    }

    public override Figure Describe() => _figure ??= Cases is { } cases
        ? new ForecastFigure(this, cases).Compose()
        : Figure.Saying(Report.Refusal is { } refusal ? Report.Explain(refusal) : $"Reading {_scene.Data.Name ?? "the sample"}…");

    public override IReadOnlyList<Section> Controls() => new ForecastControls(this).Sections();

    public override Table Tabulate() => ForecastTable.Of(this);

    public override void Press(char key)
    {
        if (key == 'f')
        {
            _runs.ForEach(run => run.Replay());
        }

        Update(scene => key switch
        {
            'p' when scene.Comparisons.Count < ForecastScene.MostComparisons =>
                scene with { Comparisons = scene.Comparisons.Add(scene.Main with { Pinned = true, Label = null }) },
            'c' => scene with { Comparisons = scene.Comparisons.RemoveAll(other => other.Pinned), Shift = null },
            'w' => scene with { Shift = scene.Shift == -Week ? null : -Week },
            'h' => scene.Toggling(ForecastLayer.Later),
            'l' => scene with { Log = !scene.Log },
            _ => scene,
        });
    }

    public override void Dispose()
    {
        base.Dispose();
        File.Dispose();
    }

    private static (SceneData, IReadOnlyList<DataNote>) ReadCounts(CaseFile file, Reading reading, CancellationToken cancellation)
    {
        var series = file.ReadSeries(reading.Options, cancellation);
        return (SceneData.Of(series), series.Notes);
    }

    // A population, a title and a caption were given for one region, and must not pass to the next unnoticed.
    private void TakeData(SceneData data)
    {
        _scene = _scene.Data.Count > 0 && _scene.Data.Region != data.Region
            ? _scene with { Data = data, Population = null, Title = null, Caption = null }
            : _scene with { Data = data };
        Reconcile();
        NotifyChanged();
    }

    private void Edit(ForecastScene scene, bool holdsFrame)
    {
        var before = Scene;

        // Dates that were saved or zoomed to give way when the cut-off leaves them.
        bool leaves = scene.Main.Until != _scene.Main.Until && scene.Dates is var (first, last)
            && (scene.Main.Until < first || scene.Main.Until > last);
        _scene = leaves ? scene with { Dates = null } : scene;
        NotifyEdited(before);
        Reconcile(holdsFrame);
        NotifyChanged();
    }

    private InvalidRequestException? Lack() => (Cases, Population) switch
    {
        (null, _) when !File.IsReading => Refuse("data", "This scene holds no counts. Open a case file."),
        (not null, null) => Refuse("population", "These data do not state the population. Give it to start the fit."),
        _ => null,
    };

    private static InvalidRequestException Refuse(string field, string reason) => new(reason, [new(field, reason)]);

    private void Reconcile(bool holdsFrame = false)
    {
        File.Follow(_scene.Data);
        if (File.Data is { } data && !ReferenceEquals(data.Columns, Prepared?.Data.Columns))
        {
            (Prepared, _frame) = (new(data), null);
        }

        var specs = _scene.Specs();
        while (_runs.Count > specs.Count)
        {
            _runs[^1].Dispose();
            _runs.RemoveAt(_runs.Count - 1);
        }

        while (_runs.Count < specs.Count)
        {
            _runs.Add(new(_client, this, Arrived));
        }

        foreach (var (run, spec) in _runs.Zip(specs))
        {
            run.Want(Cases is not null && Population is { } population ? spec.ToRequest(Cases.Counts, population) : null);
        }

        Labels = ForecastSpec.Labels(specs, Cases?.LastDay ?? 0);
        AskWhatIf();
        if (Cases is { } cases)
        {
            Reframe(cases, specs, holdsFrame);
            PlaceCursor(cases);
        }
    }

    private void Arrived()
    {
        AskWhatIf();
        NotifyChanged();
    }

    private void AskWhatIf() => _whatIf.Want(
        _scene.Shift is { } shift and not 0 && _runs[0].Outlook is { } outlook ? Forecasting.WhatIf.Of(outlook, shift) : null);

    /// <summary>Keeps the dates in view for as long as they hold the cut-offs and the horizon.</summary>
    private void Reframe(CaseCurves cases, List<ForecastSpec> specs, bool holdsFrame)
    {
        var cutoffs = specs.ConvertAll(cases.CutoffOf);
        int horizon = Horizon;
        bool suits = _frame is var (days, framed) && framed == horizon
            && (holdsFrame || (cutoffs.Min() > days.Low && cutoffs.Max() + horizon <= days.High));
        if (!suits)
        {
            // A cut-off that has moved once will move again, and gets all the room that it may need.
            _frame = (Frame(cases, isRoomy: _frame is not null), horizon);
        }
    }

    /// <summary>In whole days, as a scene saves them.</summary>
    private Interval Frame(CaseCurves cases, bool isRoomy)
    {
        var cutoffs = _scene.Specs().ConvertAll(cases.CutoffOf);
        return new(
            Math.Floor(cases.Frame(cutoffs.Min(), Horizon).Low), Math.Ceiling(cases.Frame(cutoffs.Max(), Horizon, isRoomy).High));
    }

    private void PlaceCursor(CaseCurves cases)
    {
        double cutoff = cases.CutoffOf(_scene.Main), first = Math.Min(cases.FirstCutoff, cutoff), length = cases.LastDay - first;
        _isLinkingCursor = true;
        (Playback.Origin, Playback.Available) = (DateOnly.MinValue, length);
        Playback.Span(first, 1, length, Math.Max(length, LeastWindow));
        if (CursorDay != cutoff)
        {
            Playback.Seek(cutoff - first);
        }

        _isLinkingCursor = false;
    }

    private double CursorDay => Math.Floor(Playback.Time + 1e-9);

    private void FollowCursor()
    {
        if (!_isLinkingCursor && Cases is { } cases && CursorDay != cases.CutoffOf(_scene.Main))
        {
            UpdateMain(spec => spec with { Until = Dates.Of(CursorDay) });
        }
    }
}
