using Siru.Numerics.Compilation;
using Siru.Numerics.Lowering;
using Siru.Numerics.Methods;

namespace Siru.Numerics.Stepping;

/// <summary>Runs an explicit method's compiled step.</summary>
internal sealed class ExplicitStepper(Frame frame, LoweredModel model, Tableau tableau) : Stepper
{
    private Regime _regime = null!;
    private Kernel _step = null!;
    private Kernel? _interpolant;
    private Kernel? _stiffness;

    public override Method Method => tableau.Method;

    public override int Order => tableau.Order;

    public override void Attempt(Regime regime)
    {
        if (regime != _regime)
        {
            (_regime, _interpolant, _stiffness) = (regime, null, null);
            _step = regime.Kernels.Get("step", tableau, Lanes.Single, WriteStep, model.Slots.Loop);
        }

        frame.Run(_step);
        Evaluations += tableau.SolutionRow;
    }

    public override void Interpolate()
    {
        frame.Run(_interpolant ??= RungeKutta.InterpolantKernel(model, _regime, tableau, Lanes.Single));
        Evaluations += tableau.Rows.Length - 1 - tableau.SolutionRow;
    }

    public override double Stiffness()
    {
        frame.Run(_stiffness ??= RungeKutta.StiffnessKernel(model, _regime, tableau, Lanes.Single));
        return Math.Sqrt(frame[Slots.SquaredStiffness]);
    }

    private void WriteStep(KernelBuilder b)
    {
        var method = new RungeKutta(b, model, _regime, tableau);
        (b[model.Slots.NextState], b[model.Slots.NextRate]) = method.Step(b[Slots.NextTime], keep: true);
        b[Slots.SquaredError] = method.SquaredError(b[model.Slots.NextState]);
        b[Slots.Growth] = StepControl.Growth(b, b[Slots.SquaredError], tableau.Order);
    }
}
