using System.Collections.Immutable;
using Siru.Client;
using Siru.Documents.Data;
using Siru.Documents.DataFiles;
using Siru.Documents.Models;
using Siru.Documents.Scenes;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;
using Siru.Figures.Export;

namespace Siru.Documents.Fitting;

/// <summary>Data laid over a model: read, paired with the model's variables, and placed on its time axis.</summary>
internal sealed class Overlay : IDisposable
{
    private readonly PlannedWorkspace _workspace;
    private readonly Answer<ColumnFormulas, List<double[]>> _values;
    private ColumnFormulas? _wanted;
    private bool _isNew;
    private string? _fault;

    public Overlay(SiruClient client, PlannedWorkspace workspace)
    {
        _workspace = workspace;
        File = new(workspace, ColumnFormulas.Read, data => workspace.Complete(scene => scene with { Data = data }));
        _values = new(workspace, (formulas, cancellation) => formulas.EvaluateAsync(client, cancellation));
        Fitter = new(client, workspace, this);
    }

    public DataFeed File { get; }

    public Fitter Fitter { get; }

    /// <summary>Null while there are no numbers to place.</summary>
    public Placement? Placement { get; private set; }

    /// <summary>Each pairing's data from the start of the run on, in the model's time.</summary>
    public IReadOnlyList<(Pairing Pairing, Curve Data)> Series =>
        Placement is { } place && _values.Last is var (formulas, values) && formulas == _wanted && Refusal is null
            ? [.. place.Spec.Observe.Zip(values.Select(column => Curve.Of(place.Times.Zip(column)).From(place.Start)))]
            : [];

    public SiruException? Refusal =>
        File.Refusal ?? _values.Failure ?? (_fault is null ? null : new InvalidRequestException(_fault, []));

    public IEnumerable<string> Warnings => File.Notes.Where(note => note.IsWarning).Select(note => note.Text);

    /// <summary>Follows a scene, and gives it back with what can be guessed about newly opened data filled in.</summary>
    public ModelScene Follow(ModelScene scene, ModelInfo model)
    {
        File.Follow(scene.Data, Expressions(scene));
        if (scene.Data is not null && scene.Fit is not { Observe.IsEmpty: false, IsNew: false } && File.Columns.Count > 0)
        {
            (scene, _isNew) = (scene with { Fit = (scene.Fit ?? new()).Guessed(model, File.Columns) }, true);
            File.Follow(scene.Data, Expressions(scene));
        }

        var data = scene.Fit is null ? null : File.Data;
        Placement = data is { Count: > 0 }
            ? new(data, scene.Fit!, scene.From ?? model.Description.StartTime, model.Origin)
            : null;
        _wanted = Placement is null ? null : new(data!, Expressions(scene));
        _values.Want(_wanted);
        _fault = scene.Fit?.Observe.Find(pairing => !model.Has(pairing.Variable)) is { } stray && scene.Data is not null
            ? $"The data are laid over {stray.Variable}, which the model does not have."
            : Placement?.Fault;
        if (_isNew && Placement is { Fault: null } place)
        {
            double? end = place.EndFor(model.Description.EndTime);
            end = model.IsMap && end is { } time ? Math.Ceiling(time) : end;
            (scene, _isNew) = (scene with { To = scene.To ?? end }, false);
        }

        Fitter.Follow(scene);
        return scene;
    }

    /// <summary>The data of a time panel's variables. Those that a fit leaves out are hollow.</summary>
    public IEnumerable<Mark> Marks(IReadOnlyList<string> variables, Func<string, Ink> inkOf) =>
        from series in Series
        where variables.Contains(series.Pairing.Variable)
        let ink = variables.Count == 1 ? Ink.Text : inkOf(series.Pairing.Variable)
        from mark in Dots(series.Data.Until(Placement!.Until), series.Data.After(Placement.Until), ink, series.Pairing.Data)
        select mark;

    /// <summary>The data in a phase plane, if both of its axes have some.</summary>
    public IEnumerable<Mark> PlaneMarks(IReadOnlyList<string> axes)
    {
        var series = Series;
        var curves = axes.Select(axis => series.FirstOrDefault(each => each.Pairing.Variable == axis).Data).ToList();
        var points = Curve.Of(Curve.Rows(curves[..1]).Zip(
            curves[0].Y.ToArray(), (row, x) => (x, curves[1].At(row.Time, row.Replicate) ?? double.NaN)));
        return points.IsEmpty ? [] : Dots(points, default, Ink.Text, "data");
    }

    /// <summary>The values of a variable's data, for an axis to fit.</summary>
    public IEnumerable<ReadOnlyMemory<double>> Extents(string variable) =>
        Series.Where(series => series.Pairing.Variable == variable).Select(series => series.Data.Y);

    /// <summary>A table of runs with the data after them, in columns of their own.</summary>
    public Table AddTo(Table runs)
    {
        var series = Series;
        var rows = Curve.Rows(series.Select(each => each.Data)).Select(row => runs.Columns
            .Select((column, index) => column switch
            {
                "run" when index == 0 => "data",
                "date" when index < 2 && Placement!.Origin is { } origin => Numerals.Day(origin, row.Time),
                "t" => row.Time,
                _ => (object?)null,
            })
            .Concat(series.Select(object? (each) => each.Data.At(row.Time, row.Replicate))));
        return new(
            [.. runs.Columns, .. series.Select(each => $"{each.Pairing.Data} (data for {each.Pairing.Variable})")],
            runs.Rows.Select(row => row.Concat(new object?[series.Count])).Concat(rows));
    }

    public void Open(string location) => _workspace.Update(scene => scene with { Data = SceneData.At(location), Fit = null });

    public void Dispose()
    {
        File.Dispose();
        _values.Dispose();
    }

    private static string Expressions(ModelScene scene) =>
        string.Join('\n', scene.Fit?.Observe.Select(pairing => pairing.Data.ReplaceLineEndings(" ").PadRight(1)) ?? []);

    private static Mark[] Dots(Curve used, Curve unused, Ink ink, string label)
    {
        float radius = (used.X.Length + unused.X.Length) switch { > 300 => 2, > 40 => 3.4f, _ => 5 };
        return
        [
            new Points(used.X, used.Y) { Ink = ink, Radius = radius, Label = label },
            new Points(unused.X, unused.Y) { Ink = ink, Radius = radius, Symbol = Symbol.Ring },
        ];
    }
}
