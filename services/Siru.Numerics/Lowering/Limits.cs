using Siru.Modeling.Expressions;
using Siru.Numerics.Compilation;

namespace Siru.Numerics.Lowering;

/// <summary>
/// <see cref="RemovableSingularities"/> for lowered expressions. Hoisting may have cut a 0/0 in two, as it takes
/// ka/(ka - ke) out of Bateman's function, so it is undone first.
/// </summary>
/// <param name="hoisting">The model's hoisting.</param>
/// <param name="regular">Expressions that are known to have none, which spares a large model that undoing.</param>
internal sealed class Limits(Hoisting hoisting, Expr[] regular)
{
    private readonly HashSet<Expr> _regular = [.. regular.Where(root => root.Op != Op.State)];

    /// <summary>A truth value, which is the constant 0 for expressions that can come to no 0/0.</summary>
    public Expr IsNear(IReadOnlyList<Expr> roots, bool looksAhead = false) => Unhoisted(
        [.. roots.Where(root => root.Op != Op.State && !_regular.Contains(root))],
        (singular, whole) => [singular.IsNear(whole, looksAhead)])[0];

    /// <summary>The expressions with their limits; the very same array if they have none to take.</summary>
    public Expr[] Taken(Expr[] roots) =>
        IsNear(roots).Is(0) ? roots : Unhoisted(roots, (singular, whole) => singular.WithLimits(whole));

    /// <summary>Writes the expressions into the quick or the careful half of a <see cref="FallbackKernel"/>.</summary>
    public Value[] Translate(KernelBuilder b, Translator translator, Expr[] roots, bool isCareful)
    {
        b[Slots.IsNearLimit] = isCareful ? b.Constant(1) : translator.Translate(IsNear(roots));
        return translator.Translate(isCareful ? Taken(roots) : roots);
    }

    private Expr[] Unhoisted(IReadOnlyList<Expr> roots, Func<RemovableSingularities, Expr[], Expr[]> transform)
    {
        var graph = new ExprGraph();
        return hoisting.WithInputsInSlots(graph, transform(new RemovableSingularities(graph), hoisting.Undo(graph, roots)));
    }
}
