using Google.Protobuf.Collections;
using Siru.Documents.Models;
using Siru.Documents.Scenes;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;
using Siru.V1;

namespace Siru.Documents.Panels.StateSpace;

/// <summary>The analysis of one phase plane or portrait, as marks.</summary>
internal sealed class AnalysisMarks(RunPlan plan, PanelSpec panel, Plane? plane, FindEquilibriaResponse? equilibria)
{
    /// <summary>Beyond this many equilibria, their names would hide the picture.</summary>
    private const int MostNamed = 7;

    private static readonly int[] PlaneAxes = [0, 1];

    /// <summary>The answer for this plane, unless it is still that for other axes.</summary>
    private AnalyzePlaneResponse? Curves =>
        plane?.Curves.Last is var (request, response) && HasAxes(request.X.Name, request.Y.Name) ? response : null;

    /// <summary>The colour of an eigenvector. A saddle's are those of its separatrices.</summary>
    public static Ink EigenInk(int index) => Ink.Series(2 + index);

    /// <summary>What lies under the runs: the field, the nullclines and the separatrices.</summary>
    public List<Mark> Ground()
    {
        List<Mark> marks = [];
        if (plane?.Field.Last is var (grid, field) && HasAxes(grid.X.Name, grid.Y.Name))
        {
            marks.Add(Arrows.Of(grid, field));
        }

        if (Curves is { } curves && panel.Layers.Contains(Layer.Nullclines))
        {
            foreach (var (name, branches) in panel.Variables.Zip([curves.XNullclines, curves.YNullclines]))
            {
                var lines = Lines(branches, plan.Inks[name], $"{plan.Model.RateSymbol(name)} = 0");
                marks.AddRange(lines.Select(line => line with { Dash = Dash.Dashed }));
            }
        }

        if (Curves is { } saddles && panel.Layers.Contains(Layer.Separatrices))
        {
            marks.AddRange(Lines(saddles.StableSeparatrices, Ink.Series(3), "into a saddle", direction: -1));
            marks.AddRange(Lines(saddles.UnstableSeparatrices, Ink.Series(2), "out of it", direction: 1));
        }

        if (panel.Layers.Contains(Layer.Eigenvectors) && plan.IsWholeState(panel) && plane?.Curves.Last?.Request is { } window)
        {
            marks.AddRange(Found().Take(MostNamed).SelectMany(each => Eigenvectors(each.Point, window)));
        }

        return marks;
    }

    /// <summary>What lies over the runs: the equilibria, filled where they are stable.</summary>
    public IEnumerable<Mark> Equilibria()
    {
        var found = Found().ToList();
        foreach (var (point, axes) in found)
        {
            foreach (var branch in point.Branches)
            {
                var (dash, label) = branch.Stability switch
                {
                    Stability.Stable => (Dash.Solid, "stable equilibria"),
                    Stability.Unstable => (Dash.Dotted, "unstable equilibria"),
                    _ => (Dash.Dashed, "equilibria"),
                };
                yield return Curve(branch.Points, point.State.Count, axes) with { Width = 4, Dash = dash, Label = label };
            }

            if (point.Branches.Count > 0)
            {
                continue;
            }

            double[] at = [.. axes.Select(axis => point.State[axis]), 0];
            yield return new Points(at.AsMemory(0, 1), at.AsMemory(1, 1))
            {
                Z = at.AsMemory(2, 1),
                Radius = 7.5f,
                Fits = false,
                Symbol = SymbolOf(point),
            };
            if (found.Count <= MostNamed && (plane is not null || panel.Layers.Contains(Layer.Eigenvalues)))
            {
                string eigenvalues = panel.Layers.Contains(Layer.Eigenvalues) ? $", {EquilibriumWords.Eigenvalues(point)}" : "";
                yield return new Note(at[0], at[1], EquilibriumWords.Label(point, plan.Model) + eigenvalues) { Z = at[2] };
            }
        }
    }

    /// <summary>Each equilibrium, with the places of the panel's axes in its state.</summary>
    public IEnumerable<(Equilibrium Point, int[] Axes)> Found()
    {
        if (!panel.Layers.Contains(Layer.Equilibria))
        {
            return [];
        }

        var inPlane = (Curves?.Equilibria ?? []).Select(point => (Point: point, Axes: PlaneAxes));
        if (plan.IsWholeState(panel))
        {
            return inPlane;
        }

        // With more states, a point at rest in the plane need not be at rest in the others. So points are the whole model's,
        // and the plane gives only the lines in which it cuts a set of them.
        var lines = inPlane.Where(each => each.Point.Branches.Count > 0).ToList();
        var all = equilibria ?? new();
        int[] axes = [.. panel.Variables.Select(all.States.IndexOf)];
        var points = all.Equilibria.Select(point => point.WithinTotals ?? point)
            .Where(point => !axes.Contains(-1) && (point.Dimension == 0 || lines.Count == 0));
        return lines.Concat(points.Select(point => (point, axes)));
    }

    /// <summary>What the server says that the reader must know.</summary>
    public IEnumerable<string> Notes() => (Curves?.Notes ?? []).Union(equilibria?.Notes ?? []);

    public static Symbol SymbolOf(Equilibrium point) => point switch
    {
        { Stability: Stability.Stable } => Symbol.Disc,
        { Kind: EquilibriumKind.Saddle or EquilibriumKind.SaddleFocus } => Symbol.HalfDisc,
        { Stability: Stability.Unstable } => Symbol.Ring,
        _ => Symbol.Target,
    };

    /// <summary>The real ones, both ways from the point. In a linear model they are orbits, and go right across.</summary>
    private static IEnumerable<Line> Eigenvectors(Equilibrium point, AnalyzePlaneRequest window) =>
        from pair in point.Eigenvalues.Zip(point.Eigenvectors).Index()
        let vector = pair.Item.Second.Re
        where pair.Item.First.Im == 0 && vector.Count == 2 && point.Dimension == 0
        let size = double.Hypot(
            vector[0] / (window.X.Range.High - window.X.Range.Low), vector[1] / (window.Y.Range.High - window.Y.Range.Low))
        from sign in (int[])[1, -1]
        let reach = sign * (point.Jacobian.IsConstant ? 1.5 : 0.13) / size
        select Curve([.. point.State, point.State[0] + reach * vector[0], point.State[1] + reach * vector[1]], 2, PlaneAxes) with
        {
            Ink = EigenInk(pair.Index),
            Width = 3.2f,
            Label = $"v{(char)('₁' + pair.Index)}",
            Direction = Math.Sign(pair.Item.First.Re),
        };

    private static IEnumerable<Line> Lines(IEnumerable<PlaneCurve> curves, Ink ink, string label, int direction = 0) =>
        curves.Select(
            curve => Curve(curve.Points, 2, PlaneAxes) with { Ink = ink, Width = 2.4f, Label = label, Direction = direction });

    private static Line Curve(RepeatedField<double> points, int width, int[] axes)
    {
        return new(Column(axes[0]), Column(axes[1])) { Z = axes.Length > 2 ? Column(axes[2]) : default, Fits = false };

        double[] Column(int axis) => [.. Enumerable.Range(0, points.Count / width).Select(row => points[row * width + axis])];
    }

    private bool HasAxes(string across, string up) => panel.Variables.SequenceEqual([across, up]);
}

internal sealed record Plane(
    Answer<SampleFieldRequest, SampleFieldResponse> Field, Answer<AnalyzePlaneRequest, AnalyzePlaneResponse> Curves);
