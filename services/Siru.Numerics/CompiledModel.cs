using Siru.Modeling;
using Siru.Modeling.Expressions;
using Siru.Numerics.Lowering;
using Siru.Numerics.Stochastic.Jumps;

namespace Siru.Numerics;

/// <summary>
/// A model with its machine code, which is compiled on first use and kept. Values are data to that code, so changing one
/// compiles nothing. Any number of threads may run it at once.
/// </summary>
public sealed class CompiledModel(Model model)
{
    private readonly Lazy<LoweredModel> _lowered = new(() => new LoweredModel(model));
    private readonly Lazy<JumpModel> _jumps = new(() => new JumpModel(model));
    private readonly Lazy<Formula> _field = new(() => new Formula(model, [.. model.States.Select(state => state.Rate)]));
    private readonly Lazy<Formula> _jacobian =
        new(() => new Formula(model, [.. model.States.Select(s => s.Rate)], JacobianOf));

    public Model Model { get; } = model;

    /// <summary>The rates.</summary>
    public Formula Field => _field.Value;

    /// <summary>The rates' derivatives by the states, row by row.</summary>
    /// <exception cref="InvalidRunException">It is too large.</exception>
    public Formula Jacobian => _jacobian.Value;

    internal LoweredModel Lowered => _lowered.Value;

    /// <exception cref="InvalidRunException">Its flows cannot fire one at a time.</exception>
    internal JumpModel Jumps => _jumps.Value;

    private static Expr[] JacobianOf(Expr[] rates)
    {
        const int maxStates = 400;
        var (graph, n) = (new ExprGraph(), rates.Length);
        var sparse = (n <= maxStates ? SparseJacobian.Of(rates) : null) ?? throw new InvalidRunException(
            "Model",
            $"The model's Jacobian is too large: the limits are {maxStates} states and {SparseJacobian.MaxNodes} operations.");
        var entries = Enumerable.Repeat(graph.Constant(0), n * n).ToArray();
        for (var i = 0; i < sparse.Entries.Length; i++)
        {
            entries[(sparse.Pattern.Rows[i] * n) + sparse.Pattern.Columns[i]] = sparse.Entries[i];
        }

        return entries;
    }
}
