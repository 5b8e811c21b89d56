using Siru.Modeling.Expressions;

namespace Siru.Numerics.Bifurcations;

/// <summary>What all the cycles of one problem share.</summary>
internal sealed class CycleSpace
{
    public CycleSpace(ContinuationProblem problem)
    {
        (Problem, System) = (problem, new CondensedSystem(problem.Field.Size));
        IsPositive = [.. Domain.Turns.Select(turn => turn == 0)];
        HasKinks = Field.Calculus.SwitchesOnState || Expr.PostOrder(Field.Calculus.Model.States.Select(state => state.Rate))
            .Exists(node => node.Op is Op.Abs or Op.Min or Op.Max or Op.Piece && node.DependsOn(Dependence.State));
        var random = new Random(1);
        for (var changed = true; changed;)
        {
            var falling =
                Enumerable.Range(0, Size).Where(i => IsPositive[i] && Enumerable.Range(0, 40).Any(_ => Falls(i))).ToList();
            falling.ForEach(i => IsPositive[i] = false);
            changed = falling.Count > 0;
        }

        bool Falls(int zero)
        {
            double[] point =
            [
                .. IsPositive.Select((isPositive, i) => i == zero ? 0
                    : Domain.SizeOf(i) * Math.Pow(random.NextDouble(), 2) * (isPositive || random.Next(2) == 0 ? 2 : -2)),
                .. Field.Ranges.Select(range => Domain.Within(range, random.NextDouble())),
            ];
            return Domain.Contains(point) && Field.At(point, 1000 * random.NextDouble())[zero] < 0;
        }
    }

    public ContinuationProblem Problem { get; }

    public ParametricField Field => Problem.Field;

    public Domain Domain => Problem.Domain;

    public int Size => Problem.Field.Size;

    public CondensedSystem System { get; }

    /// <summary>
    /// Whether the rates' slopes may jump along an orbit. The multipliers then err as the mesh's width, and no less.
    /// </summary>
    public bool HasKinks { get; }

    /// <summary>The states that their equations keep from falling below zero.</summary>
    public bool[] IsPositive { get; }

    /// <summary>How large a state may get without having run off.</summary>
    public double ExtentOf(int state) => Math.Max(Domain.ExtentOf(state), Problem.Reach[state]);

    /// <summary>
    /// Whether a state with this range is better followed by its logarithm. The period of a population's cycle hangs on how deep
    /// its trough is, even at 1e-20 of its peak.
    /// </summary>
    public bool PrefersLogarithm(int state, double least, double greatest) =>
        IsPositive[state] && least > 0 && least < greatest / 20 && greatest > 1e-7 * Domain.SizeOf(state);

    public static bool IsSaddle(Node equilibrium) =>
        equilibrium.Spectrum is [var first, .., var last] && Spectrum.Side(first) > 0 && Spectrum.Side(last) < 0;
}
