using Siru.Modeling;
using Siru.Modeling.Expressions;
using Siru.Numerics;

namespace Siru.Server.Requests;

/// <summary>A request's model, checked and ready to compile. Calls share it.</summary>
internal sealed class ResolvedModel
{
    private IReadOnlyList<string>? _usualOutputs;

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
            .. Model.NoiseTerms.Select(term => term.Coefficient),
            .. Model.Events.SelectMany(when => when.Assignments.Select(change => change.Value).Append(when.Condition)),
        ]).Count;

        // Equal rates are one expression, and an unused parameter is none, but each takes its place in a run.
        OperationCount = Math.Max(OperationCount, Model.States.Count + Model.Parameters.Count);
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

    /// <summary>Whether even going through it once takes milliseconds.</summary>
    public bool IsVast => OperationCount > 20_000;

    /// <summary>What a call that leaves the noise out says of that; nothing for a model without noise.</summary>
    public IReadOnlyList<string> DriftNotes => Model.Noises.Count == 0
        ? []
        : ["The model's noise is left out here: this is about its drift, the equations with every noise at zero."];

    /// <summary>The columns for a request's <c>outputs</c> field.</summary>
    public IReadOnlyList<string> OutputsFor(IReadOnlyList<string> outputs) => outputs.Count > 0
        ? Expand(outputs, "outputs")
        : _usualOutputs ??= Expand(Model.DefaultOutputs, "outputs");

    /// <summary>A list of outputs, with each family's elements in place of its name.</summary>
    public IReadOnlyList<string> Expand(IReadOnlyList<string> names, string field)
    {
        BadRequestException.ThrowIf(
            names.Sum(name => Model.FindFamily(name)?.Count ?? 1L) >= Limits.Columns,
            field,
            $"A row would be over the limit of {Limits.Columns} columns.");
        return Model.Families.Count == 0 ? names : [.. names.SelectMany(Elements)];

        IEnumerable<string> Elements(string name) =>
            Model.FindFamily(name) is not null ? Model.ElementsOf(name)
            : name == "t" || Model.FindInput(name) is not null || Model.FindQuantity(name) is not null ? [name]
            : throw new BadRequestException(field, Model.Misindexed(name)
                ?? $"The model has no state, quantity or parameter '{name}'.{Suggestions.Offer(name, Outputs())}");

        IEnumerable<string> Outputs() => FamilyNames.WithoutIndices(Model.States.Select(state => state.Name)
            .Concat(Model.Quantities.Select(quantity => quantity.Name)).Concat(Model.Parameters.Select(p => p.Name)));
    }

    /// <summary>The inputs that a name stands for: a family's elements, or else itself.</summary>
    public IEnumerable<string> InputsNamed(string name) =>
        Model.FindInputFamily(name) is { } family ? Model.ElementsOf(family.Name) : [name];

    /// <summary>The column of a varied input. A state is named as its initial value, since its own name is a result's.</summary>
    public string NameOfVaried(string name) =>
        Model.FindInputFamily(name) is { Kind: FamilyKind.State } family ? $"{family.Name}(0)"
        : Model.FindInput(name) - Model.Parameters.Count is >= 0 and var state ? $"{Model.States[state].Name}(0)"
        : name;

    /// <summary>Refuses a map where only rates have a meaning.</summary>
    public void RequireRates(string what, string instead) =>
        BadRequestException.ThrowIf(Model.IsMap, "model", $"{what} rates, and this model is a map. {instead}");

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
        field,
        (Model.FindFamily(name.Split('[')[0])?.Kind == FamilyKind.State ? Model.Misindexed(name) : null)
            ?? $"'{name}' is not one of the model's states."
            + Suggestions.Offer(name, FamilyNames.WithoutIndices(Model.States.Select(state => state.Name))));

    /// <summary>The inputs from a request's <c>preset</c> and <c>values</c> fields.</summary>
    public Inputs InputsFor(string preset, IEnumerable<KeyValuePair<string, double>> values)
    {
        var inputs = new Inputs(Model);
        if (PresetFor(preset) is { } found)
        {
            inputs.Apply(found.Name);
        }

        inputs.Set(values);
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
    /// A map has one at every step.
    /// </summary>
    public double SampleIntervalFor(double start, double end)
    {
        if (Model.SampleInterval is { } own)
        {
            return own;
        }

        if (Model.IsMap)
        {
            return 1;
        }

        double[] spans = [Math.Abs(end - start), Math.Abs(Model.EndTime - Model.StartTime), 10];
        var wanted = spans.First(span => double.IsNormal(span / 1000)) / 1000;
        var exponent = Math.Floor(Math.Log10(wanted));
        var digit = (wanted / Math.Pow(10, exponent)) switch { > 4.999 => 5, > 1.999 => 2, _ => 1 };
        return exponent < 0 ? digit / Math.Pow(10, -exponent) : digit * Math.Pow(10, exponent);
    }
}
