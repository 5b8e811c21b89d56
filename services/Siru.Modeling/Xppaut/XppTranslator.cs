using Siru.Modeling.Syntax;

namespace Siru.Modeling.Xppaut;

/// <summary>Turns the entries of an .ode file into statements of the .siru language that mean the same.</summary>
internal sealed class XppTranslator
{
    private readonly XppContext _context;
    private readonly XppNames _names;
    private readonly XppOptions _options;

    // The default of each parameter and the initial value of each state, and where the file gives the latter.
    private readonly Dictionary<XppEntry, Node> _startValues = [];
    private readonly Dictionary<XppEntry, int> _initOrder = [];
    private readonly Dictionary<string, NameNode> _auxByKey = [];

    private XppTranslator(XppContext context) => (_context, _names, _options) = (context, context.Names, new XppOptions(context));

    public static ModelSyntax Translate(
        IReadOnlyList<XppEntry> entries, IReadOnlyList<DataFile> files, bool guardsDivisors, DiagnosticBag diagnostics) =>
        new XppTranslator(new XppContext(entries, guardsDivisors, diagnostics)).Translate(entries, files);

    private ModelSyntax Translate(IReadOnlyList<XppEntry> entries, IReadOnlyList<DataFile> files)
    {
        foreach (var entry in entries)
        {
            Define(entry);
        }

        foreach (var table in entries.Where(entry => entry.IsTable))
        {
            new XppTables(_context, files).Translate(table);
        }

        DefineQuantitiesAndRates();
        var states = _context.Entries(XppKind.Equation).DistinctBy(state => state.Name.Key).ToList();
        var columns = Columns(states);
        ReadStartValues(entries, states);
        WarnOfParametersLikeInitialValues();
        var events = new XppEvents(_context, _startValues, _options.StartTime);
        events.Translate();
        if (_options.IsMap && _context.Statements.OfType<EventStatement>().Any())
        {
            // XPPAUT seeks the crossing between two iterates, where a map has no values.
            throw _context.Entries(XppKind.Event).First().Name.Refusal("events in maps (global)");
        }

        AddInputs(states, events.ChangedParameters);
        AddHistories();
        if (columns.Count > states.Count || events.ChangedParameters.Count > 0)
        {
            _context.Add(XppContext.Last, new OutputStatement(Place.Start, columns));
        }

        _context.Add(XppContext.Last, _options.Time());
        _options.WarnOfThoseLeftOut();
        var settings = Presets().Concat<Statement>(states.Count > 0 ? _options.Panels(Column, columns[0]) : []);
        return new ModelSyntax([.. _context.Statements, .. settings], "") { IsMap = _options.IsMap };
    }

    private void Define(XppEntry entry)
    {
        var name = _names.Use(entry.Name);
        switch (entry.Kind)
        {
            case XppKind.Comment:
                _context.Add(entry.Order, new CommentStatement(entry.Body.Place, entry.Body.Value.TrimStart('#', '%')));
                break;
            case XppKind.Number:
                _context.Add(entry.Order, new QuantityStatement(name, _context.Number(entry.Body)));
                break;
            case XppKind.Wiener:
                _context.Add(entry.Order, new NoiseStatement(name));
                break;
            case XppKind.Derived or XppKind.Fixed:
                _context.Formulas[entry] = entry.Kind == XppKind.Fixed ? WithDraws(entry) : _context.Formula(entry.Body);
                break;
            case XppKind.Function when !entry.NamesFile:
                var spellings = entry.Arguments.DistinctBy(argument => argument.Key)
                    .ToDictionary(argument => argument.Key, _names.Argument);
                var arguments = entry.Arguments.Select(argument => new NameNode(argument.Place, spellings[argument.Key]));
                var body = _context.Formulas[entry] = _context.Formula(entry.Body, spellings);
                if (!entry.IsTable)
                {
                    _context.Add(entry.Order, new FunctionStatement(name, [.. arguments], body));
                }

                break;
        }
    }

    private Node WithDraws(XppEntry entry)
    {
        _context.DrawStep = _options.EulerStep;
        var formula = _context.Formula(entry.Body);
        _context.DrawStep = null;
        return formula;
    }

    private void DefineQuantitiesAndRates()
    {
        var loopChecks = XppLoops.Solve(_context);
        foreach (var entry in _context.Formulas.Keys.Where(entry => entry.Kind != XppKind.Function).Except(loopChecks.Keys))
        {
            _context.Add(entry.Order, new QuantityStatement(_names.Use(entry.Name), _context.Formulas[entry]));
            CheckEvaluationOrder(entry, _context.Formulas[entry]);
        }

        var stepsAhead = _options.IsMap ? 1 : 0;
        foreach (var entry in _context.Entries(XppKind.Equation))
        {
            // A comparison would hide that a loop has no value, so a rate that rests on one takes its check too.
            var rate = WithDraws(entry);
            var used = loopChecks.Count == 0 ? [] : _context.IndirectNames(entry.Name, rate, _ => true);
            var checks = used.Select(text => _names.Find(new NameNode(entry.Name.Place, text))).OfType<XppEntry>()
                .Where(loopChecks.ContainsKey).Select(member => new Link(Operator.Add, loopChecks[member])).Distinct();
            _context.Add(entry.Order, new EquationStatement(_names.Use(entry.Name), ChainNode.Of(rate, [.. checks]))
            {
                StepsAhead = stepsAhead,
            });
        }
    }

    /// <summary>XPPAUT evaluates fixed quantities in the file's order, and derived ones only when a parameter changes.</summary>
    private void CheckEvaluationOrder(XppEntry entry, Node formula)
    {
        var direct = formula.Descendants().OfType<NameNode>().Select(name => name.Text);
        var indirect = _context.IndirectNames(entry.Name, formula, used => used.Kind == XppKind.Function);
        foreach (var text in direct.Concat(indirect))
        {
            var used = _names.Find(new NameNode(entry.Name.Place, text));
            if (entry.Kind == XppKind.Derived && (text == NameNode.Time || used?.Kind is XppKind.Equation or XppKind.Fixed))
            {
                _context.Diagnostics.Error(
                    entry.Name.Place, $"A derived parameter follows only parameters, but this one uses '{text}'.");
            }
            else if (used?.Kind == entry.Kind && used.Order > entry.Order)
            {
                _context.Diagnostics.Warn(entry.Name.Place,
                    $"'{entry.Name}' uses '{text}', which comes later. XPPAUT takes a stale value; Siru does not.");
            }
        }
    }

    /// <summary>XPPAUT's columns: the states, then aux. An aux may repeat another name, which .siru does not allow.</summary>
    private List<NameNode> Columns(List<XppEntry> states)
    {
        var columns = states.ConvertAll(state => _names.Use(state.Name));
        foreach (var aux in _context.Entries(XppKind.Aux))
        {
            var value = _context.Formula(aux.Body);
            var twin = _names.Find(aux.Name.Key);
            if (value is not NameNode name || twin is null or { Kind: XppKind.Equation } || _names.Find(name) != twin
                || _auxByKey.ContainsKey(aux.Name.Key))
            {
                name = _names.Fresh(aux.Name.Value + (twin is null ? "" : "_aux"), aux.Name.Place, isOutput: true);
                _context.Add(aux.Order, new QuantityStatement(name, value));
            }

            _auxByKey.TryAdd(aux.Name.Key, name);
            columns.Add(name);
        }

        return columns;
    }

    private NameNode? Column(XppText name) =>
        _names.Find(name.Key) is { Kind: XppKind.Equation } ? _names.Use(name) : _auxByKey.GetValueOrDefault(name.Key);

    private void ReadStartValues(IReadOnlyList<XppEntry> entries, List<XppEntry> states)
    {
        states.ForEach(state => _startValues[state] = new NumberNode(state.Name.Place, 0));
        foreach (var parameter in _context.Entries(XppKind.Parameter))
        {
            _startValues[parameter] = _context.Number(parameter.Body);
        }

        // The last one given counts, and an array's formula counts over the rest.
        var given = new Dictionary<XppEntry, XppEntry>();
        var plain = entries.Where(entry => entry.Kind is XppKind.Init or XppKind.InitAndHistory);
        foreach (var init in plain.Concat(_context.Entries(XppKind.InitFormula)))
        {
            if (_names.Find(init.Name.Key) is { Kind: XppKind.Equation } state)
            {
                given[state] = init;
            }
            else if (!_context.Diagnostics.IsFull)
            {
                var hint = Suggestions.Hint(init.Name.Value, states.Select(known => known.Name.Value));
                _context.Diagnostics.Error(
                    init.Name.Place, $"'{init.Name}' has an initial value but no differential equation.{hint}");
            }
        }

        foreach (var (state, init) in given)
        {
            _startValues[state] = init.Kind == XppKind.InitFormula
                ? _context.Formula(init.Body)
                : _context.Number(init.Body.WithoutSpaces());
            _initOrder[state] = init.Order;
        }
    }

    private void WarnOfParametersLikeInitialValues()
    {
        foreach (var entry in _context.Entries(XppKind.Parameter).Concat(_context.Entries(XppKind.Number)))
        {
            if (entry.Name.Key is [.. var stem, '(', '0', ')'] && _names.Find(stem) is { Kind: XppKind.Equation } state
                && (_startValues.GetValueOrDefault(state) as NumberNode)?.Value != _context.Number(entry.Body).Value)
            {
                _context.Diagnostics.Warn(entry.Name.Place,
                    $"XPPAUT takes '{entry.Name}' for a constant's name, which does not set where {state.Name} starts. "
                    + $"So does Siru. For that, write init {state.Name}={entry.Body}.");
            }
        }
    }

    private void AddInputs(List<XppEntry> states, HashSet<XppEntry> changed)
    {
        foreach (var parameter in _context.Entries(XppKind.Parameter).Where(parameter => !changed.Contains(parameter)))
        {
            _context.Add(parameter.Order,
                new ParameterStatement(_names.Use(parameter.Name), _startValues[parameter], _options.Slider(parameter)));
        }

        states.ForEach(AddInitial);
        foreach (var parameter in changed)
        {
            var name = _names.Use(parameter.Name);
            _context.Add(XppContext.Last, new CommentStatement(Place.Start, $" An event changes {name.Text}, so it is a state."));
            _context.Add(XppContext.Last, new EquationStatement(name, new NumberNode(name.Place, 0)));
            AddInitial(parameter);
        }

        void AddInitial(XppEntry state) => _context.Add(
            _initOrder.GetValueOrDefault(state, XppContext.Last),
            new InitialStatement(_names.Use(state.Name), _startValues[state], _options.Slider(state)));
    }

    /// <summary>
    /// Before the start a delayed variable is 0 in XPPAUT, not its initial value, unless x(0)=... gives its past.
    /// </summary>
    private void AddHistories()
    {
        var pasts = _context.Entries(XppKind.InitAndHistory).ToLookup(past => past.Name.Key);
        foreach (var (state, place) in _context.Delayed.ToList())
        {
            var history = pasts[state.Name.Key].LastOrDefault() is { } past
                ? _context.Formula(past.Body)
                : new NumberNode(place, 0);
            _context.Add(XppContext.Last, new HistoryStatement(_names.Use(state.Name), history));
        }

        if (_context.Delayed.Count > 0 && !_options.AllowsDelays)
        {
            _context.Diagnostics.Warn(
                _context.Delayed.First().Value, "Without @ delay=..., XPPAUT would take every lag for 0. Siru keeps the lags.");
        }
    }

    private IEnumerable<PresetStatement> Presets()
    {
        var taken = new Dictionary<string, int>();
        foreach (var set in _context.Entries(XppKind.Set))
        {
            var values = new Dictionary<XppEntry, AssignmentSyntax>();
            var options = new List<(XppText Name, XppText Value)>();
            foreach (var (name, value, _) in XppValues.List(set.Body).Where(item => item.Value.Length > 0))
            {
                if (_names.Find(name.Key) is { Kind: XppKind.Parameter or XppKind.Equation } input)
                {
                    values[input] = new AssignmentSyntax(_names.Use(name), _context.Number(value));
                }
                else
                {
                    options.Add((name, value));
                }
            }

            var setsSpan = values.Count == 0 || options.Exists(option => XppOptions.Recognise(option.Name) is "total" or "t0");
            var time = setsSpan ? _options.With(options).Time() with { Every = null } : null;
            var label = string.Concat(set.Name.Value.Where(c => !char.IsControl(c) && !Parsing.Glyphs.IsQuote(c)));
            var count = taken[label] = taken.GetValueOrDefault(label) + 1;
            yield return new PresetStatement(set.Name.Place, count > 1 ? $"{label} ({count})" : label, [.. values.Values], time);
        }
    }
}
