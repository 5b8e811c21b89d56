using Siru.Modeling.Syntax;

namespace Siru.Modeling.Xppaut;

/// <summary>
/// Translates <c>global</c> statements. XPPAUT sets an event's variables one after another and its parameters at the end, while
/// Siru sets all at once, so a value that a later action reads gets a name of its own.
/// </summary>
internal sealed class XppEvents(XppContext context, Dictionary<XppEntry, Node> startValues, double startTime)
{
    /// <summary>The parameters that an event changes during the run, which must become states.</summary>
    public HashSet<XppEntry> ChangedParameters { get; } = [];

    public void Translate()
    {
        var atStart = new List<Event>();
        foreach (var entry in context.Entries(XppKind.Event).TakeWhile(_ => !context.Diagnostics.IsFull))
        {
            var read = Read(entry);
            if (read is { Sign: 0 } && IsStartTime(read.Condition))
            {
                atStart.Add(read);
            }
            else if (read is not null)
            {
                DuringRun(read);
            }
        }

        var inStartEvents = atStart.SelectMany(read => read.Actions).Select(action => action.Target).ToHashSet();
        atStart.ForEach(read => AtStart(read, inStartEvents));
    }

    private static Node Replace(Node node, Func<NameNode, Node> replace) => node switch
    {
        NameNode name => replace(name),
        CallNode call => call with { Arguments = [.. call.Arguments.Select(argument => Replace(argument, replace))] },
        ValueAtNode { Time: { } time } past => past with { Time = Replace(time, replace) },
        UnaryNode unary => unary with { Operand = Replace(unary.Operand, replace) },
        ChainNode chain => ChainNode.Of(
            Replace(chain.First, replace),
            [.. chain.Links.Select(link => link with { Operand = Replace(link.Operand, replace) })]),
        _ => node,
    };

    private bool IsStartTime(Node condition) => condition switch
    {
        NameNode { Key: NameNode.Time } => startTime == 0,
        ChainNode { First: NameNode { Key: NameNode.Time }, Links: [{ Operator: Operator.Subtract, Operand: NumberNode at }] } =>
            at.Value == startTime,
        _ => false,
    };

    private Event? Read(XppEntry entry)
    {
        var head = entry.Name;
        var signLength = head.Value.AsSpan().IndexOfAny(" \t{");
        if (signLength < 0 || !int.TryParse(head.Value.AsSpan(0, signLength), out var sign) || sign is < -1 or > 1)
        {
            context.Diagnostics.Error(head.Place, "An event starts with its direction, 1, -1 or 0, and then its condition.");
            return null;
        }

        var condition = head[signLength..].Trim();
        var read = new Event(entry, sign, context.Formula(condition.Value is ['{', .., '}'] ? condition[1..^1] : condition), []);
        foreach (var text in entry.Body.Split(';'))
        {
            var (name, formula) = text.Cut('=') ?? (text, text[text.Length..]);
            var value = context.Formula(formula);
            if (context.Names.Find(name.Key) is { Kind: XppKind.Equation or XppKind.Parameter } target)
            {
                read.Actions.Add(new EventAction(target, name, value));
            }
            else if (name.Key == "arret" && value is NumberNode flag)
            {
                read = read with { Stops = read.Stops || flag.Value > 0 };
            }
            else if (name.Key is "out_put" or "no_interp")
            {
                context.Diagnostics.Warn(name.Place, $"'{name}' is left out: Siru locates every event and reports it.");
            }
            else
            {
                context.Diagnostics.Error(
                    name.Place, $"An event can set a variable or a parameter, or say arret=1. '{text}' does neither.");
            }
        }

        return read;
    }

    private void DuringRun(Event read)
    {
        var values = InTurn(read, name => name, []);
        ChangedParameters.UnionWith(values.Keys.Where(target => target.Kind == XppKind.Parameter));
        if (read.Sign == 0)
        {
            context.Diagnostics.Warn(read.Entry.Name.Place,
                "With direction 0, XPPAUT fires only if a step lands exactly on zero. Siru fires at every crossing, either way.");
        }

        // "Turns true" leaves out a start on zero itself, as XPPAUT does.
        var op = read.Sign switch { 1 => Operator.GreaterOrEqual, -1 => Operator.LessOrEqual, _ => Operator.Equal };
        var condition = read.Condition is ChainNode { Links: [{ Operator: Operator.Subtract } level] } difference
            ? ChainNode.Of(difference.First, op, level.Operand)
            : ChainNode.Of(read.Condition, op, new NumberNode(read.Condition.Place, 0));
        if (values.Count > 0 || read.Stops)
        {
            var assignments = values.Select(value => new AssignmentSyntax(context.Names.Use(value.Key.Name), value.Value));
            context.Add(read.Entry.Order, new EventStatement(condition, "", [.. assignments], read.Stops));
        }
    }

    /// <summary>
    /// An event at the very start is XPPAUT's way to compute initial values and parameters, so it becomes those.
    /// </summary>
    private void AtStart(Event read, HashSet<XppEntry> inStartEvents)
    {
        if (read.Stops)
        {
            context.Diagnostics.Error(read.Entry.Name.Place, "This event stops the run at its very start.");
        }

        var targets = read.Actions.Select(action => action.Target).ToHashSet();
        foreach (var (target, value) in InTurn(read, BeforeEvent, inStartEvents))
        {
            startValues[target] = value;
        }

        Node OldValue(XppEntry set, Place place)
        {
            if (targets.Contains(set))
            {
                context.Diagnostics.Warn(
                    place, $"This event reads '{set.Name}' and sets it. XPPAUT fires it twice; Siru fires it once.");
            }

            return Named(startValues, set, read.Entry);
        }

        Node BeforeEvent(NameNode name) => context.Names.Find(name) switch
        {
            { } set when inStartEvents.Contains(set) => OldValue(set, name.Place),
            { Kind: XppKind.Equation or XppKind.Fixed } => new ValueAtNode(name.Place, name, null),
            { } parameter when ChangedParameters.Contains(parameter) => new ValueAtNode(name.Place, name, null),
            null when name.Key == NameNode.Time => new NumberNode(name.Place, startTime),
            _ => name,
        };
    }

    /// <summary>The final value of each target, in terms of the values before the event.</summary>
    private Dictionary<XppEntry, Node> InTurn(Event read, Func<NameNode, Node> before, HashSet<XppEntry> redefined)
    {
        var values = new Dictionary<XppEntry, Node>();
        foreach (var (target, name, formula) in read.Actions)
        {
            // A function sees the variables already set, and a fixed quantity does not; neither can be rewritten in place.
            var hidden = context.IndirectNames(name, formula, entry => entry.Kind == XppKind.Function || redefined.Count > 0)
                .Select(used => context.Names.Find(new NameNode(name.Place, used)))
                .FirstOrDefault(used => used is not null && (IsSet(used) || redefined.Contains(used)));
            if (hidden is not null)
            {
                context.Diagnostics.Error(name.Place,
                    $"This action reads '{hidden.Name}', which is set here, inside another definition. Write that one out.");
            }

            values[target] = Replace(formula, used =>
                context.Names.Find(used) is { } set && IsSet(set) ? Named(values, set, read.Entry) : before(used));
        }

        return values;

        bool IsSet(XppEntry entry) => entry.Kind == XppKind.Equation && values.ContainsKey(entry);
    }

    /// <summary>A value that can be repeated without growing the text: a long one is given a name.</summary>
    private Node Named(Dictionary<XppEntry, Node> values, XppEntry target, XppEntry owner)
    {
        if (values[target] is not (NumberNode or NameNode))
        {
            var name = context.Names.Fresh($"{target.Name}_new", owner.Name.Place);
            context.Add(owner.Order, new QuantityStatement(name, values[target]));
            values[target] = name;
        }

        return values[target];
    }

    private sealed record EventAction(XppEntry Target, XppText Name, Node Value);

    private sealed record Event(XppEntry Entry, int Sign, Node Condition, List<EventAction> Actions, bool Stops = false);
}
