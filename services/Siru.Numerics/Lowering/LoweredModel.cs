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
    private readonly Dictionary<string, Expr> _outputs = [];
    private readonly ConcurrentDictionary<Switch, Regime> _slides = new();
    private readonly Expr[] _initialState;
    private readonly Schedule[] _schedules;
    private readonly HoistedValue[] _hoisted;

    public LoweredModel(Model model)
    {
        Model = model;
        Slots = new Slots(model);
        var graph = new ExprGraph();
        var delays = new DelayLowering(model, graph);
        var switches = new SwitchLowering(graph, Slots);
        var hoisting = new Hoisting(graph, Slots);

        // One pass over everything, so that shared parts stay shared.
        var written = new Queue<Expr>(delays.Lower([
            .. model.States.Select(state => state.Rate),
            .. model.Events.Select(e => EventLowering.Condition(graph, e)),
            .. model.Events.Select(e => EventLowering.NamesPresent(graph, e)),
            .. model.Events.SelectMany(e => e.Assignments).Select(assignment => assignment.Value),
            .. model.Quantities.Select(quantity => quantity.Value),
        ]));
        var n = model.States.Count;
        var rates = Take(written, n);
        var frozen = switches.Lower([.. rates, .. Take(written, 2 * model.Events.Count)]);
        switches.AddCrests(frozen);
        var schedules = switches.Scheduled.ConvertAll(source => Schedule.Of(source, graph, Slots.Take(1).First));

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
        var liveRates = Take(ready, n);
        Assignments = [.. model.Events.Select(e => Take(ready, e.Assignments.Count))];
        _outputs["t"] = graph.Time;
        foreach (var name in model.Quantities.Select(q => q.Name).Concat(model.Parameters.Select(p => p.Name)))
        {
            _outputs[Names.Canonical(name)] = ready.Dequeue();
        }

        for (var i = 0; i < n; i++)
        {
            _outputs[Names.Canonical(model.States[i].Name)] = graph.State(i);
        }

        Frozen = new Regime(frozenRates, [.. switches.Watched.Select(watched => watched with { Function = ready.Dequeue() })]);
        Live = frozenRates.SequenceEqual(liveRates) ? Frozen : new Regime(liveRates, Frozen.Watched);
        _schedules =
            [.. schedules.Select(s => s with { Mode = ready.Dequeue(), Next = ready.Dequeue(), Passed = ready.Dequeue() })];
        PeriodSlots = [.. model.Events.Select(e => e.Timetable is { } times ? hoisting.SlotOf(times.Period) : -1)];

        DelayedStates = [.. delays.Channels.Select(channel => channel.State)];
        LagSlots = [.. delays.Channels.Select(c => c.Lag.DependsOn(Dependence.Varying) ? -1 : hoisting.SlotOf(c.Lag))];
        RatesUsePast = frozen.Concat(Assignments.SelectMany(values => values)).Concat(Frozen.Watched.Select(w => w.Function))
            .Any(root => root.DependsOn(Dependence.Past));
        Watch = Slots.Take(2 * (Frozen.Watched.Length + 1));

        var inputs = InputDefaults.Resolve(model, graph, i => graph.Symbol(Slots.Given[i]), graph.Symbol(Slots.Start));
        var values = graph.Rewrite(
            hoisting.Values.ConvertAll(hoisted => hoisted.Value),
            (node, _) => model.InputOf(node) is >= 0 and var input ? inputs[input] : null);
        _hoisted = [.. hoisting.Values.Select((hoisted, i) => hoisted with { Value = values[i] })];
        _initialState = inputs[model.Parameters.Count..];

        Expr[] asWritten = [.. model.States.Select(state => state.Rate)];
        Populations = [.. Enumerable.Range(0, n).Select(i => Vanishing.Together([i], asWritten))];
        InfectedGroup = Vanishing.Together(model.Infected, asWritten) ? [.. model.Infected.Where(i => !Populations[i])] : [];
        Size = Expr.PostOrder(frozenRates).Count + n;
    }

    public Model Model { get; }

    public Slots Slots { get; }

    /// <summary>The kernels that do not depend on the regime.</summary>
    public KernelCache Kernels { get; } = new();

    /// <summary>The equations with every switch held in its mode.</summary>
    public Regime Frozen { get; }

    /// <summary>The equations as written, for a step in which a frozen branch would leave its domain.</summary>
    public Regime Live { get; }

    /// <summary>The events' conditions, in modes.</summary>
    public Expr[] Conditions { get; }

    /// <summary>For each event, whether it names the present instant; see <see cref="EventLowering.NamesPresent"/>.</summary>
    public Expr[] NamesPresent { get; }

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

    /// <summary>For each state, whether its rate is proportional to it; see <see cref="Vanishing"/>.</summary>
    public bool[] Populations { get; }

    /// <summary>The infected states that vanish only together with the other infected ones.</summary>
    public int[] InfectedGroup { get; }

    public bool HasSchedule => _schedules.Length > 0;

    /// <summary>About how many operations one evaluation of the rates takes.</summary>
    public int Size { get; }

    public IEnumerable<string> OutputNames => _outputs.Keys;

    public Expr? Output(string name) => _outputs.GetValueOrDefault(Names.Canonical(name));

    public Regime Sliding(Switch surface) => _slides.GetOrAdd(surface, Frozen.SlidingAlong);

    /// <summary>The kernel from the given values to the initial state and all that is fixed for the run.</summary>
    public Kernel PrepareKernel(Lanes lanes) => Kernels.Get("prepare", null, lanes, b =>
    {
        var values = AtPresent(b).Translate([.. _hoisted.Select(hoisted => hoisted.Value), .. _initialState]);
        for (var i = 0; i < _hoisted.Length; i++)
        {
            b[_hoisted[i].Slot] = values[i];
        }

        b[Slots.State] = values[_hoisted.Length..];
        Array.ForEach(_schedules, schedule => b[schedule.PassedSlot] = b.Constant(double.NaN));
    });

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
