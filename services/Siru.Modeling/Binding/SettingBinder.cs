using Siru.Modeling.Expressions;
using Siru.Modeling.Syntax;

namespace Siru.Modeling.Binding;

/// <summary>Binds the statements that say how a model is run and shown.</summary>
internal sealed class SettingBinder(ExpressionBinder expressions, Scope scope, DiagnosticBag diagnostics)
{
    private const string Shown = "Only states, named quantities and parameters can be shown.";
    private const string Sloped = "Only a state has a slope field. For curves in time, write: plot x, y";

    private static readonly SymbolKind[] Showable = [SymbolKind.State, SymbolKind.Quantity, SymbolKind.Parameter];

    private readonly HashSet<string> _presets = [];

    public double? Start(TimeStatement? time) => Number(time?.Start, "The start time");

    public double? End(TimeStatement? time) => Number(time?.End, "The end time");

    public double? SampleInterval(TimeStatement? time)
    {
        var interval = Number(time?.Every, "The spacing of samples");
        if (interval <= 0)
        {
            diagnostics.Error(time!.Every!.Place, "The spacing of samples must be above zero.");
        }

        return interval;
    }

    public List<string> Outputs(OutputStatement output) =>
        [.. output.Columns.Where(name => name.Key != NameNode.Time).SelectMany(Columns).Distinct()];

    public Preset Preset(PresetStatement preset)
    {
        if (preset.Name.Trim().Length == 0 || !_presets.Add(preset.Name))
        {
            diagnostics.Error(preset.Place, "Each preset needs a name of its own.");
        }

        if (preset.Time?.Every is { } every)
        {
            diagnostics.Error(every.Place, "A preset sets the time span, but not the spacing of samples.");
        }

        var values = new Dictionary<string, double>();
        new AssignmentBinder(expressions, diagnostics).Bind(
            preset.Values,
            (Loop.Once, 0),
            target =>
                scope.Require(target, "A preset sets parameters and initial values.", SymbolKind.Parameter, SymbolKind.State),
            name => $"This preset sets '{name}' twice.",
            (input, value) => values[input?.Name ?? ""] = Number(value, "A preset's value") ?? double.NaN);
        return new Preset(preset.Name, values)
        {
            StartTime = Start(preset.Time),
            EndTime = End(preset.Time),
            DayZero = preset.Date?.Date,
        };
    }

    public Panel Panel(PanelStatement panel, InputBinder inputs)
    {
        var variables = panel.Variables;
        var isCurves = panel.Kind is not (PanelKind.PhasePlane or PanelKind.Portrait);
        if (!isCurves && variables.Count != (panel.Kind == PanelKind.PhasePlane ? 2 : 3))
        {
            diagnostics.Error(panel.Place, "'phase' takes two variables, and 'portrait' takes three.");
        }

        if (panel.TimeAxis is { Variable.Key: not NameNode.Time } axis)
        {
            diagnostics.Error(axis.Variable.Place, "'plot' draws against t. For one variable against another, write: phase x, y");
        }

        if (panel.Kind == PanelKind.HeatMap && variables.Count > 1)
        {
            diagnostics.Error(variables[1].Variable.Place, "A heat map shows one name. Give each a 'heatmap' of its own.");
        }

        if (isCurves && variables.SkipLast(1).FirstOrDefault(curve => curve.Range is not null || curve.Logarithmic) is { } early)
        {
            diagnostics.Error(
                early.Variable.Place, "These curves share one axis: put its range and 'log' after the last of them.");
        }

        List<PanelAxis> axes = isCurves ? [Axis(panel.TimeAxis), Axis(variables[^1])] : [.. variables.Select(Axis)];
        var names = panel is { Kind: PanelKind.PhasePlane, Variables: [{ Variable.Key: NameNode.Time }, var up] }
            ? [NameNode.Time, Single(scope.Require(up.Variable, Sloped, SymbolKind.State), up.Variable)]
            : variables.SelectMany(variable => Drawn(panel.Kind, variable.Variable));
        return new Panel(panel.Kind, [.. names], axes) { Title = panel.Title };

        PanelAxis Axis(AxisSyntax? syntax)
        {
            var result = new PanelAxis(inputs.Range(syntax?.Range), syntax?.Logarithmic ?? false);
            if (result is { Logarithmic: true, Range.Low: <= 0 })
            {
                diagnostics.Error(syntax!.Range!.Low.Place, "A logarithmic axis must start above zero.");
            }

            return result;
        }
    }

    private IEnumerable<string> Columns(NameNode name) => Variable(name) is { } symbol
        ? expressions.Elements.All(symbol, name).Select(element => element.Name)
        : [name.Text];

    /// <summary>A whole family keeps its name.</summary>
    private IEnumerable<string> Drawn(PanelKind kind, NameNode name)
    {
        var symbol = Variable(name);
        if (symbol is null || kind is PanelKind.PhasePlane or PanelKind.Portrait)
        {
            return [Single(symbol, name)];
        }

        var elements = expressions.Elements.All(symbol, name);
        if (kind != PanelKind.TimeCurves && (symbol.Shape is null || elements.Count < symbol.Count))
        {
            diagnostics.Error(name.Place, "A profile or a heat map shows all of an indexed name: profile u. "
                + "For a part of one, name that part first: row[j] = u[1, j]");
        }

        return elements.Count == symbol.Count ? [symbol.Name.Text] : elements.Select(element => element.Name);
    }

    private string Single(Symbol? symbol, NameNode name)
    {
        if (symbol?.Shape is not null && (!name.IsIndexed || expressions.Indices.LoopOf(name) != Loop.Once))
        {
            diagnostics.Error(name.Place, $"An axis shows one element, such as {symbol.NameOf(0)}.");
            return name.Text;
        }

        return (symbol is null ? null : expressions.Elements.Find(symbol, name))?.Name ?? name.Text;
    }

    private Symbol? Variable(NameNode name)
    {
        if (name.Key == NameNode.Time)
        {
            diagnostics.Error(
                name.Place, "Time is no variable here. For curves in time, write: plot x, y. For a slope field: phase t, x");
            return null;
        }

        return scope.Require(name, Shown, Showable);
    }

    private double? Number(Node? node, string what)
    {
        var value = node is null
            ? null
            : expressions.Bind(node, Dependence.Inputs | Dependence.Varying, $"{what} must be a plain number.");
        if (value is { Op: Op.Constant } && !double.IsFinite(value.Value))
        {
            diagnostics.Error(node!.Place, $"{what} is not a finite number.");
        }

        return value?.Op == Op.Constant ? value.Value : null;
    }
}
