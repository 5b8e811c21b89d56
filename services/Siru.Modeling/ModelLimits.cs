namespace Siru.Modeling;

/// <summary>Bounds on a model, far above real use, so that any text can be read in bounded time, memory and stack.</summary>
public static class ModelLimits
{
    public const int TextLength = 1_000_000;

    /// <summary>Names, numbers and signs.</summary>
    public const int Tokens = 300_000;

    /// <summary>Brackets, signs and powers inside one another.</summary>
    public const int Nesting = 200;

    public const int States = 200_000;

    public const int Parameters = 250_000;

    /// <summary>Named quantities, and likewise flows.</summary>
    public const int Definitions = 500_000;

    /// <summary>The states on one side of a reaction.</summary>
    public const int FlowEnds = 100;

    public const int Indices = 200;

    /// <summary>The values of one index.</summary>
    public const int IndexValues = 250_000;

    /// <summary>The subscripts of one name.</summary>
    public const int Subscripts = 8;

    public const int Events = 5_000;

    public const int Presets = 1_000;

    public const int Panels = 16;

    /// <summary>Distinct operations, once functions and delayed quantities are expanded.</summary>
    public const int Operations = 100_000;

    /// <summary>Operations visited while expanding, whether distinct or not.</summary>
    public const int ExpansionSteps = 1_000_000;

    /// <summary><see cref="Operations"/> for a text with indices.</summary>
    public const int IndexedOperations = 4_000_000;

    /// <summary><see cref="ExpansionSteps"/> for a text with indices.</summary>
    public const int IndexedExpansionSteps = 30_000_000;

    /// <summary>Errors reported for one text, and likewise warnings.</summary>
    public const int Diagnostics = 100;

    /// <summary>Derivatives that are defined in terms of each other. Solving for them takes 2^n operations.</summary>
    public const int CoupledRates = 8;

    /// <summary>How many steps back or ahead a map may reach.</summary>
    public const int MapOrder = 1_000;

    public const int Noises = 5_000;
}
