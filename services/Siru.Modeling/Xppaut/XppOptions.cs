using Siru.Modeling.Syntax;

namespace Siru.Modeling.Xppaut;

/// <summary>The @ options that Siru honours: the time span, the output step, the axes and the sliders.</summary>
internal sealed class XppOptions
{
    private const int MostCurves = 8;

    // XPPAUT knows an option by how it starts, so the longer of two that start alike comes first.
    private static readonly string[] Known =
    [
        "total", "dtmin", "dtmax", "dt", "t0", "trans", "nout", "njmp", "meth", "delay", "axes", "nplot", "fold", "poimap",
        .. Enumerable.Range(2, MostCurves - 1).SelectMany(i => new[] { $"xp{i}", $"yp{i}", $"zp{i}" }),
        "xp", "yp", "zp", "xlo", "xhi", "ylo", "yhi", "xmin", "xmax", "ymin", "ymax", "zmin", "zmax",
        .. Enumerable.Range(1, 3).SelectMany(i => new[] { $"s{i}", $"slo{i}", $"shi{i}" }),
    ];

    private readonly XppContext _context;
    private readonly Dictionary<string, XppText> _values;

    public XppOptions(XppContext context)
        : this(context, [], context.Entries(XppKind.Option).Select(option => (option.Name, option.Body)))
    {
    }

    private XppOptions(
        XppContext context, Dictionary<string, XppText> inherited, IEnumerable<(XppText Name, XppText Value)> options)
    {
        (_context, _values) = (context, new(inherited));
        foreach (var (name, value) in options)
        {
            if (Recognise(name) is { } known)
            {
                _values[known == "njmp" ? "nout" : known] = value;
            }
        }
    }

    public double StartTime => Number("t0") ?? 0;

    /// <summary>Whether every equation gives a next value. One x(t+1)=... makes it so, whatever the method.</summary>
    public bool IsMap => _values.GetValueOrDefault("meth")?.Key is ['d', ..]
        || _context.Entries(XppKind.Equation).Any(equation => equation.IsMap);

    /// <summary>Euler's step, if that is the method: the only one that evaluates each formula once in a step.</summary>
    public double? EulerStep => !IsMap && _values.GetValueOrDefault("meth")?.Key is ['e', ..] ? Math.Abs(Step) : null;

    private double Step => IsMap ? 1 : Number("dt") is { } given and not 0 ? given : 0.05;

    public bool AllowsDelays => Number("delay") > 0;

    public static string? Recognise(XppText name) =>
        Array.Find(Known, known => name.Key.StartsWith(known, StringComparison.Ordinal));

    /// <summary>These options with those of a named set on top.</summary>
    public XppOptions With(IEnumerable<(XppText Name, XppText Value)> options) => new(_context, _values, options);

    public TimeStatement Time()
    {
        var step = Step;

        // Only XPPAUT's fixed-step methods thin their output.
        var isThinned = IsMap || !_values.TryGetValue("meth", out var method) || !"gqsc582".Contains(method.Key[0]);
        var every = Math.Abs(step) * (isThinned ? Math.Max(1, Math.Truncate(Number("nout") ?? 1)) : 1);
        var total = Math.Abs(Number("total") ?? 20);
        var end = StartTime + (IsMap ? every * Math.Ceiling(Math.Floor(total) / every) : Math.CopySign(total, step));
        return new TimeStatement(Place.Start, Node(StartTime), Node(Tidy(end)), Node(Tidy(every)));

        // Drops the rounding error of one operation, so that 3 × 0.1 prints as 0.3.
        static double Tidy(double x) => Math.Abs(x) is > 1e-12 and < 1e15 ? (double)(decimal)x : x;
    }

    public RangeSyntax? Slider(XppEntry input) => Enumerable.Range(1, 3)
        .Where(i => _values.GetValueOrDefault($"s{i}")?.Key == input.Name.Key)
        .Select(i => Range($"slo{i}", $"shi{i}", 0, 1))
        .FirstOrDefault();

    /// <summary>XPPAUT's picture, if the file sets one up, and beside a phase plane or a portrait its time curves.</summary>
    public IEnumerable<PanelStatement> Panels(Func<XppText, NameNode?> column, NameNode firstState)
    {
        var (x, y, z) = (Variable("xp"), Variable("yp") ?? firstState, Variable("zp"));
        if (x is null)
        {
            var others = Enumerable.Range(2, (int)Math.Clamp(Number("nplot") ?? 1, 1, MostCurves) - 1)
                .Select(i => Variable($"yp{i}"));
            var curves = others.OfType<NameNode>()
                .Prepend(y)
                .DistinctBy(curve => curve.Text)
                .Select(curve => new AxisSyntax(curve))
                .ToList();
            curves[^1] = curves[^1] with { Range = Range("ylo", "yhi", -2, 2) };
            return _values.ContainsKey("yp") || curves[^1].Range is not null
                ? [new(Place.Start, PanelKind.TimeCurves, curves)]
                : [];
        }

        PanelStatement space = z is not null && _values.GetValueOrDefault("axes")?.Value is ['3', ..]
            ? new(Place.Start, PanelKind.Portrait, [Boxed(x, "x"), Boxed(y, "y"), Boxed(z, "z")])
            : new(Place.Start, PanelKind.PhasePlane, [new(x, Range("xlo", "xhi", 0, 20)), new(y, Range("ylo", "yhi", -2, 2))]);
        var inTime = space.Variables.DistinctBy(axis => axis.Variable.Text).Select(axis => new AxisSyntax(axis.Variable));
        return [space, new(Place.Start, PanelKind.TimeCurves, [.. inTime])];

        NameNode? Variable(string option) => _values.TryGetValue(option, out var name) ? column(name) : null;

        AxisSyntax Boxed(NameNode variable, string axis) => new(variable, Range(axis + "min", axis + "max", -12, 12));
    }

    /// <summary>Says which options would have made XPPAUT's output differ from ours.</summary>
    public void WarnOfThoseLeftOut()
    {
        Warn("trans", Number("trans") > StartTime, "the rows before that time are written too");
        Warn("fold", true, "the variable is not wrapped round a circle");
        Warn("poimap", true, "the whole trajectory is written, not its Poincaré section");

        void Warn(string option, bool matters, string consequence)
        {
            if (matters && _values.TryGetValue(option, out var value))
            {
                _context.Diagnostics.Warn(value.Place, $"The option '{option}' is left out: {consequence}.");
            }
        }
    }

    private static NumberNode Node(double value) => new(Place.Start, value);

    private double? Number(string option) => _values.TryGetValue(option, out var value) ? _context.Number(value).Value : null;

    private RangeSyntax? Range(string low, string high, double usualLow, double usualHigh)
    {
        var (from, to) = (Number(low), Number(high));
        return (from ?? to) is not null && (from ?? usualLow) < (to ?? usualHigh)
            ? new RangeSyntax(Node(from ?? usualLow), Node(to ?? usualHigh))
            : null;
    }
}
