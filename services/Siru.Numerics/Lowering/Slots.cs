using Siru.Modeling;
using Siru.Numerics.Compilation;

namespace Siru.Numerics.Lowering;

/// <summary>Where everything that a model's kernels share lies in a frame.</summary>
internal sealed class Slots
{
    // Fixed for a run.
    public const int Start = 0;
    public const int Direction = 1;
    public const int IsAdaptive = 2;
    public const int RelativeTolerance = 3;
    public const int LeastAbsoluteTolerance = 4;

    // The present, and the step that is being tried or was last taken.
    public const int Time = 5;
    public const int NextTime = 6;
    public const int StepStart = 7;
    public const int StepLength = 8;
    public const int SquaredError = 9;
    public const int Growth = 10;
    public const int LastLogError = 11;
    public const int SquaredStiffness = 12;

    // When outputs or switches are wanted (for lanes, the next sample), and the side of a delayed jump to take there.
    public const int Probe = 13;
    public const int Side = 14;

    // The schedule of switches in time: whether the present instant is over, and direction × time of the next switch.
    public const int InstantIsOver = 15;
    public const int NextSwitch = 16;

    // The modes on the two sides of a sliding switch, and the modes of the two conditions that end the slide.
    public const int ModeBelow = 17;
    public const int ModeAbove = 18;
    public const int PushFromBelow = 19;
    public const int PushFromAbove = 20;

    // Lanes control their own steps.
    public const int Stop = 21;
    public const int Proposal = 22;
    public const int MaxStep = 23;
    public const int Attention = 24;

    // The span in which a peak is sought.
    public const int SearchFrom = 25;
    public const int SearchTo = 26;

    // Whether the kernel that last ran was at or beside a 0/0; see Limits.
    public const int IsNearLimit = 27;

    // The time that is called zero in a step too short for the digits of time.
    public const int Origin = 28;

    // The share by which delayed states are moved, with the present ones' perturbation.
    public const int PastPerturbation = 29;

    // Where loops call for the rates: the time, and the side of a delayed jump.
    public const int StageTime = 30;
    public const int StageSide = 31;

    public const int MaxStages = 16;
    public const int MaxInterpolantRows = 8;

    private const int MaxSums = 4;

    private readonly int _rowStride;

    public Slots(Model model)
    {
        var states = model.States.Count;
        var names = 1 + states + model.Parameters.Count + model.Quantities.Count;
        var isLooped = states >= Loop.LeastStates;
        var sums = Take(isLooped ? MaxSums : 0);
        Given = Take(model.Parameters.Count + states);
        (Count, _rowStride) = isLooped ? (Loop.Padded(Count), Loop.Padded(states)) : (Count, states);
        State = Row();
        Rate = Row();
        NextState = Row();
        NextRate = Row();
        AbsoluteTolerance = Row();
        Perturbation = Row();
        Interpolant = Take(MaxInterpolantRows * _rowStride);
        Stages = Take(MaxStages * _rowStride);
        Loop = isLooped ? new(states, sums.End, Row(), Row(), sums) : null;
        Conditions = Take(model.Events.Count);
        Outputs = Take(names);
        Peaks = Take(4 * (isLooped ? names - model.Parameters.Count : names));

        Block Row() => Take(_rowStride) with { Count = states };
    }

    public int Count { get; private set; } = StageSide + 1;

    /// <summary>How a large model's steps loop over its states; null for a small one.</summary>
    public Loop? Loop { get; }

    /// <summary>Parameters, then initial states, as they were set; NaN asks for the default.</summary>
    public Block Given { get; }

    public Block State { get; }

    public Block Rate { get; }

    public Block NextState { get; }

    public Block NextRate { get; }

    /// <summary>The state and the rate, which lie side by side.</summary>
    public Block Present => new(State.First, 2 * _rowStride);

    /// <summary>Likewise the next ones.</summary>
    public Block Next => new(NextState.First, 2 * _rowStride);

    public Block AbsoluteTolerance { get; }

    /// <summary>What is added to the states, to see how much a switch minds their errors. Otherwise it is zero.</summary>
    public Block Perturbation { get; }

    /// <summary>The last step's polynomial, a row for each coefficient.</summary>
    public Block Interpolant { get; }

    public Block Stages { get; }

    /// <summary>Whether each event's condition holds.</summary>
    public Block Conditions { get; }

    public Block Outputs { get; }

    /// <summary>For each output whose peak is sought: the greatest value, its time, and a bracket.</summary>
    public Block Peaks { get; }

    public Block Stage(int index) => new(Stages[index * _rowStride], State.Count);

    public Block Coefficient(int row) => new(Interpolant[row * _rowStride], State.Count);

    public Block Take(int count)
    {
        Count += count;
        return new Block(Count - count, count);
    }
}
