using Google.Protobuf.Collections;
using Siru.Documents.Models;
using Siru.Documents.Panels.Parameters;
using Siru.Documents.Panels.StateSpace;
using Siru.Figures.Description;
using Siru.V1;
using Interval = Siru.Figures.Description.Interval;

namespace Siru.Documents.Panels.Bifurcations;

/// <summary>The marks of a bifurcation diagram, which are made once for each answer and kept between frames.</summary>
internal sealed class BranchPlot
{
    /// <summary>With more special points than this, their values would crowd out their names.</summary>
    private const int MostValued = 3;

    /// <summary>Of more, only the first of each kind is named, and the others have its colour.</summary>
    private const int MostNamed = 8;

    private static readonly int[] KindInks = [1, 3, 0, 5, 8, 7];

    private readonly ModelInfo _model;
    private readonly string? _state;
    private readonly int _column;
    private readonly double _cycleOpacity;

    /// <param name="diagram">What is drawn.</param>
    /// <param name="model">Whose it is.</param>
    /// <param name="state">What goes up along one parameter; null for the period.</param>
    /// <param name="isLog">Whether that axis is logarithmic.</param>
    /// <param name="hasOldCycles">Whether the cycles are still those of earlier values, and so are drawn faintly.</param>
    public BranchPlot(BranchDiagram diagram, ModelInfo model, string? state, bool isLog = false, bool hasOldCycles = false)
    {
        (Diagram, _model, _state, _cycleOpacity) = (diagram, model, state, hasOldCycles ? 0.4 : 1);
        _column = state is null ? -1 : diagram.Header.States.IndexOf(state);
        Curves = [.. diagram.Branches.SelectMany(CurvesOf)];
        Special = [.. diagram.Bifurcations.Select(point => (point, Height(point.Values, point.Period, point.State, point.Max)))];
        Heights = diagram.IsPair ? null : Fit(isLog);

        // Where branches cover one another, as several do at zero, it is the stable one that must show.
        var stretches = Curves.SelectMany(MarksOf).OrderBy(mark => mark is Line)
            .ThenBy(mark => mark is Line { Dash: Dash.Solid });
        Marks = [.. Key(), .. stretches, .. Ends(), .. Special.SelectMany(each => MarksOf(each.Point, each.Y))];
    }

    public BranchDiagram Diagram { get; }

    public IReadOnlyList<BranchCurve> Curves { get; }

    public IReadOnlyList<(Bifurcation Point, double Y)> Special { get; }

    public IReadOnlyList<Mark> Marks { get; }

    /// <summary>A range that shows the branches, but does not follow one to a pole; null if there are none.</summary>
    public Interval? Heights { get; }

    public string UprightName => _state is null ? "period" : _model.Caption(_state, brief: true);

    /// <summary>Why nothing is drawn of a finished diagram; empty if something is.</summary>
    public string WhyEmpty => field ??= Curves.Any(curve => curve.Y.Any(double.IsFinite)) ? ""
        : Diagram.Branches.IsEmpty ? string.Join(' ', Diagram.Notes.Reverse().DefaultIfEmpty("No branch was found."))
        : _state is null ? "No cycles were found, so there is no period to draw."
        : _column < 0 ? $"A diagram shows states, and {_state} is none."
        : $"{_model.Symbol(_state)} only counts what passes, and has no value of rest. Choose another state.";

    /// <summary>The diagram alone, as a command writes it.</summary>
    public Plot ToPlot(Ink ink)
    {
        var axes = Diagram.Header.Varied.Select(axis => _model.AxisOf(axis.Name, new(axis.Range.Low, axis.Range.High))).ToList();
        return new(axes[0], Diagram.IsPair ? axes[1] : new(UprightName) { Range = Heights, Ink = ink }, Marks)
        {
            Message = WhyEmpty,
        };
    }

    /// <summary>Dots where the branches pass a value of the parameter, filled where they are stable.</summary>
    public IEnumerable<Mark> At(double x) =>
        from curve in Curves
        from index in curve.Crossings(x)
        let isStable = curve.StabilityAfter((int)index) == Stability.Stable
        orderby isStable
        select new Points(new[] { x }, new[] { Samples.At(curve.Y, index) })
        {
            Ink = InkOf(curve.Branch.Kind),
            Radius = 5,
            Symbol = isStable ? Symbol.Disc : Symbol.Ring,
        };

    private static Dash DashOf(Stability stability) =>
        stability switch { Stability.Stable => Dash.Solid, Stability.Unstable => Dash.Dashed, _ => Dash.Dotted };

    private Ink InkOf(BranchKind kind) => kind switch
    {
        BranchKind.Cycles => LimitCycles.Ink.Faded(_cycleOpacity),
        BranchKind.HopfPoints => LimitCycles.Ink,
        BranchKind.BranchPoints => Ink.Series(0),
        _ => Ink.Text,
    };

    private double Height(
        RepeatedField<double> values, double period, RepeatedField<double> state, RepeatedField<double> extreme) =>
        Diagram.IsPair ? values[1]
        : _state is null ? period > 0 ? period : double.NaN
        : _column < 0 ? double.NaN
        : (extreme.Count > 0 ? extreme : state)[_column];

    private IEnumerable<BranchCurve> CurvesOf(DiagramBranch branch)
    {
        double[] x = [.. branch.Points.Select(point => point.Values[0])];
        double[] top = [.. branch.Points.Select(point => Height(point.Values, point.Period, point.State, point.Max))];
        double[] floor = [.. branch.Points.Select(point => Height(point.Values, point.Period, point.State, point.Min))];
        return (branch.Kind, _state) switch
        {
            (BranchKind.Equilibria, null) => [],
            (BranchKind.Cycles, not null) => [new(branch, x, top) { Floor = floor }, new(branch, x, floor)],
            _ => [new(branch, x, top)],
        };
    }

    private Interval? Fit(bool isLog)
    {
        double[] all = [.. Curves.SelectMany(curve => curve.Y).Where(double.IsFinite)];
        if (all.Length == 0)
        {
            return null;
        }

        var range = new Interval(Diagram.Header.Varied[0].Range.Low, Diagram.Header.Varied[0].Range.High);
        var inner = new Interval(range.Low + 0.04 * range.Length, range.High - 0.04 * range.Length);
        double[] core =
        [
            .. Curves.SelectMany(curve => Trimmed([.. curve.Sampled(inner).Order()]))
                .Concat(Special.Where(each => _state is not null || !IsEndless(each.Point)).Select(each => each.Y))
                .Where(double.IsFinite),
        ];
        if (!isLog && core.Length > 0 && new Interval(core.Min(), core.Max()) is { IsProper: true } hull)
        {
            // A branch that stays near is shown whole, and one that flies off is left to cross the edge.
            double reach = Math.Max(hull.Length, _state is null ? hull.High : 0);
            double low = all.Min() < hull.Low - 2 * reach ? hull.Low - reach / 2 : all.Min();
            all = [low, all.Max() > hull.High + 2 * reach ? hull.High + reach / 2 : all.Max()];
        }

        return ParameterAxes.Around(all, isLog);

        static double[] Trimmed(double[] sorted) => sorted.Length > 8 ? sorted[1..^1] : sorted;
    }

    private static bool IsEndless(Bifurcation point) =>
        point.Kind is BifurcationKind.Homoclinic or BifurcationKind.Heteroclinic or BifurcationKind.Snic;

    /// <summary>The legend's entries that are always there, so that it keeps still under a slider.</summary>
    private IEnumerable<Mark> Key() => Diagram.IsPair ? [] :
        ((Stability[])[Stability.Stable, Stability.Unstable]).Select(
            stability => new Line(default, default) { Label = BifurcationWords.Of(stability), Dash = DashOf(stability) });

    private IEnumerable<Mark> MarksOf(BranchCurve curve)
    {
        var (kind, ink) = (curve.Branch.Kind, InkOf(curve.Branch.Kind));
        if (Diagram.IsPair)
        {
            return curve.Stretches(curve.CriticalityAfter).Select(stretch => Stretch(
                stretch.Points,
                stretch.Kind == Criticality.Subcritical ? Dash.Dashed : Dash.Solid,
                kind == BranchKind.HopfPoints ? BifurcationWords.Of(stretch.Kind) : BifurcationWords.Of(kind)));
        }

        return curve.Stretches(curve.StabilityAfter).SelectMany(IEnumerable<Mark> (stretch) =>
        {
            var line = Stretch(stretch.Points, DashOf(stretch.Kind), "");
            var key = new Line(default, default)
            {
                Label = line.Dash == Dash.Dotted ? BifurcationWords.Of(stretch.Kind) : kind == BranchKind.Cycles ? "cycles" : "",
                Ink = line.Dash == Dash.Dotted ? Ink.Text : LimitCycles.Ink,
                Dash = line.Dash == Dash.Dotted ? Dash.Dotted : Dash.Solid,
            };
            return curve.Floor is { } floor && stretch.Kind == Stability.Stable
                ? [new Band(line.X, floor.AsMemory(stretch.Points), line.Y) { Ink = ink.Faded(0.11) }, line, key]
                : [line, key];
        });

        Line Stretch(Range points, Dash dash, string label) => new(curve.X.AsMemory(points), curve.Y.AsMemory(points))
        {
            Ink = ink,
            Dash = dash,
            Width = dash == Dash.Solid ? 3.8f : 2.6f,
            Label = label,
        };
    }

    private IEnumerable<Mark> MarksOf(Bifurcation point, double y)
    {
        string name = BifurcationWords.Of(point);
        double x = point.Values[0];
        bool isCrowded = Special.Count > MostNamed;
        var firsts = Special.Where(each => double.IsFinite(each.Y)).Select(each => each.Point)
            .DistinctBy(BifurcationWords.Of).ToList();
        int kind = isCrowded ? Math.Max(0, firsts.FindIndex(first => BifurcationWords.Of(first) == name)) : 0;
        var ink = Ink.Series(KindInks[kind % KindInks.Length]).Faded(point.Max.Count > 0 ? _cycleOpacity : 1);
        if (_state is null && !Diagram.IsPair && IsEndless(point))
        {
            return [new Marker(x, name) { Ink = ink, Dash = Dash.Dotted }];
        }

        string value = Diagram.IsPair || Special.Count > MostValued ? "" : $", {Diagram.Place(_model, point.Values, 3)}";
        double[] heights = [y, Height(point.Values, point.Period, point.State, point.Min)];
        var dots = new Points(new[] { x, x }, heights) { Ink = ink, Radius = isCrowded ? 5.2f : 6.5f };
        return isCrowded && kind < KindInks.Length && !firsts.Contains(point)
            ? [dots]
            : [dots, new Note(x, y, name + value) { Ink = ink, IsProminent = true }];
    }

    private IEnumerable<Mark> Ends() => Diagram.Unfinished.SelectMany(IEnumerable<Mark> (end) =>
    {
        double x = end.Point.Values[0], y = Height(end.Point.Values, end.Point.Period, end.Point.State, end.Point.Max);
        return
        [
            new Points(new[] { x }, new[] { y }) { Ink = Ink.Series(6), Radius = 6.5f, Symbol = Symbol.Target },
            new Note(x, y, "unfinished") { Ink = Ink.Series(6), IsProminent = true },
        ];
    });
}
