using Siru.Modeling;
using Siru.Numerics.Compilation;
using Siru.Numerics.Runs;
using Siru.Numerics.Stochastic.Paths;
using Siru.Numerics.Stochastic.Sampling;
using static System.FormattableString;

namespace Siru.Numerics.Stochastic.Diffusions;

/// <summary>Runs of a model with noise. The kernel is one step of the best method that the noise allows.</summary>
internal sealed class DiffusionPlan : PathPlan
{
    private const int MostCouplings = 20_000;
    private const int MostStates = 5_000;

    private readonly Diffusion _equations;
    private readonly ILookup<int, int>? _couplings;
    private readonly bool _isFixed;

    public DiffusionPlan(CompiledModel model, RunSettings settings, IReadOnlyList<string> peaks, ulong seed)
        : base(model.Model, Checked(model, settings, peaks), seed)
    {
        (_equations, _isFixed) = (new Diffusion(Model), settings.Options.Step is not null);
        LongestStep = settings.Options.Step ?? UsualStep(Written, settings.End - settings.Start);
        var isEuler = settings.Options.Method == Method.Euler;
        _couplings = isEuler || _equations.IsAdditive ? null : NoiseMethods.Couplings(_equations, MostCouplings);
        NoiseMethod = _couplings is not null ? Numerics.NoiseMethod.Platen
            : !isEuler && _equations.IsAdditive ? Numerics.NoiseMethod.Sra1
            : Numerics.NoiseMethod.EulerMaruyama;
        _ = SingleKernel; // A model that is too large is refused now, and not in the middle of a stream.
        var names = Run.OutputNames.Concat(peaks);
        if (names.FirstOrDefault(name => Written.FindQuantity(name) is { } q && Written.Quantities[q].HoldsNoise) is { } noisy)
        {
            Warnings.Add(new RunWarning(
                "noise in an output",
                $"{noisy} is given without its noise, which has no value at an instant. To see it, integrate it: W' = {noisy}"));
        }
    }

    public double LongestStep { get; }

    public override NoiseMethod? NoiseMethod { get; }

    public override bool SuitsLanes => Model.Slots.Loop is null;

    public override RandomPath NewPath(List<FiredEvent>? log) => new DiffusionPath(this, log);

    public override Kernel KernelFor(Lanes lanes) =>
        Model.Kernels.Get("noise", (NoiseMethod, _isFixed, PeakKey), lanes, WriteStep);

    public override void NoteSampleInterval(double interval)
    {
        if (interval < LongestStep / 10)
        {
            Warnings.Add(new RunWarning(
                "samples inside steps",
                Invariant($"The samples lie on straight lines between steps of up to {LongestStep}. For noise as fine as they ")
                + Invariant($"are, ask for a step of {interval}.")));
        }
    }

    protected override void WriteStep(KernelBuilder b)
    {
        var (t, y, stop) = (b[Lowering.Slots.Time], b[Model.Slots.State], b[Lowering.Slots.Stop]);
        var h = _isFixed ? b[Lowering.Slots.MaxStep] : new NoiseStepControl(Model, _equations, t, y).Step();

        // Steps end on multiples of their length, which are never summed.
        var start = b[Lowering.Slots.Start];
        var next = start + (h * ((((t - start) / h) + 0.01).Floor() + 1));
        next = (next + (h * 0.01) < stop).Select(next, stop);
        var methods = new NoiseMethods(
            _equations, t, y, next - t, [.. Written.Noises.Select((_, noise) => Threefry.Normals(Slots.Words(b, noise)))]);
        var stepped = NoiseMethod switch
        {
            Numerics.NoiseMethod.Sra1 => methods.Sra1(),
            Numerics.NoiseMethod.Platen => methods.Platen(_couplings!),
            _ => methods.EulerMaruyama(),
        };

        // A step that is not wanted yet is not judged yet.
        var isWanted = (t < b[Slots.Limit]) & (t < stop);
        var isSound = (b.Sum(stepped.Select(value => value.Abs())) < double.PositiveInfinity) & (next > t);
        var goes = WritePause(b, Diffusion.At(t, i => y[i]), isSound | !isWanted, isWanted);
        b[Slots.Shown] = stepped;
        b[Slots.Before] = [.. y.Select((value, i) => goes.Select(value, b[Slots.Before[i]]))];
        b[Model.Slots.State] = [.. y.Select((value, i) => goes.Select(stepped[i], value))];
        b[Lowering.Slots.StepStart] = goes.Select(t, b[Lowering.Slots.StepStart]);
        b[Lowering.Slots.Time] = goes.Select(next, t);
    }

    private static RunPlan Checked(CompiledModel model, RunSettings settings, IReadOnlyList<string> peaks)
    {
        const string Instead = "A model with noise takes no tolerance. For more accuracy, give it a shorter step.";
        var (written, options) = (model.Model, settings.Options);
        options.Check();
        RunPlan.Require(options.RelativeTolerance is null, nameof(options.RelativeTolerance), Instead);
        RunPlan.Require(options.AbsoluteTolerance is null, nameof(options.AbsoluteTolerance), Instead);
        RunPlan.Require(
            options.Method is Method.Auto or Method.Euler,
            nameof(options.Method),
            "That method is for equations without noise. Leave it out, or choose euler for Euler–Maruyama.");
        var delayed = DelayIn(written);
        RunPlan.Require(delayed is null, nameof(model.Model), $"{delayed} has a delay, which Siru does not solve with noise.");
        RunPlan.Require(
            written.States.Count <= MostStates,
            nameof(model.Model),
            Invariant($"A model with noise has a limit of {MostStates:N0} states."));

        // The integrator takes no step, and only sees to switches and events.
        return new RunPlan(model, settings with { Options = options with { Method = Method.Auto, Step = null } }, peaks);
    }

    /// <summary>
    /// A round number near a thousandth of the model's own span, which divides its own spacing of samples. The request bears on
    /// it only if it is far shorter, so that other samples or another end give the same path.
    /// </summary>
    private static double UsualStep(Model model, double span)
    {
        var own = Math.Abs(model.EndTime - model.StartTime);
        own = double.IsNormal(own) ? own : 1000 * (model.SampleInterval ?? 0.01);
        var wanted = (span > 1e-200 && span < own / 10 ? span : own) / 1000;
        var unit = Math.Pow(10, Math.Floor(Math.Log10(wanted)));
        var step = unit * (wanted / unit) switch { > 4.999 => 5, > 1.999 => 2, _ => 1 };
        return model.SampleInterval is { } every ? every / Math.Ceiling((every / step) - 1e-9) : step;
    }
}
