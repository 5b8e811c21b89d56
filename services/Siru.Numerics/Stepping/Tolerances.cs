using Siru.Numerics.Compilation;
using Siru.Numerics.Lowering;

namespace Siru.Numerics.Stepping;

/// <summary>
/// How large each state's error may be. No one absolute tolerance suits every model, so one that is not given is chosen
/// state by state: smaller for a state that starts small, and next to nothing for a population.
/// </summary>
internal static class Tolerances
{
    public const double DefaultRelative = 1e-8;

    private const double DefaultAbsolute = 1e-12;
    private const double Negligible = 1e-100;

    /// <summary>Sets one lane's tolerances from its initial state.</summary>
    public static void Set(Frame frame, int lane, LoweredModel model, SolverOptions options)
    {
        var slots = model.Slots;
        var given = options.AbsoluteTolerance is { } absolute ? Math.Max(absolute, 1e-300) : (double?)null;
        frame[Slots.RelativeTolerance, lane] = options.RelativeTolerance ?? DefaultRelative;
        frame[Slots.LeastAbsoluteTolerance, lane] = given ?? Negligible;

        var largest = 0.0;
        for (var i = 0; i < slots.State.Count; i++)
        {
            largest = Math.Max(largest, Math.Abs(frame[slots.State[i], lane]));
        }

        var usual = largest is > 0 and < 1 ? Math.Max(DefaultAbsolute * largest, 1e-300) : DefaultAbsolute;
        for (var i = 0; i < slots.State.Count; i++)
        {
            var size = Math.Abs(frame[slots.State[i], lane]);
            frame[slots.AbsoluteTolerance[i], lane] = given
                ?? (model.Populations[i] ? Math.Min(Negligible, usual)
                : size > 0 ? Math.Clamp(DefaultRelative * size, 1e-6 * usual, usual)
                : usual);
        }
    }

    /// <summary>A single trajectory's tolerance for a state of this size.</summary>
    public static double At(Frame frame, Slots slots, int state, double size) =>
        frame[slots.AbsoluteTolerance[state]] + (frame[Slots.RelativeTolerance] * size);

    /// <summary>One over each state's tolerance in a step between two states.</summary>
    public static Value[] Weights(KernelBuilder b, LoweredModel model, Value[] state, Value[] next)
    {
        var tolerances = model.InfectedGroup.Length == 0
            ? b[model.Slots.AbsoluteTolerance]
            : b.Map(model.Kernels, "tolerances", state, (c, y) => ShrunkWithInfected(c, model, y));
        var relative = b[Slots.RelativeTolerance];
        return [.. state.Select((y, i) => b.Constant(1) / y.Abs().AtLeast(next[i].Abs()).MultiplyAdd(relative, tolerances[i]))];
    }

    // The infected may fall together as a single population does, so their tolerance shrinks with their total.
    private static Value[] ShrunkWithInfected(KernelBuilder b, LoweredModel model, Func<int, Value> state)
    {
        var tolerances = b[model.Slots.AbsoluteTolerance];
        var total = model.Model.Infected.Select(infected => state(infected).Abs()).Aggregate((sum, next) => sum + next);
        foreach (var i in model.InfectedGroup)
        {
            tolerances[i] = tolerances[i].AtMost((total * DefaultAbsolute).AtLeast(b[Slots.LeastAbsoluteTolerance]));
        }

        return tolerances;
    }
}
