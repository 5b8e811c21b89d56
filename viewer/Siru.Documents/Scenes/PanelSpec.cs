using System.Collections.Immutable;
using System.Text.Json.Serialization;
using Siru.Figures.Description;

namespace Siru.Documents.Scenes;

/// <summary>What a phase plane or a portrait shows besides the runs.</summary>
internal enum Layer
{
    Field,
    Nullclines,
    Equilibria,
    Eigenvalues,
    Separatrices,
    Eigenvectors,
    Cycles,
}

/// <summary>A panel of a model's scene. Each kind derives a record, whose settable properties are its keys in a file.</summary>
internal abstract record PanelSpec
{
    public string? Title { get; init; }

    /// <summary>The curves of a time panel, or the axes of any other.</summary>
    public ImmutableList<string> Variables { get; init; } = [];

    public AxisSpec? X { get; init; }

    public AxisSpec? Y { get; init; }

    public AxisSpec? Z { get; init; }

    public Camera? Camera { get; init; }

    public ImmutableList<Layer> Layers { get; init; } = [];

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool EqualScales { get; init; }

    /// <summary>How many variables it needs, one for each axis; 0 if its variables are not its axes.</summary>
    public virtual int AxisCount => 0;

    /// <summary>Whether runs are drawn in it as orbits, and a cloud as particles.</summary>
    public virtual bool IsStateSpace => false;

    /// <summary>Whether it is about the second start, and goes when that does.</summary>
    public virtual bool IsAboutTwin => false;

    /// <summary>The times that orbits must reach across, if it has chosen any.</summary>
    public virtual Interval? Times => null;

    /// <summary>All that it names of the model.</summary>
    public virtual IEnumerable<string> Names => Variables;

    public virtual PanelSpec Renamed(Func<string, string> name) => this with { Variables = Variables.ConvertAll(name) };

    /// <summary>The axis along which it lays out a variable's values, if any.</summary>
    public virtual int? AxisOf(string variable) => IsStateSpace && Variables.IndexOf(variable) is >= 0 and var axis ? axis : null;

    /// <summary>What every run must output for it.</summary>
    public virtual IEnumerable<string> Outputs(IReadOnlyList<string> states) => Variables;

    public AxisSpec Axis(int index) => (index == 0 ? X : index == 1 ? Y : Z) ?? new();

    public PanelSpec WithAxis(int index, Func<AxisSpec, AxisSpec> change)
    {
        var axis = change(Axis(index)) is var changed && changed != new AxisSpec() ? changed : null;
        return index == 0 ? this with { X = axis } : index == 1 ? this with { Y = axis } : this with { Z = axis };
    }

    /// <summary>Takes whatever a view gives, and keeps the rest.</summary>
    public PanelSpec WithView(View view) => (this with { Camera = view.Camera ?? Camera })
        .WithAxis(0, axis => view.X is null ? axis : new(view.X, axis.Log))
        .WithAxis(1, axis => view.Y is null ? axis : new(view.Y, axis.Log));

    /// <summary>Keeps the axes that find their own ranges where they are in a view, until they are released.</summary>
    public PanelSpec Holding(View view) => WithAxis(0, axis => axis.Holding(view.X)).WithAxis(1, axis => axis.Holding(view.Y));

    public PanelSpec Released() => WithAxis(0, axis => axis.Released()).WithAxis(1, axis => axis.Released());

    /// <summary>Makes a linear axis logarithmic, or the other way round, and lets it find its range anew.</summary>
    public PanelSpec WithOtherScale(int index) => WithAxis(index, axis => new(Log: !axis.Log));

    /// <summary>Switches a layer. Eigenvalues and eigenvectors belong to the equilibria, and never show without them.</summary>
    public PanelSpec WithLayer(Layer layer, bool isOn)
    {
        var layers = isOn
            ? Layers.Union(layer is Layer.Eigenvalues or Layer.Eigenvectors ? [Layer.Equilibria, layer] : [layer])
            : Layers.Except(layer == Layer.Equilibria ? [Layer.Eigenvalues, Layer.Eigenvectors, layer] : [layer]);
        return this with { Layers = [.. layers] };
    }

    public virtual string? Fault() => this switch
    {
        { AxisCount: > 0 } when Variables.Count != AxisCount => $"it needs {AxisCount} \"variables\", one for each axis",
        _ when new[] { X, Y, Z }.Any(axis => axis is { Range.IsProper: false } or { Log: true, Range.Low: <= 0 }) =>
            "a range goes from a lower to a higher number, both positive on a log axis",
        { Camera: not (null or { Zoom: > 0 and <= 100, Elevation: >= -90 and <= 90, Azimuth: >= -360 and <= 360 }) } =>
            "the camera's azimuth is from -360 to 360, its elevation from -90 to 90, and its zoom from 0 to 100",
        _ => null,
    };
}

/// <param name="Range">What it spans; null to fit what is drawn.</param>
/// <param name="Log">Whether it is logarithmic.</param>
/// <param name="Held">Whether the range was not chosen, but only kept from moving under a slider or a click.</param>
internal sealed record AxisSpec(
    Interval? Range = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)] bool Log = false,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)] bool Held = false)
{
    public AxisSpec Holding(Interval? range) => Range is null && range is not null ? new(range, Log, Held: true) : this;

    public AxisSpec Released() => Held ? new(Log: Log) : this;
}
