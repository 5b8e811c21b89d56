using System.Collections.Immutable;
using Siru.Figures.Description;

namespace Siru.Documents.Scenes;

/// <summary>A panel with a parameter across. Up is a second parameter, or else what becomes of its one variable.</summary>
internal abstract record VaryingSpec : PanelSpec
{
    public ImmutableList<Varied> Vary { get; init; } = [];

    public virtual int MostVaried => 2;

    public override IEnumerable<string> Names => [.. Variables, .. Vary.Select(varied => varied.Name)];

    /// <summary>Whether a state's start is worth offering for an axis.</summary>
    public abstract bool CanVaryStarts(bool hasFlows);

    public override PanelSpec Renamed(Func<string, string> name) =>
        (VaryingSpec)base.Renamed(name) with { Vary = Vary.ConvertAll(varied => varied with { Name = name(varied.Name) }) };

    public override string? Fault() => this switch
    {
        _ when Vary.IsEmpty || Vary.Count > MostVaried || Vary.Contains(null!) =>
            $"it needs {(MostVaried == 1 ? "one parameter" : "one or two parameters")} in \"vary\", as [{{ \"name\": \"r\" }}]",
        { Vary: [var first, var second] } when first.Name == second.Name => "it cannot \"vary\" one parameter twice",
        _ when Vary.Exists(varied => varied.Range is { IsProper: false }) => "a range goes from a lower to a higher number",
        { Variables.Count: > 1 } => "it takes one name in \"variables\"",
        _ => base.Fault(),
    };
}

/// <summary>A parameter or a start along an axis.</summary>
internal sealed record Varied
{
    public required string Name { get; init; }

    /// <summary>What the axis spans until it is zoomed; null for the slider's range.</summary>
    public Interval? Range { get; init; }
}
