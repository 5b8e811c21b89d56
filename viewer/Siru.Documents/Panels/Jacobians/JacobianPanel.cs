using System.Collections.Immutable;
using Siru.Documents.Models;
using Siru.Documents.Panels.StateSpace;
using Siru.Documents.Scenes;
using Siru.Figures.Description;
using Siru.V1;

namespace Siru.Documents.Panels.Jacobians;

internal sealed record JacobianSpec : PanelSpec
{
    /// <summary>A value for each state. The nearest equilibrium is shown, and so followed as a slider moves it.</summary>
    public ImmutableList<double> Near { get; init; } = [];
}

/// <summary>One equilibrium's Jacobian, eigenvalues and eigenvectors, as they would stand on the board.</summary>
internal sealed class JacobianPanel(PanelHost host) : EquilibriumPanel(host)
{
    private const int MostStates = 6;

    public static PanelKind Kind { get; } =
        new("jacobian", "Jacobian", typeof(JacobianSpec), (_, _) => new JacobianSpec(), host => new JacobianPanel(host))
        {
            Suits = model => model.States.Count <= MostStates && model.Description is { HasDelays: false, IsMap: false },
        };

    private Equilibrium? Chosen
    {
        get
        {
            var near = ((JacobianSpec)Spec).Near;
            return Linearised.MinBy(point => Model.States
                .Select((state, axis) => (point.State[axis] - Near(state, axis)) / (InView(state)?.Length ?? 1))
                .Sum(offset => offset * offset));

            double Near(string state, int axis) => axis < near.Count ? near[axis] : Plan.ValueOf(state);
        }
    }

    public override MatrixBoard Describe()
    {
        double weight = 0.4 + 0.16 * Model.States.Count;
        if (Chosen is not { } point)
        {
            return new("", [], []) { Weight = weight, Message = WhyNone };
        }

        string[][] matrix = [.. point.Jacobian.Entries.Select(entry => Numerals.Short(entry)).Chunk(point.State.Count)];
        var lines = point.Eigenvalues.Index().Where(value => value.Item.Im >= 0)
            .SelectMany(value => Eigenpair(value.Item, point.Eigenvectors[value.Index], value.Index));
        return new(
            EquilibriumWords.At(point, EquilibriumWords.Label(point, Model)), matrix,
            [.. lines, .. EquilibriumWords.Doubt(point) is { } doubt ? [(doubt, Ink.Muted)] : Array.Empty<(string, Ink)>()])
        {
            Weight = weight,
        };
    }

    public override IEnumerable<Choice> Choices() =>
    [
        new("Equilibrium")
        {
            Children = [.. Linearised.Take(24).Select(point => new Choice(
                EquilibriumWords.At(point, EquilibriumWords.Label(point, Model)),
                () => Change(panel => (JacobianSpec)panel with { Near = [.. point.State] }),
                point.Equals(Chosen)))],
        },
    ];

    private static (string, Ink)[] Eigenpair(Eigenvalue value, Eigenvector vector, int index)
    {
        string parts = string.Join(", ", vector.Re.Zip(vector.Im, EquilibriumWords.Conjugates));
        string root = EquilibriumWords.Conjugates(value.Re, value.Im), number = $"{(char)('₁' + index)}";
        string direction = parts.Length > 0 ? $"v{number} = ({parts})" : "no other v";
        return value.Im != 0 ? [($"λ = {root}", Ink.Text), ($"v = ({parts})", Ink.Text)]
            : [($"λ{number} = {root},  {direction}", AnalysisMarks.EigenInk(index))];
    }
}
