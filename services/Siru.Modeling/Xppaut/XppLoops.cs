using Siru.Modeling.Binding;
using Siru.Modeling.Syntax;

namespace Siru.Modeling.Xppaut;

/// <summary>
/// Fixed quantities that refer to each other: an algebraic loop. XPPAUT sweeps through them once at each evaluation, from the
/// values that the last one left, so with small steps it follows their fixed point. Here the sweeps are written out, from two
/// starts. Where those disagree, XPPAUT's result depends on its steps or on the past, and the loop has no value.
/// </summary>
internal sealed class XppLoops
{
    // 128 sweeps, which settle a loop whose gain is up to 0.86.
    private const int Doublings = 7;
    private const int MaxMembers = 32;

    private readonly XppContext _context;
    private readonly List<XppEntry> _members;
    private readonly Dictionary<XppEntry, List<XppEntry>> _uses;

    // The members that a sweep reads before it has worked them out.
    private readonly List<XppEntry> _carried;
    private readonly Place _place;

    private XppLoops(XppContext context, List<XppEntry> members)
    {
        (_context, _members, _place) = (context, members, members[0].Name.Place);
        _uses = members.ToDictionary(member => member, member => Used(context, member).Intersect(members).ToList());
        _carried = members.FindAll(used => members.Exists(user => user.Order <= used.Order && _uses[user].Contains(used)));
    }

    /// <summary>
    /// Defines the quantities of every loop. It gives each with a quantity that is 0 where its loop settles, and else no number.
    /// </summary>
    public static Dictionary<XppEntry, NameNode> Solve(XppContext context)
    {
        var checks = new Dictionary<XppEntry, NameNode>();
        var quantities = context.Entries(XppKind.Fixed).ToList();
        var order = DependencyOrder.Of(quantities, entry => Used(context, entry), (_, _) => { });

        // Kosaraju: taken last first, each quantity's loop is what still reaches it.
        var users = quantities.SelectMany(user => Used(context, user), (user, used) => (user, used))
            .ToLookup(link => link.used, link => link.user);
        var seen = new HashSet<XppEntry>();
        foreach (var root in Enumerable.Reverse(order).Where(entry => !seen.Contains(entry)))
        {
            var loop = DependencyOrder.Of([root], entry => users[entry].Where(user => !seen.Contains(user)), (_, _) => { });
            seen.UnionWith(loop);
            if (loop.Count > 1 || users[root].Contains(root))
            {
                var check = new XppLoops(context, [.. loop.OrderBy(member => member.Order)]).Define();
                loop.ForEach(member => checks[member] = check);
            }
        }

        return checks;
    }

    private static IEnumerable<XppEntry> Used(XppContext context, XppEntry entry) =>
        context.Formulas[entry].Descendants().OfType<NameNode>().Select(context.Names.Find).OfType<XppEntry>()
            .Where(used => used.Kind == XppKind.Fixed).Distinct();

    private NameNode Define()
    {
        var circle = DependencyOrder.Describe(_members.Select(member => member.Name.Value));
        if (_members.Count > MaxMembers)
        {
            throw _members[0].Name.Refusal($"a loop of more than {MaxMembers} fixed quantities ({circle})");
        }

        if (_members.Exists(KeepsARecord))
        {
            throw _members[0].Name.Refusal($"fixed quantities that keep a record of the past with max or min ({circle})");
        }

        _context.Diagnostics.Warn(_place, $"These fixed quantities form a loop: {circle}. XPPAUT takes stale values. "
            + "Siru repeats them until they settle, and a run fails where they do not.");
        _context.Add(_members[0].Order, new CommentStatement(_place, $" The loop {circle}, repeated until it settles."));
        Node[] start = [.. _carried.Select(NameOf)];
        var sweep = new Dictionary<XppEntry, NameNode>();
        foreach (var member in _members)
        {
            var formula = Function(member, "of", _uses[member], _context.Formulas[member]);
            var arguments = _uses[member]
                .Select(used => used.Order < member.Order ? Call(sweep[used], start) : (Node)NameOf(used));
            sweep[member] = Function(member, "swept", _carried, Call(formula, [.. arguments]));
        }

        var sweeps = _carried.ConvertAll(member => sweep[member]);
        for (var doubling = 1; doubling <= Doublings; doubling++)
        {
            Node[] halfway = [.. sweeps.Select(function => Call(function, start))];
            sweeps = [.. _carried.Zip(sweeps, (member, half) =>
                Function(member, $"swept{1 << doubling}", _carried, Call(half, halfway)))];
        }

        var (check, agreed) = (_context.Names.Fresh($"{NameOf(_members[0]).Text}_unsettled", _place), Agreement());
        var gaps = sweeps.ConvertAll(function => new Link(Operator.Add, Call(agreed, [From(function, 0), From(function, 1)])));
        _context.Add(_members[0].Order, new QuantityStatement(check, ChainNode.Of(gaps[0].Operand, gaps[1..])));
        Node[] settled = [.. sweeps.Select(function => From(function, 0))];
        foreach (var member in _members)
        {
            var value = ChainNode.Of(Call(sweep[member], settled), Operator.Add, check);
            _context.Add(_members[0].Order, new QuantityStatement(NameOf(member), value));
        }

        return check;

        Node From(NameNode function, double value) => Call(function, [.. _carried.Select(_ => Number(value))]);
    }

    // m=max(m,x) can look settled from both starts, and yet be the largest x so far.
    private bool KeepsARecord(XppEntry member) => _context.Formulas[member].Descendants()
        .Where(node => node is CallNode { Function.Text: "max" or "min" }).SelectMany(call => call.Children)
        .Any(argument => argument is NameNode name && _context.Names.Find(name) is { } used && _members.Contains(used));

    // A function of two values: 0 if they agree to eight digits, and otherwise no number.
    private NameNode Agreement()
    {
        var (name, a, b) = (_context.Names.Fresh("disagreement", _place), new NameNode(_place, "a"), new NameNode(_place, "b"));
        var gap = ChainNode.Of(ChainNode.Of(a, Operator.Subtract, b), Operator.Power, Number(2));
        var allowed = ChainNode.Of(Number(1e-16), Operator.Multiply, ChainNode.Of(a, Operator.Power, Number(2)));
        var agree = ChainNode.Of(gap, Operator.LessOrEqual, ChainNode.Of(allowed, Operator.Add, Number(1e-30)));
        var none = Call(new NameNode(_place, "sqrt"), [new UnaryNode(_place, Operator.Negate, gap)]);
        var body = Call(new NameNode(_place, "if"), [agree, Number(0), none]);
        _context.Add(_members[0].Order, new FunctionStatement(name, [a, b], body));
        return name;
    }

    // The arguments have the members' own names and hide them, so that a formula serves as a body unchanged.
    private NameNode Function(XppEntry member, string suffix, List<XppEntry> arguments, Node body)
    {
        var name = _context.Names.Fresh($"{NameOf(member).Text}_{suffix}", _place);
        _context.Add(_members[0].Order, new FunctionStatement(name, [.. arguments.Select(NameOf)], body));
        return name;
    }

    private NameNode NameOf(XppEntry member) => _context.Names.Use(member.Name);

    private NumberNode Number(double value) => new(_place, value);

    private CallNode Call(NameNode function, Node[] arguments) => new(_place, function, arguments);
}
