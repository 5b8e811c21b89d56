using Siru.Modeling;
using Siru.Modeling.Expressions;
using Siru.Numerics;

namespace Siru.Server.Requests;

/// <summary>A request's model, checked and ready to compile. Calls share it.</summary>
internal sealed class ResolvedModel
{
    public ResolvedModel(ReadResult read)
    {
        (Model, Warnings, SiruText) = (read.Model!, read.Diagnostics, read.SiruText);
        Compiled = new CompiledModel(Model);
        HasStart = Model.States.All(state => state.HasInitial);
        OperationCount = Expr.PostOrder(
        [
            .. Model.States.SelectMany(state => new[] { state.Rate, state.Initial, state.History ?? state.Initial }),
            .. Model.Parameters.Select(parameter => parameter.Default),
            .. Model.Quantities.Select(quantity => quantity.Value),
            .. Model.Events.SelectMany(when => when.Assignments.Select(change => change.Value).Append(when.Condition)),
        ]).Count;
    }

    public Model Model { get; }

    public CompiledModel Compiled { get; }

    public IReadOnlyList<Diagnostic> Warnings { get; }

    public string SiruText { get; }

    /// <summary>Whether every state has an initial value, as a run needs.</summary>
    public bool HasStart { get; }

    public int OperationCount { get; }

    /// <summary>Whether compiling it is bulk work in itself.</summary>
    public bool IsLarge => OperationCount > 1_000 || Model.States.Count > 50;

    /// <summary>The preset that a request's <c>preset</c> field names; null for none.</summary>
    public Preset? PresetFor(string name)
    {
        if (name.Length == 0)
        {
            return null;
        }

        var known = Model.Presets.Count > 0 ? string.Join(", ", Model.Presets.Select(preset => $"'{preset.Name}'")) : "none";
        return Model.FindPreset(name)
            ?? throw new BadRequestException("preset", $"There is no preset '{name}'. The model has {known}.");
    }

    /// <summary>The index of the state that a request's field names, in any of its spellings.</summary>
    public int StateOf(string name, string field) => Model.FindState(name) ?? throw new BadRequestException(
        field, $"'{name}' is not one of the model's states.{Suggestions.Offer(name, Model.States.Select(state => state.Name))}");

    /// <summary>The inputs from a request's <c>preset</c> and <c>values</c> fields.</summary>
    public Inputs InputsFor(string preset, IEnumerable<KeyValuePair<string, double>> values)
    {
        var inputs = new Inputs(Model);
        if (PresetFor(preset) is { } found)
        {
            inputs.Apply(found.Name);
        }

        foreach (var (name, value) in values)
        {
            inputs.Set(name, value);
        }

        return inputs;
    }

    /// <summary>A run's span: what the request gives, or else the preset's, or else the model's.</summary>
    public (double Start, double End) SpanFor(string preset, double? start = null, double? end = null)
    {
        var found = PresetFor(preset);
        var (usualStart, usualEnd) = (found?.StartTime ?? Model.StartTime, found?.EndTime ?? Model.EndTime);
        var from = start ?? usualStart;
        BadRequestException.ThrowIf(!double.IsFinite(from), "start_time", "The start must be a finite number.");
        BadRequestException.ThrowIf(end is double.NaN, "end_time", "The end must be a number.");

        // A start beyond the usual end asks for a later run, not for a backward one.
        var isBeyond = usualEnd > usualStart ? from >= usualEnd : from <= usualEnd;
        return (from, end ?? (isBeyond ? from + (usualEnd - usualStart) : usualEnd));
    }

    /// <summary>
    /// The model's own spacing of samples, or else 1, 2 or 5 times a power of ten, for about a thousand of them.
    /// </summary>
    public double SampleIntervalFor(double start, double end)
    {
        if (Model.SampleInterval is { } own)
        {
            return own;
        }

        double[] spans = [Math.Abs(end - start), Math.Abs(Model.EndTime - Model.StartTime), 10];
        var wanted = spans.First(span => double.IsNormal(span / 1000)) / 1000;
        var exponent = Math.Floor(Math.Log10(wanted));
        var digit = (wanted / Math.Pow(10, exponent)) switch { > 4.999 => 5, > 1.999 => 2, _ => 1 };
        return exponent < 0 ? digit / Math.Pow(10, -exponent) : digit * Math.Pow(10, exponent);
    }
}
