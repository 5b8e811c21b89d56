using Siru.Modeling.Syntax;

namespace Siru.Modeling.Xppaut;

/// <summary>What the parts of one translation share: the names, and the statements made so far.</summary>
internal sealed class XppContext(IReadOnlyList<XppEntry> entries, bool guardsDivisors, DiagnosticBag diagnostics)
{
    /// <summary>The order of statements that have no place in the file, and go after those that have.</summary>
    public const int Last = int.MaxValue;

    // What XPPAUT divides by in place of zero.
    private const double NearlyZero = 2.23e-15;

    private readonly List<(int Order, Statement Statement)> _statements = [];
    private NameNode? _guard;
    private long _work;

    public DiagnosticBag Diagnostics => diagnostics;

    public XppNames Names { get; } = new(entries);

    /// <summary>The states that some formula delays, and where it first does.</summary>
    public Dictionary<XppEntry, Place> Delayed { get; } = [];

    /// <summary>The formulas of functions and of fixed and derived quantities.</summary>
    public Dictionary<XppEntry, Node> Formulas { get; } = [];

    /// <summary>The time between a formula's random draws, while one is being read for which that is known.</summary>
    public double? DrawStep { get; set; }

    public IEnumerable<Statement> Statements => _statements.OrderBy(made => made.Order).Select(made => made.Statement);

    public IEnumerable<XppEntry> Entries(XppKind kind) => entries.Where(entry => entry.Kind == kind);

    public void Add(int order, Statement statement) => _statements.Add((order, statement));

    public NumberNode Number(XppText value) => XppValues.Number(value, diagnostics);

    public Node Formula(XppText text, IReadOnlyDictionary<string, string>? arguments = null)
    {
        try
        {
            return diagnostics.IsFull
                ? new FaultyNode(text.Place)
                : new XppFormulaParser(text, this, arguments ?? new Dictionary<string, string>()).Parse();
        }
        catch (ModelTextException fault) when (_work <= ModelLimits.ExpansionSteps)
        {
            diagnostics.Error(fault.Place, fault.Message);
            return new FaultyNode(fault.Place);
        }
    }

    /// <summary>A name in a formula.</summary>
    public NameNode Use(XppText name)
    {
        if (Names.Find(name.Key) is not null)
        {
            return Names.Use(name);
        }

        if (name.Key is NameNode.Time or "pi")
        {
            return new NameNode(name.Place, name.Key);
        }

        throw name.Fault(Entries(XppKind.Aux).Any(aux => aux.Name.Key == name.Key)
            ? $"'{name}' is aux, which formulas cannot use."
            : $"'{name}' is not defined.{Suggestions.Hint(name.Value, Names.All)}");
    }

    /// <summary>A divisor, guarded against zero as XPPAUT guards it, if this translation does that.</summary>
    public Node Divisor(Node divisor)
    {
        if (!guardsDivisors || divisor is NumberNode { Value: not 0 })
        {
            return divisor;
        }

        if (_guard is null)
        {
            var (place, x) = (divisor.Place, new NameNode(divisor.Place, "x"));
            var isZero = ChainNode.Of(x, Operator.Equal, new NumberNode(place, 0));
            var guarded = new CallNode(place, new NameNode(place, "if"), [isZero, new NumberNode(place, NearlyZero), x]);
            _guard = Names.Fresh("nonzero", place);
            Add(Last, new FunctionStatement(_guard, [x], guarded));
        }

        return new CallNode(divisor.Place, _guard, [divisor]);
    }

    /// <summary>The names that a formula rests on through the functions and quantities that it uses, but not directly.</summary>
    public HashSet<string> IndirectNames(XppText source, Node formula, Func<XppEntry, bool> follows)
    {
        var (found, seen) = (new HashSet<string>(), new HashSet<XppEntry>());
        var pending = new Stack<(Node Formula, XppEntry? Owner)>([(formula, null)]);
        while (pending.TryPop(out var next))
        {
            var nodes = next.Formula.Descendants();
            Charge(source, nodes.Count);
            foreach (var name in nodes.Select(node => node is CallNode call ? call.Function : node).OfType<NameNode>())
            {
                if (next.Owner is { } owner
                    && (owner.Arguments.Any(argument => argument.Value == name.Text) || !found.Add(name.Text)))
                {
                    continue;
                }

                if (Names.Find(name) is { } entry && follows(entry) && Formulas.TryGetValue(entry, out var body)
                    && seen.Add(entry))
                {
                    pending.Push((body, entry));
                }
            }
        }

        return found;
    }

    public void Charge(XppText source, int steps)
    {
        _work += steps;
        if (_work > ModelLimits.ExpansionSteps)
        {
            throw source.Fault(
                $"With its arrays and sums written out, the model passes the limit of {ModelLimits.ExpansionSteps} steps.");
        }
    }
}
