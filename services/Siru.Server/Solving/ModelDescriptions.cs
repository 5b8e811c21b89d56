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
        var inputs = resolved.InputsFor(request.Preset, request.Values);
        var values = inputs.Resolve(start);
        var dayZero = resolved.PresetFor(request.Preset)?.DayZero ?? model.DayZero;
        var dynamics = model.States.Select(state => state.Rate).Concat(model.Events.Select(when => when.Condition)).ToList();
        var constants = model.Constants.Select(constant => constant.Name).ToHashSet();
        var current = model.Parameters.Zip(values).Where(pair => constants.Contains(pair.First.Name))
            .ToDictionary(pair => pair.First.Name, pair => pair.Second);
        return new ModelDescription
        {
            Title = model.Title,
            Notes = model.Description,
            Parameters = { model.Parameters.Zip(values, Settable).Where(p => !constants.Contains(p.Name)) },
            Constants = { model.Constants.Select(c => Settable(c, current.GetValueOrDefault(c.Name, c.DefaultValue))) },
            Families = { model.Families.Select(Placed) },
            States = { model.States.Select((s, i) => Variable(s.Name, values[model.Parameters.Count + i], s.Label, s.Range)) },
            Quantities = { model.Quantities.Select(q => new QuantityDescription { Name = q.Name, Label = q.Label }) },
            DefaultOutputs = { resolved.OutputsFor([]) },
            Presets =
            {
                model.Presets.Select(p => new PresetDescription { Name = p.Name, Values = { p.Values.ToDictionary() } }),
            },
            Panels = { model.Panels.Select(Describe) },
            Flows = { Flows(model) },
            Infected = { model.Infected.Select(state => model.States[state].Name) },
            Equations = { model.Equations },
            StartTime = start,
            EndTime = end,
            SampleInterval = resolved.SampleIntervalFor(start, end),
            StartDate = dayZero?.ToString("O", CultureInfo.InvariantCulture) ?? "",
            HasDelays = dynamics.Any(expression => expression.DependsOn(Dependence.Past)),
            IsMap = model.IsMap,
            HasNoise = model.Noises.Count > 0,
            StochasticObstacle = Numerics.Chance.ObstacleToJumps(resolved.Compiled, inputs, start) ?? "",
            HasEvents = model.Events.Count > 0,
            DependsOnTime = model.States.Any(state => state.Rate.DependsOn(Dependence.Time)),
        };

        // A constant that is set is a parameter to the model, but stays out of the description's parameters.
        FamilyDescription Placed(Family family) => Describe(family, family.Kind == FamilyKind.Parameter && current.Count > 0
            ? model.Parameters.Take(family.First).Count(parameter => !constants.Contains(parameter.Name))
            : family.First);

        static Variable Settable(Parameter parameter, double value)
        {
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

    private static FamilyDescription Describe(Family family, int first) => new()
    {
        Name = family.Name,
        Kind = family.Kind switch
        {
            FamilyKind.State => FamilyDescription.Types.Kind.State,
            FamilyKind.Parameter => FamilyDescription.Types.Kind.Parameter,
            _ => FamilyDescription.Types.Kind.Quantity,
        },
        FirstElement = first,
        Indices =
        {
            family.Indices.Select(
                i => new IndexDescription { Name = i.Name, First = i.First, Count = i.Count, Names = { i.Names } }),
        },
        Label = family.Label,
    };

    /// <summary>The flows as they were written: those of an indexed statement share their label and families.</summary>
    private static IEnumerable<FlowDescription> Flows(Model model)
    {
        var families = new string?[model.States.Count];
        foreach (var family in model.Families.Where(family => family.Kind == FamilyKind.State))
        {
            Array.Fill(families, family.Name, family.First, family.Count);
        }

        var seen = new HashSet<FlowDescription>();
        Flow? last = null;
        foreach (var flow in model.Flows)
        {
            var isIndexed = flow.States.Any(state => families[state] is not null);
            if (isIndexed && flow.Label == last?.Label && Alike(flow.Sources, last.Sources) && Alike(flow.Targets, last.Targets))
            {
                continue;
            }

            last = flow;
            var described = new FlowDescription
            {
                Source = NameOf(flow.From),
                Target = NameOf(flow.To),
                Label = flow.Label,
                Sources = { flow.Sources.Select(End) },
                Targets = { flow.Targets.Select(End) },
            };
            if (!isIndexed || seen.Add(described))
            {
                yield return described;
            }
        }

        string NameOf(int? state) => state is { } index ? families[index] ?? model.States[index].Name : "";

        V1.FlowEnd End(Modeling.FlowEnd end) => new() { Name = NameOf(end.State), Count = end.Count };

        bool Alike(IReadOnlyList<Modeling.FlowEnd> one, IReadOnlyList<Modeling.FlowEnd> other) => one.Count == other.Count
            && one.Zip(other).All(ends => NameOf(ends.First.State) == NameOf(ends.Second.State));
    }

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
