using Siru.Modeling;
using Siru.Modeling.Expressions;

namespace Siru.Numerics.Analysis;

internal enum TermRole
{
    /// <summary>The infected move on, recover, die or shed.</summary>
    Transition,
    NewInfection,

    /// <summary>New infections of an earlier time, which now reach the end of a fixed latency or infectious period.</summary>
    Echo,
}

/// <summary>A term in a state's rate that is proportional to the infected while they are few.</summary>
/// <param name="State">The state whose rate it is in.</param>
/// <param name="Value">The term, with its sign.</param>
/// <param name="Factors">Its factors above the fraction line.</param>
/// <param name="Flow">The flow that it is part of; null in an equation.</param>
internal sealed record InfectionTerm(int State, Expr Value, List<Expr> Factors, Flow? Flow)
{
    /// <summary>Its value early in an outbreak, which tells a gain from a loss.</summary>
    public required double Size { get; init; }

    /// <summary>Its factors that hold states, without their lags. Terms of one shape differ by a coefficient or a lag.</summary>
    public required string Shape { get; init; }

    /// <summary>The infected states that it is proportional to.</summary>
    public required int[] Carriers { get; init; }

    /// <summary>The uninfected states that it rises with: the S of β S I.</summary>
    public required int[] Susceptibles { get; init; }

    /// <summary>Whether it has a second factor that holds states, as β S I and β (1 − I) I have and γ I has not.</summary>
    public required bool IsContact { get; init; }

    public required double Lag { get; init; }

    public TermRole Role { get; set; }

    /// <summary>The uninfected states that lose those whom it infects.</summary>
    public int[] Sources { get; set; } = [];

    /// <summary>For an echo of a rate that depends on t, how far its own t lies back.</summary>
    public double TimeShift { get; set; }

    /// <summary>The states that its flow uses up, on balance.</summary>
    public required int[] Consumed { get; init; }

    public bool IsGain => Flow is null ? Size > 0 : !Consumed.Contains(State);
}
