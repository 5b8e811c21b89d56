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

    private ModelBinder(IReadOnlyList<Statement> statements, DiagnosticBag diagnostics)
    {
        (_statements, _diagnostics) = (statements, diagnostics);
        _scope = new Scope(statements, diagnostics);
        _expressions = new ExpressionBinder(new ExprGraph(), _scope, diagnostics);
    }

    /// <summary>The model, which is fit for use only if no error has been reported.</summary>
    public static Model Bind(
        ModelSyntax syntax, DiagnosticBag diagnostics, bool needsStart = true, IEnumerable<string>? setConstants = null)
    {
        var numbers = PlainNumbers.In(syntax.Statements);
        var set = (setConstants ?? []).Select(Spelling.Canonical).ToHashSet();
        var statements = PlainNumbers.AsParameters(syntax.Statements, numbers.Where(number => set.Contains(number.Name.Key)));
        var binder = new ModelBinder(statements, diagnostics);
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

        new DefinitionBinder(_expressions, _scope, _diagnostics).Bind();
        var settings = new SettingBinder(_expressions, _scope, _diagnostics);
        var time = Only<TimeStatement>("time");
        var start = settings.Start(time) ?? 0;
        var inputs = new InputBinder(_expressions, _scope, _diagnostics, start);
        var (parameters, states) = inputs.Bind(_statements, needsStart);
        var events = new EventBinder(_expressions, _scope, _diagnostics);
        var model = new Model
        {
            States = states,
            Parameters = parameters,
            Quantities = Quantities(),
            Events = [.. AtMost<EventStatement>(ModelLimits.Events, "events").Select(events.Bind)],
            Flows = [.. _statements.OfType<FlowStatement>().Select(Flow)],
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
            new MeaningDoubts(_scope, _diagnostics).Check(_statements, model);
        }

        model = settings.End(time) is { } end ? model with { EndTime = end } : model;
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

    private List<Quantity> Quantities()
    {
        var quantities = _scope[SymbolKind.Quantity].ConvertAll(symbol =>
            new Quantity(symbol.Name.Text, symbol.Value!) { Label = ((QuantityStatement)symbol.Declaration).Label });
        foreach (var extra in _statements.OfType<ExtraStatement>())
        {
            var value = _expressions.Bind(extra.Value);
            if (_scope.Find(extra.Name) is not { } taken)
            {
                quantities.Add(new Quantity(extra.Name, value));
            }
            else if (extra.Value is not NameNode name || name.Key != taken.Name.Key)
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
            Range = InputBinder.RangeRound(value.Value),
        };
    }

    private Flow Flow(FlowStatement flow)
    {
        if (flow.From?.Key == flow.To?.Key)
        {
            _diagnostics.Error(flow.Place, "A flow goes from one state to another, or between a state and the outside.");
        }

        return new Flow(Side(flow.From), Side(flow.To), _expressions.Bind(flow.Rate), flow.RateText);

        FlowEnd[] Side(NameNode? end) => end is not null && _scope.Find(end.Key) is { } state ? [new(state.Index)] : [];
    }

    private List<int> Infected() =>
    [
        .. _statements.OfType<InfectedStatement>()
            .SelectMany(infected => infected.States)
            .Select(name => _scope.Require(name, "Only a state can be infected.", SymbolKind.State))
            .OfType<Symbol>()
            .Distinct()
            .Select(state => state.Index),
    ];
}
