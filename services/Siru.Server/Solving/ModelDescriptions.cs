using System.Globalization;
using Siru.Modeling;
using Siru.Modeling.Expressions;
using Siru.Server.Requests;
using Siru.V1;

namespace Siru.Server.Solving;

/// <summary>A checked model as the contract describes it.</summary>
internal static class ModelDescriptions
{
    public static ModelDescription Describe(ResolvedModel resolved, CheckModelRequest request)
    {
        var model = resolved.Model;
        var (start, end) = resolved.SpanFor(request.Preset);
        var values = resolved.InputsFor(request.Preset, request.Values).Resolve(start);
        var dayZero = resolved.PresetFor(request.Preset)?.DayZero ?? model.DayZero;
        var dynamics = model.States.Select(state => state.Rate).Concat(model.Events.Select(when => when.Condition)).ToList();
        var constants = model.Constants.Select(constant => constant.Name).ToHashSet();
        var current = model.Parameters.Select(parameter => parameter.Name).Zip(values).ToDictionary();
        return new ModelDescription
        {
            Title = model.Title,
            Notes = model.Description,
            Parameters = { model.Parameters.Where(p => !constants.Contains(p.Name)).Select(Settable) },
            Constants = { model.Constants.Select(Settable) },
            States = { model.States.Select((s, i) => Variable(s.Name, values[model.Parameters.Count + i], s.Label, s.Range)) },
            Quantities = { model.Quantities.Select(q => new QuantityDescription { Name = q.Name, Label = q.Label }) },
            DefaultOutputs = { model.DefaultOutputs },
            Presets =
            {
                model.Presets.Select(p => new PresetDescription { Name = p.Name, Values = { p.Values.ToDictionary() } }),
            },
            Panels = { model.Panels.Select(Describe) },
            Flows =
            {
                model.Flows.Select(f => new FlowDescription { Source = NameOf(f.From), Target = NameOf(f.To), Label = f.Label }),
            },
            Infected = { model.Infected.Select(state => NameOf(state)) },
            Equations = { model.Equations },
            StartTime = start,
            EndTime = end,
            SampleInterval = resolved.SampleIntervalFor(start, end),
            StartDate = dayZero?.ToString("O", CultureInfo.InvariantCulture) ?? "",
            HasDelays = dynamics.Any(expression => expression.DependsOn(Dependence.Past)),
            HasEvents = model.Events.Count > 0,
            DependsOnTime = model.States.Any(state => state.Rate.DependsOn(Dependence.Time)),
        };

        string NameOf(int? state) => state is { } index ? model.States[index].Name : "";

        Variable Settable(Parameter parameter)
        {
            var value = current.GetValueOrDefault(parameter.Name, parameter.DefaultValue);
            var variable = Variable(parameter.Name, value, parameter.Label, parameter.Range);
            variable.RangeIsDefault = !parameter.HasOwnRange;
            return variable;
        }
    }

    public static ModelDiagnostic Describe(Diagnostic diagnostic) => new()
    {
        Severity = diagnostic.Severity == Severity.Error
            ? ModelDiagnostic.Types.Severity.Error
            : ModelDiagnostic.Types.Severity.Warning,
        Line = diagnostic.Line,
        Column = diagnostic.Column,
        Length = diagnostic.Length,
        Message = diagnostic.Message,
        MissingLine = diagnostic.MissingLine,
    };

    private static PanelDescription Describe(Panel panel) => new()
    {
        Kind = panel.Kind switch
        {
            PanelKind.PhasePlane => PanelDescription.Types.Kind.Phase,
            PanelKind.Portrait => PanelDescription.Types.Kind.Portrait,
            PanelKind.Profile => PanelDescription.Types.Kind.Profile,
            PanelKind.HeatMap => PanelDescription.Types.Kind.HeatMap,
            _ => PanelDescription.Types.Kind.Time,
        },
        Title = panel.Title,
        Variables = { panel.Variables },
        Axes = { panel.Axes.Select(axis => new V1.PanelAxis { Range = Describe(axis.Range), Logarithmic = axis.Logarithmic }) },
    };

    private static V1.Interval? Describe(Modeling.Interval? range) =>
        range is null ? null : new() { Low = range.Low, High = range.High };

    private static Variable Variable(string name, double value, string label, Modeling.Interval? range) =>
        new() { Name = name, Value = value, Label = label, Range = Describe(range) };
}
