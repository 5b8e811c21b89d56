using Siru.Numerics;
using Siru.V1;

namespace Siru.Server.Requests;

/// <summary>Between the contract's messages and the solver's own types.</summary>
internal static class SolverConversions
{
    private static readonly (SolverMethod Sent, Method Own)[] Methods =
    [
        (SolverMethod.Auto, Method.Auto),
        (SolverMethod.Unspecified, Method.Auto),
        (SolverMethod.Euler, Method.Euler),
        (SolverMethod.Rk4, Method.Rk4),
        (SolverMethod.Tsit5, Method.Tsit5),
        (SolverMethod.Dop853, Method.Dop853),
        (SolverMethod.Rodas5P, Method.Rodas5P),
    ];

    public static SolverOptions ToOptions(this SolverSettings? settings)
    {
        settings ??= new SolverSettings();
        var method = Array.FindIndex(Methods, pair => pair.Sent == settings.Method);
        BadRequestException.ThrowIf(method < 0, "solver.method", "This server does not know that method.");
        return new SolverOptions
        {
            Method = Methods[method].Own,
            Step = settings.HasStep ? settings.Step : null,
            RelativeTolerance = settings.HasRelativeTolerance ? settings.RelativeTolerance : null,
            AbsoluteTolerance = settings.HasAbsoluteTolerance ? settings.AbsoluteTolerance : null,
        };
    }

    public static SolverMethod ToMessage(this Method method) => Array.Find(Methods, pair => pair.Own == method).Sent;

    public static RunOutcome ToMessage(this Outcome outcome) => outcome switch
    {
        Outcome.Completed => RunOutcome.Completed,
        Outcome.Stopped => RunOutcome.Stopped,
        Outcome.NotANumber => RunOutcome.NotANumber,
        Outcome.BlowUp => RunOutcome.BlowUp,
        Outcome.StepTooSmall => RunOutcome.StepTooSmall,
        Outcome.EventsPileUp => RunOutcome.EventsPileUp,
        Outcome.LimitReached => RunOutcome.LimitReached,
        _ => throw new ArgumentOutOfRangeException(nameof(outcome)),
    };

    public static V1.RunWarning ToMessage(this Numerics.RunWarning warning) =>
        new() { Topic = warning.Topic, Message = warning.Message };
}
