using Google.Protobuf.Collections;
using Siru.V1;
using Siru.Viewer.Figures;
using Siru.Viewer.Scenes;

namespace Siru.Viewer.Exploring;

/// <summary>The analysis of one phase plane or portrait, as marks.</summary>
internal sealed class AnalysisMarks(Analysis analysis, RunPlan plan, int index)
{
    /// <summary>Beyond this many equilibria, their names would hide the picture.</summary>
    private const int MostNamed = 7;

    private readonly PanelSpec _panel = plan.Panels[index];
    private readonly Plane? _plane = analysis.Planes.ElementAtOrDefault(index);

    /// <summary>The answer for this plane, unless it is still that for other axes.</summary>
    private AnalyzePlaneResponse? Curves =>
        _plane?.Curves.Last is var (request, response) && _panel.Variables.SequenceEqual([request.X.Name, request.Y.Name]) ? response : null;

    public static string KindOf(Equilibrium point) => point.Kind switch
    {
        EquilibriumKind.StableNode => "stable node",
        EquilibriumKind.UnstableNode => "unstable node",
        EquilibriumKind.StableFocus => "stable focus",
        EquilibriumKind.UnstableFocus => "unstable focus",
        EquilibriumKind.Saddle => "saddle",
        EquilibriumKind.SaddleFocus => "saddle-focus",
        EquilibriumKind.Centre => "centre",
        EquilibriumKind.Degenerate => "degenerate",
        EquilibriumKind.Line => "line of equilibria",
        EquilibriumKind.Surface => "surface of equilibria",
        _ => "equilibrium",
    };

    public static string EigenvaluesOf(Equilibrium point) => "λ = " + string.Join(", ", point.Eigenvalues.Where(value => value.Im >= 0).Take(4)
        .Select(value => value.Im == 0 ? Numerals.Short(value.Re) : $"{(value.Re == 0 ? "" : Numerals.Short(value.Re) + " ")}± {Numerals.Short(value.Im)}i"));

    /// <summary>What lies under the runs: the field, the nullclines and the separatrices.</summary>
    public IEnumerable<Mark> Ground()
    {
        if (_plane?.Field.Last is var (grid, field) && _panel.Variables.SequenceEqual([grid.X.Name, grid.Y.Name]))
        {
            double dx = (grid.X.High - grid.X.Low) / (grid.X.Count - 1), dy = (grid.Y.High - grid.Y.Low) / (grid.Y.Count - 1);
            var cells = Enumerable.Range(0, field.XRates.Count);
            yield return new Arrows(
                [.. cells.Select(cell => grid.X.Low + cell % grid.X.Count * dx)], [.. cells.Select(cell => grid.Y.Low + cell / grid.X.Count * dy)],
                [.. field.XRates], [.. field.YRates], dx, dy)
            { Ink = Ink.Muted };
        }

        if (Curves is not { } curves)
        {
            yield break;
        }

        if (_panel.Layers.Contains(Layer.Nullclines))
        {
            foreach (var (name, branches) in _panel.Variables.Zip([curves.XNullclines, curves.YNullclines]))
            {
                foreach (var branch in branches)
                {
                    yield return Curve(branch.Points, 2, [0, 1]) with { Ink = plan.Inks[name], Width = 2.4f, Label = $"{plan.Model.Symbol(name)}′ = 0" };
                }
            }
        }

        if (_panel.Layers.Contains(Layer.Separatrices))
        {
            foreach (var (direction, branches) in new[] { (-1, curves.StableSeparatrices), (1, curves.UnstableSeparatrices) })
            {
                foreach (var branch in branches)
                {
                    yield return Curve(branch.Points, 2, [0, 1]) with
                    {
                        Ink = Ink.Series(direction < 0 ? 3 : 2),
                        Width = 2.6f,
                        Direction = direction,
                        Label = direction < 0 ? "into a saddle" : "out of it",
                    };
                }
            }
        }
    }

    /// <summary>What lies over the runs: the equilibria, filled where they are stable.</summary>
    public IEnumerable<Mark> Equilibria()
    {
        var found = Found().ToList();
        foreach (var (point, width, axes) in found)
        {
            foreach (var branch in point.Branches)
            {
                bool isStable = branch.Stability == Stability.Stable;
                yield return Curve(branch.Points, width, axes) with
                {
                    Width = 4,
                    Dash = isStable ? Dash.Solid : Dash.Dotted,
                    Label = isStable ? "stable equilibria" : branch.Stability == Stability.Unstable ? "unstable equilibria" : "equilibria",
                };
            }

            double[] at = [.. axes.Select(axis => point.State[axis]), 0];
            if (point.Branches.Count == 0)
            {
                yield return new Points(at.AsMemory(0, 1), at.AsMemory(1, 1))
                {
                    Z = at.AsMemory(2, 1),
                    Radius = 7.5f,
                    Fits = false,
                    Symbol = point.Stability == Stability.Stable ? Symbol.Disc
                        : point.Kind is EquilibriumKind.Saddle or EquilibriumKind.SaddleFocus ? Symbol.HalfDisc
                        : point.Stability == Stability.Unstable ? Symbol.Ring
                        : Symbol.Target,
                };
                if (found.Count <= MostNamed)
                {
                    string eigenvalues = _panel.Layers.Contains(Layer.Eigenvalues) ? $", {EigenvaluesOf(point)}" : "";
                    yield return new Note(at[0], at[1], KindOf(point) + eigenvalues) { Z = at[2] };
                }
            }
        }
    }

    /// <summary>Each equilibrium, with the length of its states and the places in them of the panel's axes.</summary>
    public IEnumerable<(Equilibrium Point, int Width, int[] Axes)> Found()
    {
        if (!_panel.Layers.Contains(Layer.Equilibria))
        {
            return [];
        }

        // With more states, a point at rest in the plane need not be at rest in the others, so only the whole model's are shown.
        bool isWhole = plan.Model.States.Count == 2;
        var inPlane = Curves?.Equilibria.Where(point => isWhole || point.Branches.Count > 0).Select(point => (point, 2, (int[])[0, 1])).ToList() ?? [];
        if ((isWhole && Analysis.IsPlaneOfStates(plan, _panel)) || analysis.Equilibria.Last?.Response is not { } all
            || _panel.Variables.Select(name => all.States.IndexOf(name)).ToArray() is var axes && axes.Contains(-1))
        {
            return inPlane;
        }

        return inPlane.Concat(all.Equilibria.Where(point => point.Dimension == 0 || inPlane.Count == 0).Select(point => (point, all.States.Count, axes)));
    }

    private static Line Curve(RepeatedField<double> points, int width, int[] axes)
    {
        return new(Column(axes[0]), Column(axes[1])) { Z = axes.Length > 2 ? Column(axes[2]) : default, Fits = false };

        double[] Column(int axis) => [.. Enumerable.Range(0, points.Count / width).Select(row => points[row * width + axis])];
    }
}
