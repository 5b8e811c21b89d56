using Siru.Modeling.Expressions;
using Siru.Modeling.Syntax;
using Siru.Naming;

namespace Siru.Modeling.Binding;

/// <summary>Checks a front end's statements and makes the model. It carries on past errors, so that all come at once.</summary>
internal sealed class ModelBinder
{
    private readonly IReadOnlyList<Statement> _statements;
    private readonly DiagnosticBag _diagnostics;
    private readonly Scope _scope;
    private readonly ExpressionBinder _expressions;
    private readonly DataFiles _files;

    private ModelBinder(
        IReadOnlyList<Statement> statements,
        Scope scope,
        ExpressionBinder expressions,
        DataFiles files,
        DiagnosticBag diagnostics) =>
        (_statements, _scope, _expressions, _files, _diagnostics) = (statements, scope, expressions, files, diagnostics);

    /// <summary>The model, which is fit for use only if no error has been reported.</summary>
    public static Model? Bind(
        ModelSyntax syntax,
        DiagnosticBag diagnostics,
        bool needsStart = true,
        IEnumerable<string>? setConstants = null,
        IReadOnlyList<DataFile>? files = null)
    {
        var numbers = PlainNumbers.In(syntax);
        var set = (setConstants ?? []).Select(Spelling.Canonical).ToHashSet();
        var statements = PlainNumbers.AsParameters(syntax.Statements, numbers.Where(number => set.Contains(number.Name.Key)));
        var scope = new Scope(statements, diagnostics);
        var elements = new Elements(scope, new Indices(scope, diagnostics), diagnostics);

        // Until it is known which elements there are, any other error would be a guess.
        if (!elements.Indices.Declare() || !new Layout(scope, elements, diagnostics).Arrange(statements))
        {
            return null;
        }

        var data = new DataFiles(files ?? [], statements.OfType<DateStatement>().FirstOrDefault()?.Date, diagnostics);
        var expressions = new ExpressionBinder(scope, elements, data, syntax.IsIndexed, diagnostics) { IsMap = syntax.IsMap };
        var binder = new ModelBinder(statements, scope, expressions, data, diagnostics);
        var model = binder.Bind(needsStart) with { Description = syntax.Description };
        return diagnostics.HasErrors ? model : model with
        {
            Constants = [.. numbers.Select(binder.Constant).Where(constant => double.IsFinite(constant.DefaultValue))],
        };
    }

    private Model Bind(bool needsStart)
    {
        if (_scope[SymbolKind.State].Count == 0 && !_diagnostics.HasErrors)
        {
            _diagnostics.Error(Place.Start, "The model has no differential equation. Write one such as x' = -x, with x(0) = 1.");
        }

        var flows = new FlowBinder(_expressions, _scope, _diagnostics);
        new DefinitionBinder(_expressions, flows, _scope, _diagnostics).Bind();
        var settings = new SettingBinder(_expressions, _scope, _diagnostics);
        var time = Only<TimeStatement>("time");
        var start = settings.Start(time) ?? 0;
        var inputs = new InputBinder(_expressions, _scope, _diagnostics, start);
        var (parameters, states) = inputs.Bind(_statements, needsStart);
        var events = new EventBinder(_expressions, _scope, _diagnostics);
        var model = new Model
        {
            States = states,
            IsMap = _expressions.IsMap,
            Parameters = parameters,
            Quantities = Quantities(),
            Families = Families(states, parameters),
            Events = [.. AtMost<EventStatement>(ModelLimits.Events, "events").SelectMany(events.Bind)],
            Flows = [.. _statements.OfType<FlowStatement>().SelectMany(flows.Bind)],
            Infected = Infected(),
            Presets = [.. AtMost<PresetStatement>(ModelLimits.Presets, "presets").Select(settings.Preset)],
            Panels = [.. AtMost<PanelStatement>(ModelLimits.Panels, "panels").Select(panel => settings.Panel(panel, inputs))],
            Equations = [.. _statements.Select(statement => statement.Display).OfType<string>()],
            Title = Only<TitleStatement>("title")?.Title ?? "",
            DayZero = Only<DateStatement>("date")?.Date,
            StartTime = start,
            SampleInterval = settings.SampleInterval(time),
        };
        if (!_diagnostics.HasErrors)
        {
            model = new NoiseBinder(_expressions, _scope, _diagnostics).Bind(model, _statements);
            model = model with { Counters = new CounterBinder(_expressions, _scope, _diagnostics).Bind(model, _statements) };
        }

        if (!_diagnostics.HasErrors)
        {
            new MeaningDoubts(_scope, _diagnostics).Check(_statements, flows, model);
        }

        model = settings.End(time) is { } end ? model with { EndTime = end } : model;
        if (!_diagnostics.HasErrors)
        {
            _files.CheckDates(_statements.OfType<PresetStatement>(), start, time is null ? null : model.EndTime);
        }

        model = model.IsMap ? new MapBinder(_expressions, inputs, _scope, _diagnostics).Bind(model, _statements) : model;
        return Only<OutputStatement>("output") is { } output ? model with { DefaultOutputs = settings.Outputs(output) } : model;
    }

    private List<T> AtMost<T>(int limit, string what)
        where T : Statement
    {
        var all = _statements.OfType<T>().ToList();
        return all.Count <= limit
            ? all
            : throw new ModelTextException(all[limit].Place, $"The model has more than the limit of {limit} {what}.");
    }

    private T? Only<T>(string keyword)
        where T : Statement
    {
        var all = _statements.OfType<T>().ToList();
        foreach (var repeat in all.Skip(1))
        {
            _diagnostics.Error(repeat.Place, $"'{keyword}' is already given, on line {all[0].Place.Line}.");
        }

        return all.FirstOrDefault();
    }

    private List<Family> Families(List<StateVariable> states, List<Parameter> parameters)
    {
        return
        [
            .. Of(SymbolKind.State, FamilyKind.State, (symbol, offset) => states[symbol.Index + offset].Label),
            .. Of(SymbolKind.Parameter, FamilyKind.Parameter, (symbol, offset) => parameters[symbol.Index + offset].Label),
            .. Of(SymbolKind.Quantity, FamilyKind.Quantity, QuantityLabel),
        ];

        // A family has the label of its widest statement.
        IEnumerable<Family> Of(SymbolKind kind, FamilyKind listed, Func<Symbol, int, string> labelOf) =>
            _scope[kind].Where(symbol => symbol.Shape is not null).Select(symbol =>
                new Family(symbol.Name.Text, listed, symbol.Index, symbol.Shape!.Ranges)
                {
                    Label = Enumerable.Range(0, symbol.Count).CountBy(offset => labelOf(symbol, offset))
                        .MaxBy(label => label.Value).Key,
                });
    }

    private static string QuantityLabel(Symbol symbol, int offset) =>
        symbol.Coverage!.First(offset, found => ((QuantityStatement)found.Statement).Label is [_, ..] label ? label : null) ?? "";

    private List<Quantity> Quantities()
    {
        var quantities = new List<Quantity>();
        foreach (var symbol in _scope[SymbolKind.Quantity])
        {
            for (var offset = 0; offset < symbol.Count; offset++)
            {
                quantities.Add(
                    new Quantity(symbol.NameOf(offset), symbol.Values[offset]!) { Label = QuantityLabel(symbol, offset) });
            }
        }

        foreach (var extra in _statements.OfType<ExtraStatement>())
        {
            if (_scope.Find(extra.Name) is not { } taken)
            {
                quantities.Add(new Quantity(extra.Name, _expressions.Bind(extra.Value)));
            }
            else if (taken.Kind >= SymbolKind.Noise || extra.Value is not NameNode { IsIndexed: false } name
                || name.Key != taken.Name.Key)
            {
                _diagnostics.Error(extra.Place, $"'{extra.Name}' is already {taken.Noun} of the model.");
            }
        }

        return quantities;
    }

    private Parameter Constant(QuantityStatement number)
    {
        var value = _expressions.Bind(number.Value);
        return new Parameter(number.Name.Text, value)
        {
            Label = number.Label,
            DefaultValue = value.Value,
            Range = SliderRanges.Round(value.Value),
        };
    }

    private List<int> Infected() =>
    [
        .. _statements.OfType<InfectedStatement>()
            .SelectMany(infected => infected.States)
            .SelectMany(name => _scope.Require(name, "Only a state can be infected.", SymbolKind.State) is { } state
                ? _expressions.Elements.All(state, name)
                : [])
            .Select(state => state.Index)
            .Distinct(),
    ];
}
