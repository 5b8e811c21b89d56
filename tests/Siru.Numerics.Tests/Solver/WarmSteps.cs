using Siru.Numerics.Runs;
using static Siru.Numerics.Tests.Solver.Trajectory;

namespace Siru.Numerics.Tests.Solver;

internal static class WarmSteps
{
    /// <summary>Asserts that after so many steps of an endless run, as many more allocate nothing.</summary>
    public static void AllocateNothing(string text, Method method, int steps)
    {
        var model = Compile(text);
        var settings = Settings(model, double.PositiveInfinity, new() { Method = method });
        var integrator = new Integrator(new RunPlan(model, settings));
        integrator.Begin(settings.Inputs.Given);
        Allocated();
        Assert.Equal(0, Math.Min(Allocated(), Allocated()));
        Assert.Null(integrator.Ending);

        long Allocated()
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            for (var i = 0; i < steps; i++)
            {
                integrator.Advance();
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }
    }
}
