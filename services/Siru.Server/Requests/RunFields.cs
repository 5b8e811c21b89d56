using Siru.Numerics;

namespace Siru.Server.Requests;

/// <summary>Which field of a request the solver's complaints about its settings belong to.</summary>
internal static class RunFields
{
    public static string Of(InvalidRunException refusal) => refusal.Setting switch
    {
        nameof(RunSettings.Inputs) => "values",
        nameof(RunSettings.Start) => "start_time",
        nameof(RunSettings.End) => "end_time",
        nameof(RunSettings.Outputs) => "outputs",
        "SampleInterval" => "sample_interval",
        nameof(SolverOptions.Method) => "solver.method",
        nameof(SolverOptions.Step) => "solver.step",
        nameof(SolverOptions.RelativeTolerance) => "solver.relative_tolerance",
        nameof(SolverOptions.AbsoluteTolerance) => "solver.absolute_tolerance",
        nameof(EnsemblePlan.Varied) => "members",
        nameof(EnsemblePlan.Times) => "snapshot_times",
        nameof(EnsemblePlan.Peaks) => "peaks",
        nameof(Chance.LeapTolerance) => "chance.leap_tolerance",
        _ => "model",
    };
}
