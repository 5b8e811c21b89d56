using System.Numerics;
using Siru.Numerics.Analysis;

namespace Siru.Numerics.Bifurcations;

/// <summary>
/// Follows a branch of equilibria and finds its folds, branch points and Hopf points. A Hopf point is where an eigenvalue's own
/// real part is zero, so a neutral saddle, whose eigenvalues only add up to zero, is never taken for one.
/// </summary>
internal sealed class EquilibriumTracer(EquilibriumCurve curve) : SteadyTracer(curve)
{
    // Changes that a step this short does not separate count as one.
    private const double Resolution = 2e-4;

    public override BranchKind Kind => BranchKind.Equilibria;

    protected override List<SpecialNode>? Examine(Node from, Node to, double length, bool isCorner)
    {
        var (before, after) = (from.Slope(curve.Parameter), to.Slope(curve.Parameter));
        var turns = before * after < 0 && Math.Abs(before - after) > 1e-12;
        if (isCorner)
        {
            NoteJump(from, to, turns);
            return turns ? [Special(BifurcationKind.Fold, Corner(from, to))] : [];
        }

        var crosses = from.Orientation != to.Orientation;
        if (length > Resolution && ((turns && crosses) || !IsPlain(from, to, turns || crosses, length)))
        {
            return null;
        }

        List<SpecialNode> found = [];
        if (crosses)
        {
            if (Crossing(from, to, length) is not { } crossing)
            {
                return null;
            }

            found.Add(Special(BifurcationKind.BranchPoint, crossing));
        }
        else if (turns)
        {
            // Through a symmetric branch point a branch may turn back and keep its orientation.
            var turn = curve.Locate(from, to, node => node.Slope(curve.Parameter));
            var isFold = !new BranchPointCurve(curve, turn.Point).LosesRankAt(turn.Point, from.Ahead(-0.02));
            found.Add(isFold
                ? Special(BifurcationKind.Fold, turn)
                : Special(BifurcationKind.BranchPoint, from.MovedTo(turn.Point, turn.Spectrum)));
        }

        AddEigenvalueCrossings(from, to, found);
        return found;
    }

    // Whether a step does one thing at most, and no eigenvalue can have crossed and come back in it.
    private static bool IsPlain(Node from, Node to, bool isSingular, double length)
    {
        if (from.Spectrum is not { } before || to.Spectrum is not { } after)
        {
            return true;
        }

        var change = Math.Abs(Spectrum.Unstable(after) - Spectrum.Unstable(before));
        if (isSingular)
        {
            return change == 1 && before.Count(Spirals) == after.Count(Spirals);
        }

        var (near, next) = (Damping(before), Damping(after));
        return change > 0 ? change == 2 : length < 10 * Resolution || Math.Max(near, next) < 3 * Math.Min(near, next);

        static bool Spirals(Complex value) => value.Imaginary != 0 && Spectrum.Side(value) > 0;
        static double Damping(Complex[] values) => 1e-9 + values.Min(v => v.Imaginary == 0 ? 1 : Math.Abs(v.Real) / v.Magnitude);
    }

    // Where the tangents on the two sides of a kink meet.
    private static Node Corner(Node from, Node to)
    {
        double[] chord = [.. to.Point.Zip(from.Point, (end, start) => end - start)], other = to.Tangent;
        var (cosine, square) = (from.Dot(from.Tangent, other), from.Dot(other, other));
        var length =
            ((from.Dot(chord, from.Tangent) * square) - (from.Dot(chord, other) * cosine)) / (square - (cosine * cosine));
        return Math.Abs(length) < from.Length(chord) ? from.MovedTo(from.Ahead(length), from.Spectrum) : from;
    }

    private static double RealPart(Node node, int rank) =>
        node.Spectrum is { } values ? values[Math.Min(rank, values.Length - 1)].Real : double.NaN;

    /// <summary>The crossing in a step, or null if the step has jumped a narrow gap between two branches.</summary>
    private Node? Crossing(Node from, Node to, double length)
    {
        var (before, after) = (Least(from), Least(to));
        var guess = from.Towards(to, before + after > 0 ? before / (before + after) : 0.5);
        var exact = new BranchPointCurve(curve, guess).Start(guess, curve.Held);
        if (exact is not null && from.Distance(guess, exact.Point) < length)
        {
            guess = exact.Point[..guess.Length];
            return BranchPointCurve.IsCrossing(exact) ? from.MovedTo(guess, exact.Spectrum) : null;
        }

        // Those equations are singular where branches touch, or more than two meet. At a kink no eigenvalue vanishes.
        var earlier = from.MovedTo(guess, Spectrum.At(Problem.Field, from.Ahead(-100 * Resolution)));
        return length < Resolution / 100 && before + after < 0.1 * Least(earlier) ? from.MovedTo(guess, from.Spectrum) : null;

        static double Least(Node node) => node.Spectrum?.Min(value => value.Magnitude) ?? 1;
    }

    private void AddEigenvalueCrossings(Node from, Node to, List<SpecialNode> found)
    {
        if (from.Spectrum is null || to.Spectrum is null)
        {
            Problem.Note(
                $"Near {Domain.Place(to.Point)} the stability is unknown, and Hopf points may be missed: "
                + (Problem.Field.Calculus.HasDelays ? "a lag is too long against the rates." : "the rates have no slope."),
                "no spectrum");
            return;
        }

        var (before, after) = (Spectrum.Unstable(from.Spectrum), Spectrum.Unstable(to.Spectrum));
        var (calmer, isSingular) = (before < after ? from.Spectrum : to.Spectrum, found.Count > 0);
        for (var rank = Math.Min(before, after); rank < Math.Max(before, after) && rank < calmer.Length; rank++)
        {
            // A centre that turns into a saddle crosses nothing, and one real eigenvalue belongs to the point already found.
            if (Spectrum.Side(calmer[rank]) == 0 || (isSingular && Math.Abs(before - after) == 1))
            {
                continue;
            }

            var node = curve.Locate(from, to, node => RealPart(node, rank));
            var values = node.Spectrum ?? Spectrum.At(Problem.Field, node.Point) ?? calmer;
            var value = values[Math.Min(rank, values.Length - 1)];
            var change = Math.Abs(RealPart(from, rank) - RealPart(to, rank));
            if (Math.Abs(value.Real) > 1e-3 * change)
            {
                NoteJump(from, to, turns: false);
            }
            else if (Math.Abs(value.Imaginary) > 1e-3 * change)
            {
                found.Add(Hopf(node with { Spectrum = values }, Math.Abs(value.Imaginary)));
                rank++;
            }
            else if (!isSingular)
            {
                // Symmetry makes two real eigenvalues cross together, which leaves the determinant's sign as it was.
                found.Add(Special(BifurcationKind.BranchPoint, node));
                isSingular = true;
            }
        }
    }

    private SpecialNode Hopf(Node node, double frequency)
    {
        var isSimple = node.Spectrum!.Count(value => (value - new Complex(0, frequency)).Magnitude < 1e-6 * frequency) == 1;
        var special = Special(BifurcationKind.Hopf, node);

        // A coefficient that vanishes with the parameter, as van der Pol's does, has whatever sign rounding gives it here.
        var (before, after) = isSimple ? (CriticalityAt(node.Ahead(-1e-8)), CriticalityAt(node.Ahead(1e-8))) : default;
        return special with
        {
            Point = special.Point with { Period = Math.Tau / frequency, Criticality = before == after ? before : default },
        };

        Criticality CriticalityAt(double[] point) =>
            HopfNormalForm.CriticalityOf(new HopfNormalForm(Problem, point, frequency).Coefficient());
    }

    private SpecialNode Special(BifurcationKind kind, Node node) => new(kind, node, Describe(node, Stability.Neutral));

    private void NoteJump(Node from, Node to, bool turns)
    {
        if (!turns && Spectrum.StabilityOf(from.Spectrum) != Spectrum.StabilityOf(to.Spectrum) && Domain.Contains(to.Point))
        {
            Problem.Note($"Near {Domain.Place(to.Point)} the stability changes with a jump, at a kink in the rates.");
        }
    }
}
