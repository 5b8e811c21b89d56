using Siru.Modeling;

namespace Siru.Numerics.Analysis;

/// <summary>A model with its values and its span of time: what every analysis starts from.</summary>
public sealed class ModelSetting(CompiledModel compiled, Inputs inputs, double start, double end)
{
    public CompiledModel Compiled => compiled;

    public Inputs Inputs => inputs;

    public double Start => start;

    /// <summary>The length of the model's own run, or a stand-in where that is endless.</summary>
    public double Span { get; } = Math.Abs(end - start) is > 0 and < double.PositiveInfinity and var span ? span : 100;

    internal Model Model => compiled.Model;

    internal ModelCalculus Calculus { get; } = ModelCalculus.Of(compiled);

    /// <summary>The parameters, then the initial states.</summary>
    internal double[] Values { get; } = inputs.Resolve(start);

    internal double[] InitialState => Values[Model.Parameters.Count..];

    /// <summary>How large each state gets in the model's own run. One that runs away counts as its initial value.</summary>
    internal double[] Reach(CancellationToken cancellation)
    {
        var initial = Array.ConvertAll(InitialState, Math.Abs);
        var (reach, early) = (initial.ToArray(), initial.ToArray());
        var settings = new RunSettings
        {
            Inputs = inputs,
            Start = start,
            End = start + Span,
            Outputs = [.. Model.States.Select(state => state.Name)],
        };
        var run = new Simulation(compiled, settings, Span / 500);
        foreach (var row in run.Rows(maxSteps: 50_000, cancellation))
        {
            for (var i = 0; i < reach.Length; i++)
            {
                reach[i] = Math.Max(reach[i], Math.Abs(row[i + 1]));
                early[i] = row[0] <= start + (Span / 2) ? reach[i] : early[i];
            }
        }

        var runaway = 1e6 * Math.Max(1, initial.Max());
        return [.. reach.Select((size, i) => size < runaway || (run.Summary.Outcome == Outcome.Completed && size < 2 * early[i]) ? size : initial[i])];
    }
}
