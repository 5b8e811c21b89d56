using Siru.Modeling;
using Siru.Numerics.Analysis;

namespace Siru.Numerics.Tests.Analysis;

internal static class Settings
{
    public static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    /// <summary>A catalogue model, or one written with " | " between its lines.</summary>
    public static ModelSetting Of(string source, params (string Name, double Value)[] values)
    {
        var compiled = Solver.Trajectory.Compile(source, needsStart: false);
        var model = compiled.Model;
        var inputs = new Inputs(model);
        Array.ForEach(values, value => inputs.Set(value.Name, value.Value));
        return new ModelSetting(compiled, inputs, model.StartTime, model.EndTime);
    }

    public static EquilibriumSurvey Survey(string source, params (string Name, double Value)[] values)
    {
        var setting = Of(source, values);
        return EquilibriumSurvey.Find(setting, new Interval?[setting.Compiled.Model.States.Count], null, Cancellation);
    }

    public static void AssertNear(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance = 1e-9) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= tolerance * Math.Max(1, Math.Abs(a)));
}
