using System.Collections.Immutable;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;
using Siru.Documents.Data;
using Siru.V1;

namespace Siru.Documents.Scenes;

/// <summary>
/// A model with its values, the runs beside it and the panels that show them. What is null is left to the model.
/// </summary>
internal sealed partial record ModelScene : Scene
{
    public required ModelSource Model { get; init; }

    /// <summary>While the text is being typed, its last version without errors, which the rest of the scene fits.</summary>
    [JsonIgnore]
    public ModelSource? LastGood { get; init; }

    public string? Preset { get; init; }

    public ImmutableSortedDictionary<string, double> Values { get; init; } = NoValues;

    public double? From { get; init; }

    public double? To { get; init; }

    public double? Every { get; init; }

    public Solver? Solver { get; init; }

    /// <summary>The main run's name in legends, where there are others.</summary>
    public string? Label { get; init; }

    public ImmutableList<Comparison> Comparisons { get; init; } = [];

    /// <summary>How far from the main run's first state a second run starts.</summary>
    public double? Twin { get; init; }

    public Cloud? Cloud { get; init; }

    /// <summary>The starting states of orbits, which are followed in both directions. One may name its time "t".</summary>
    public ImmutableList<ImmutableSortedDictionary<string, double>> Orbits { get; init; } = [];

    /// <summary>Data to lay over the model.</summary>
    public SceneData? Data { get; init; }

    public FitSpec? Fit { get; init; }

    public ImmutableList<PanelSpec> Panels { get; init; } = [];

    /// <summary>Whether the next-generation R0 is stated under the title.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool R0 { get; init; }

    /// <summary>Whether the Lyapunov exponents are stated under the title.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Lyapunov { get; init; }

    /// <summary>Where the time cursor stands, paused. Without it the scene plays from its start.</summary>
    public double? Time { get; init; }

    /// <summary>How long the run takes to play.</summary>
    public double? Seconds { get; init; }

    public static ImmutableSortedDictionary<string, double> NoValues { get; } =
        ImmutableSortedDictionary.Create<string, double>(StringComparer.Ordinal);

    public override string Name() => Title is { Length: > 0 } ? Title
        : TitleLine().Match(Model.Text ?? "") is { Success: true } line ? line.Groups[1].Value
        : Model.Name ?? Model.File ?? "typed model";

    public override SceneData? DataOf() => Data;

    public override IEnumerable<string> Faults()
    {
        if (Comparisons.Select(comparison => comparison.Model).Append(Model).Any(model => model is { IsProper: false }))
        {
            yield return "a model needs either \"name\" or \"text\"";
        }

        if (Cloud is { Count: < 1 or > Cloud.MostParticles })
        {
            yield return $"a \"cloud\" has from 1 to {Cloud.MostParticles} particles";
        }

        if (Seconds is not (null or (> 0 and < double.PositiveInfinity)))
        {
            yield return "\"seconds\" must be a positive number";
        }

        if (Time is double.NaN)
        {
            yield return "\"time\" must be a number";
        }

        foreach (string fault in (Data?.Faults() ?? []).Concat(Fit?.Faults() ?? []))
        {
            yield return fault;
        }

        foreach (var (index, panel) in Panels.Index())
        {
            if (panel.Fault() is { } fault)
            {
                yield return $"panel {index + 1}: {fault}";
            }
        }
    }

    [GeneratedRegex("""^\s*title\s+"([^"\n]+)""", RegexOptions.Multiline)]
    private static partial Regex TitleLine();
}

/// <summary>A catalogue model's name, or a model's text.</summary>
internal sealed record ModelSource
{
    public string? Name { get; init; }

    /// <summary>The name of the file that the text came from. It is a label, and is never opened.</summary>
    public string? File { get; init; }

    public TextFormat? Format { get; init; }

    [JsonConverter(typeof(LinesConverter))]
    public string? Text { get; init; }

    public HeldFiles? Files { get; init; }

    /// <summary>Whether the user gave the text, and not a scene's file, so that the files it names may be read.</summary>
    [JsonIgnore]
    public bool IsUsers { get => field || Path is not null; init; }

    /// <summary>The file that the text came from. A saved scene holds the text itself, so that it can be passed around.</summary>
    [JsonIgnore]
    public string? Path { get; init; }

    /// <summary>What that file held when it was read.</summary>
    [JsonIgnore]
    public string? FileText { get; init; }

    [JsonIgnore]
    public bool IsProper => Name is null != Text is null;

    public static ModelSource Of(ModelReference model, string? path = null) => model.HasName ? new() { Name = model.Name } : new()
    {
        Text = model.Text,
        Format = model.Format == TextFormat.Xppaut ? model.Format : null,
        File = System.IO.Path.GetFileName(path),
        Files = HeldFiles.Of(model.Files),
        IsUsers = true,
        Path = path,
        FileText = path is null ? null : model.Text,
    };

    public ModelReference ToReference() =>
        Text is null ? new() { Name = Name } : new() { Text = Text, Format = Format ?? default, Files = { Files?.All ?? [] } };
}

internal sealed record Solver(SolverMethod? Method = null, double? Step = null, double? Rtol = null, double? Atol = null)
{
    [JsonIgnore]
    public bool HasFixedStep => Method is SolverMethod.Euler or SolverMethod.Rk4;

    public SolverSettings ToSettings()
    {
        var settings = new SolverSettings { Method = Method ?? default };
        if (Step is { } step)
        {
            settings.Step = step;
        }

        if (Rtol is { } relative)
        {
            settings.RelativeTolerance = relative;
        }

        if (Atol is { } absolute)
        {
            settings.AbsoluteTolerance = absolute;
        }

        return settings;
    }
}

/// <summary>
/// A run beside the main one. It is like the main one except for what it says, and so follows the sliders unless pinned.
/// </summary>
internal sealed record Comparison
{
    public string? Label { get; init; }

    /// <summary>Whether it takes no preset, values or solver from the main run.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Pinned { get; init; }

    public ModelSource? Model { get; init; }

    public string? Preset { get; init; }

    public ImmutableSortedDictionary<string, double> Values { get; init; } = ModelScene.NoValues;

    public Solver? Solver { get; init; }
}

/// <summary>Particles that start around the main run's start, within <paramref name="Spread"/> times each state's size.</summary>
internal sealed record Cloud(int Count = 10_000, double Spread = 0.01)
{
    public const int MostParticles = 50_000;
}
