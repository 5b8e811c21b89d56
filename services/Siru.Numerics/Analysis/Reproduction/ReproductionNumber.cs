namespace Siru.Numerics.Analysis;

/// <summary>A model's R0, with all that it rests on.</summary>
public sealed record ReproductionNumber
{
    /// <summary>Null where the model has none; the notes then say why.</summary>
    public double? R0 { get; init; }

    /// <summary>The rate at which a few infected multiply, which is above 0 exactly when R0 is above 1.</summary>
    public double? GrowthRate { get; init; }

    /// <summary>The states on which R0 depends, as they are without infection, by index.</summary>
    public IReadOnlyDictionary<int, double> DiseaseFree { get; init; } = new Dictionary<int, double>();

    /// <summary>The flows and terms that were taken for new infections.</summary>
    public IReadOnlyList<string> NewInfections { get; init; } = [];

    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>What should be changed in the model.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}
