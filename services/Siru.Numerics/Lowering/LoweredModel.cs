using System.Collections.Concurrent;
using Siru.Modeling;
using Siru.Modeling.Expressions;
using Siru.Numerics.Compilation;

namespace Siru.Numerics.Lowering;

/// <summary>
/// A model made ready for kernels: delays split, switches frozen and parameters hoisted, all in one frame layout.
/// </summary>
internal sealed class LoweredModel
{
    private readonly Expr[] _outputs;
    private readonly ConcurrentDictionary<Switch, Regime> _slides = new();
    private readonly ConcurrentDictionary<Regime, Regime> _withLimits = new();
    private readonly ConcurrentDictionary<Regime, bool> _hasLimits = new();
    private readonly Dictionary<int, ModelEvent> _eventsByMode = [];
    private readonly Schedule[] _schedules;
    private readonly Hoisting _hoisting;
    private readonly DelayLowering _delays;

    public LoweredModel(Model model)
    {
        (Model, Kernels) = (model, new KernelCache(model.States.Count, model.Events.Count));
        Slots = new Slots(model);
        var graph = new ExprGraph();
        var delays = _delays = new DelayLowering(model, graph);
        var switches = new SwitchLowering(graph, Slots);
        var hoisting = _hoisting = new Hoisting(graph, Slots);

        // One pass over everything, so that shared parts stay shared.
        var written = new Queue<Expr>(delays.Lower([
            .. model.States.Select(state => state.Rate),
            .. model.Events.Select(e => EventLowering.Condition(graph, e)),
            .. model.Events.Select(e => EventLowering.NamesPresent(graph, e)),
            .. model.NoiseTerms.Select(term => term.Coefficient),
            .. model.Events.SelectMany(e => e.Assignments).Select(assignment => assignment.Value),
            .. model.Quantities.Select(quantity => quantity.Value),
        ]));
        var n = model.States.Count;
        var rates = Take(written, n);

        // A map has no steps to cut, so its conditions stay as they are written.
        Expr[] conditional = [.. rates, .. Take(written, (2 * model.Events.Count) + model.NoiseTerms.Count)];
        var frozen = model.IsMap ? conditional : switches.Lower(conditional);
        switches.AddCrests(model.IsMap ? [] : frozen);
        PassedRoots = Slots.Take(switches.Scheduled.Count);
        var schedules = switches.Scheduled.Select((source, i) => Schedule.Of(source, graph, PassedRoots[i])).ToList();

        var isRegular = false;
        if (Slots.Loop is not null)
        {
            hoisting.LayOutInRows(model, [.. frozen, .. written]);
            isRegular = new RemovableSingularities(new ExprGraph()).IsNear([.. frozen, .. written]).Is(0);
        }

        var ready = new Queue<Expr>(hoisting.Hoist([
            .. frozen,
            .. rates,
            .. written,
            .. Enumerable.Range(0, model.Parameters.Count).Select(graph.Parameter),
            .. switches.Watched.Select(watched => watched.Function),
            .. schedules.SelectMany(schedule => new[] { schedule.Mode, schedule.Next, schedule.Passed }),
        ]));
        var frozenRates = Take(ready, n);
        Conditions = Take(ready, model.Events.Count);
        NamesPresent = Take(ready, model.Events.Count);
        NoiseCoefficients = Take(ready, model.NoiseTerms.Count);
        var seen = new HashSet<Expr>();
        foreach (var (user, condition) in model.Events.Zip(Conditions))
        {
            Expr.PostOrder([condition], node => !seen.Add(node)).FindAll(node => node.Op == Op.Symbol)
                .ForEach(mode => _eventsByMode[mode.Index] = user);
        }

        var liveRates = Take(ready, n);
        Assignments = [.. model.Events.Select(e => Take(ready, e.Assignments.Count))];
        _outputs =
        [
            .. Take(ready, model.Quantities.Count + model.Parameters.Count),
            .. Enumerable.Range(0, n).Select(graph.State),
            graph.Time,
        ];
        Frozen = new Regime(frozenRates, [.. switches.Watched.Select(watched => watched with { Function = ready.Dequeue() })]);
        Live = frozenRates.SequenceEqual(liveRates) ? Frozen : new Regime(liveRates, Frozen.Watched);
        _schedules =
            [.. schedules.Select(s => s with { Mode = ready.Dequeue(), Next = ready.Dequeue(), Passed = ready.Dequeue() })];
        PeriodSlots =
            [.. model.Events.Select(e => e.Timetable is { } times ? hoisting.SlotOf(graph.Rewrite([times.Period])[0]) : -1)];

        DelayedStates = [.. delays.Channels.Select(channel => channel.State)];
        LagSlots = [.. delays.Channels.Select(c => c.Lag.DependsOn(Dependence.Varying) ? -1 : hoisting.SlotOf(c.Lag))];
        RatesUsePast = frozen.Concat(Assignments.SelectMany(values => values)).Concat(Frozen.Watched.Select(w => w.Function))
            .Any(root => root.DependsOn(Dependence.Past));
        Watch = Slots.Take(2 * (Frozen.Watched.Length + 1));
        Slopes = Slots.Take(3 * (Frozen.Watched.Length + 1));
        hoisting.KeepInputs();
        Limits = new Limits(hoisting, isRegular ? [.. frozenRates, .. _outputs] : []);

        Expr[] asWritten = [.. model.States.Select(state => state.Rate)];
        Populations = Vanishing.Each(asWritten);
        InfectedGroup = Vanishing.Together(model.Infected, asWritten) ? [.. model.Infected.Where(i => !Populations[i])] : [];
        Size = Expr.PostOrder(frozenRates).Count + n;
    }

    public Model Model { get; }

    public Slots Slots { get; }

    /// <summary>The kernels that do not depend on the regime.</summary>
    public KernelCache Kernels { get; }

    /// <summary>The equations with every switch held in its mode.</summary>
    public Regime Frozen { get; }

    /// <summary>The equations as written, for a step in which a frozen branch would leave its domain.</summary>
    public Regime Live { get; }

    /// <summary>The events' conditions, in modes.</summary>
    public Expr[] Conditions { get; }

    /// <summary>For each event, whether it names the present instant; see <see cref="EventLowering.NamesPresent"/>.</summary>
    public Expr[] NamesPresent { get; }

    /// <summary>The factor of each of the model's noise terms, in modes.</summary>
    public Expr[] NoiseCoefficients { get; }

    /// <summary>For each event, the slot of its period, or -1 if it has no timetable.</summary>
    public int[] PeriodSlots { get; }

    /// <summary>For each event, the values that it assigns.</summary>
    public Expr[][] Assignments { get; }

    /// <summary>For each delay channel, the state that it reads.</summary>
    public int[] DelayedStates { get; }

    /// <summary>For each delay channel, the slot of its lag, or -1 if the lag varies.</summary>
    public int[] LagSlots { get; }

    /// <summary>Whether the trajectory itself, and not just an output, depends on the past.</summary>
    public bool RatesUsePast { get; }

    /// <summary>Each watched function's value and its rounding noise, in pairs.</summary>
    public Block Watch { get; }

    /// <summary>Each watched function's value, its rate of change and that rate's rounding noise, in threes.</summary>
    public Block Slopes { get; }

    /// <summary>For each scheduled switch, its <see cref="Schedule.Passed"/>.</summary>
    public Block PassedRoots { get; }

    public Limits Limits { get; }

    /// <summary>For each state, whether its rate is proportional to it; see <see cref="Vanishing"/>.</summary>
    public bool[] Populations { get; }

    /// <summary>The infected states that vanish only together with the other infected ones.</summary>
    public int[] InfectedGroup { get; }

    public bool HasSchedule => _schedules.Length > 0;

    /// <summary>About how many operations one evaluation of the rates takes.</summary>
    public int Size { get; }

    public IEnumerable<string> OutputNames =>
    [
        "t",
        .. Model.Quantities.Select(quantity => quantity.Name),
        .. Model.Parameters.Select(parameter => parameter.Name),
        .. Model.States.Select(state => state.Name),
    ];

    /// <summary>The model's own columns. A large model has too many to look up for every run.</summary>
    public Expr[] DefaultOutputs => field ??= [.. Model.DefaultOutputs.Select(name => Output(name)!)];

    public Expr? Output(string name) => Model.FindState(name) is { } state ? _outputs[^(1 + Model.States.Count - state)]
        : Model.FindQuantity(name) is { } quantity ? _outputs[quantity]
        : !name.EndsWith(')') && Model.FindInput(name) is { } parameter ? _outputs[Model.Quantities.Count + parameter]
        : name == "t" ? _outputs[^1]
        : null;

    public Regime Sliding(Switch surface) => _slides.GetOrAdd(surface, Frozen.SlidingAlong);

    /// <summary>Whether a regime's rates can come to a 0/0.</summary>
    public bool HasLimits(Regime regime) =>
        _hasLimits.GetOrAdd(regime, static (plain, limits) => !limits.IsNear(plain.Rates).Is(0), Limits);

    /// <summary>The same regime, with the limits of its 0/0 taken.</summary>
    public Regime WithLimits(Regime regime) =>
        _withLimits.GetOrAdd(regime, static (plain, limits) => new Regime(limits.Taken(plain.Rates), plain.Watched), Limits);

    /// <summary>The first event whose condition uses a switch, if any does.</summary>
    public ModelEvent? EventUsing(Switch used) => _eventsByMode.GetValueOrDefault(used.Mode);

    /// <summary>A part of the lowered model from before switches were frozen, in the model's own words.</summary>
    public string TextOf(Expr source) => new ExprText(Model).Of(_delays.Undo(source));

    /// <summary>The kernel from the given values to the initial state and all that is fixed for the run.</summary>
    public Kernel PrepareKernel(Lanes lanes, bool takesLimits = false) => Kernels.Get("prepare", takesLimits, lanes, b =>
    {
        var (graph, hoisted, present) = (new ExprGraph(), _hoisting.Values, AtPresent(b));
        var start = graph.Symbol(Slots.Start);
        var inputs = InputDefaults.Resolve(Model, graph, i => graph.Symbol(Slots.Given[i]), start, takesLimits, b.IsRolled);
        if (b.IsRolled)
        {
            b.FillBeforehand(Slots.Given, InputDefaults.Numbers(Model));
        }

        var values = present.Translate(graph.Rewrite(
            hoisted.ConvertAll(value => value.Value), (node, _) => Model.InputOf(node) is >= 0 and var i ? inputs[i] : null));
        for (var i = 0; i < hoisted.Count; i++)
        {
            b[hoisted[i].Slot] = values[i];
        }

        b[Slots.State] = present.Translate(inputs[Model.Parameters.Count..^1]);
        b[Slots.IsNearLimit] = present.Translate(inputs[^1]);
    });

    /// <summary>The kernel that tells whether the present is at or beside a 0/0 of some expressions, which a key names.</summary>
    /// <remarks>Lanes need not look ahead: they are asked again at their end, and can be run again alone.</remarks>
    public Kernel NearLimitKernel(Expr[] roots, object key, Lanes lanes) => Kernels.Get("near limit", key, lanes, b =>
        b[Slots.IsNearLimit] = AtPresent(b).Translate(Limits.IsNear(roots, looksAhead: lanes.Count == 1)));

    /// <summary>The kernel that sets the scheduled modes for the present time, and finds the next change.</summary>
    public Kernel ScheduleKernel(Lanes lanes) => Kernels.Get("schedule", null, lanes, b =>
    {
        var translator = AtPresent(b);
        var next = b.Constant(double.PositiveInfinity);
        foreach (var schedule in _schedules)
        {
            var values = translator.Translate([schedule.Mode, schedule.Next, schedule.Passed]);
            (b[schedule.Slot], b[schedule.PassedSlot]) = (values[0], values[2]);
            next = (values[1] < next).Select(values[1], next);
        }

        b[Slots.NextSwitch] = next;
    });

    /// <summary>Translates at the present time and state, reading the past from after any jump.</summary>
    public Translator AtPresent(KernelBuilder b) => new(b[Slots.Time], i => b[Slots.State[i]], b.Constant(1));

    private static Expr[] Take(Queue<Expr> queue, int count) => [.. Enumerable.Range(0, count).Select(_ => queue.Dequeue())];
}
