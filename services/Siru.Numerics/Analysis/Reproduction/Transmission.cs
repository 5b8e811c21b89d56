using Siru.Modeling;
using Siru.Modeling.Expressions;

namespace Siru.Numerics.Analysis;

/// <summary>A model's infection taken apart: which states are infected, and which of their terms are new infections.</summary>
internal sealed class Transmission
{
    // The operations visited in differentiating each term by each of its carriers: a few seconds.
    private const long MaxSlopeWork = 20_000_000;

    private readonly ModelSetting _setting;
    private readonly HashSet<int> _infected;
    private readonly Func<Expr, double> _outbreak;
    private readonly Func<Expr, double> _healthy;
    private readonly TermSplitter _splitter;
    private readonly List<Part> _products = [];
    private readonly Dictionary<Expr, Factor> _factors = [];
    private readonly ILookup<int, InfectionTerm> _termsOf;
    private long _slopeWork;

    private Transmission(ModelSetting setting, int[] infected, double time)
    {
        (_setting, Infected, _infected, Time) = (setting, infected, [.. infected], time);

        // No state is zero and no two are equal here, so that a term vanishes or matches another only by its form.
        var initial = Array.ConvertAll(setting.InitialState, Math.Abs);
        var unit = initial.Max() > 0 ? initial.Max() : 1;
        double[] Point(double infection) => [.. initial.Select((value, i) =>
            (_infected.Contains(i) ? 0 : value) + (unit * (_infected.Contains(i) ? infection : 1e-9) * (2 + Math.Sin(i))))];
        (_outbreak, _healthy) = (setting.Valuation(time, Point(1e-9)), setting.Valuation(time, Point(0)));
        _splitter = new TermSplitter(Graph, _outbreak, _healthy);
        SplitRates();
        Terms = [.. _products.TakeWhile(_ => !IsTooLarge).Select(TermOf).OfType<InfectionTerm>()];
        _termsOf = Terms.ToLookup(term => term.State);
        HasContacts = MarkNewInfections();
        MarkEchoes();
    }

    public ExprGraph Graph { get; } = new();

    public int[] Infected { get; }

    public double Time { get; }

    /// <summary>The terms of all states, the uninfected too.</summary>
    public List<InfectionTerm> Terms { get; }

    public IEnumerable<InfectionTerm> NewInfections => Terms.Where(term => term.Role == TermRole.NewInfection);

    /// <summary>Whether infections arise with nobody infected, as imported cases do.</summary>
    public bool HasImports => Imports().Any();

    public bool IsTooLarge => _splitter.IsExhausted || _slopeWork > MaxSlopeWork;

    public bool IsMomentary => _splitter.IsMomentary;

    /// <summary>Whether the new infections are known by their form, and were not merely assumed.</summary>
    private bool HasContacts { get; }

    /// <summary>
    /// The model's infected states, together with those that its line leaves out but the infection passes through.
    /// </summary>
    public static Transmission Of(ModelSetting setting, double time, CancellationToken cancellation)
    {
        const int MaxRounds = 16;
        var listed = new Transmission(setting, [.. setting.Model.Infected], time);
        var found = listed;
        for (var round = 0; round < MaxRounds && !found.IsTooLarge && found.Infected.Length <= NextGeneration.MaxInfected
            && found.Reservoirs() is { Length: > 0 } more; round++)
        {
            cancellation.ThrowIfCancellationRequested();
            found = new Transmission(setting, [.. found.Infected, .. more], time);
        }

        return found.HasContacts && !found.HasImports && found.Infected.Length <= NextGeneration.MaxInfected ? found : listed;
    }

    /// <summary>
    /// The uninfected states from which the members of a state came: the nearest that hold anyone, so that the infected of one
    /// town are not traced to another.
    /// </summary>
    public int[] Origins(int state, double[] population)
    {
        var (origins, passed) = (new SortedSet<int>(), new HashSet<int> { state });
        for (int[] stage = [state]; stage.Length > 0 && origins.All(origin => population[origin] == 0);)
        {
            var gains = stage.SelectMany(member => _termsOf[member]).Where(term => term.IsGain).ToList();
            origins.UnionWith(gains.SelectMany(gain => gain.Sources));
            stage = [.. gains.Where(gain => gain.Role == TermRole.Transition).Select(GiverOf).OfType<int>().Where(passed.Add)];
        }

        return [.. origins];
    }

    public static int[] StatesIn(IEnumerable<Expr> roots) =>
        [.. Expr.PostOrder(roots).Where(node => node.Op is Op.State or Op.Delayed).Select(node => node.Index).Distinct()];

    private static bool AreEqual(double a, double b) => Math.Abs(a - b) <= 1e-12 * Math.Abs(a);

    private void SplitRates()
    {
        var model = _setting.Model;
        var flows = model.Flows.Where(flow => flow.Changes().Any(end => IsInfected(end.State))).ToList();
        var equations = Enumerable.Range(0, model.States.Count).Except(model.Compartments()).ToList();
        var rates = Graph.Rewrite([.. flows.Select(flow => flow.Rate), .. equations.Select(state => model.States[state].Rate)]);
        foreach (var (i, rate) in rates.Index())
        {
            var flow = i < flows.Count ? flows[i] : null;
            var changes = flow?.Changes() ?? [new FlowEnd(equations[i - flows.Count])];
            int[] consumed = [.. changes.Where(end => end.Count < 0).Select(end => end.State)];
            _products.AddRange(
                from product in _splitter.Split(rate)
                from end in changes
                let change = product with { Value = Graph.Multiply(Graph.Constant(end.Count), product.Value) }
                select new Part(end.State, change, flow, consumed));
        }
    }

    private bool IsInfected(int state) => _infected.Contains(state);

    private Factor FactorOf(Expr factor)
    {
        if (!_factors.TryGetValue(factor, out var known))
        {
            var nodes = Expr.PostOrder([factor]);
            var lags = nodes.Where(node => node.Op == Op.Delayed && IsInfected(node.Index))
                .Select(node => _healthy(node.Args[0]));
            _factors[factor] = known = new Factor(
                ModelCalculus.Steady(Graph, [factor])[0].Id, StatesIn([factor]), lags.DefaultIfEmpty().Max(), nodes.Count);
        }

        return known;
    }

    private InfectionTerm? TermOf(Part found)
    {
        var (value, factors) = found.Product;
        var varying = factors.FindAll(TermSplitter.HoldsStates);
        if (varying.FindAll(_splitter.Vanishes) is not [var carrier])
        {
            return null;
        }

        var (parts, own) = (varying.ConvertAll(FactorOf), FactorOf(carrier));
        var carriers = Array.FindAll(own.States, IsInfected);
        _slopeWork += IsInfected(found.State) ? (long)carriers.Length * own.Operations : 0;
        return new InfectionTerm(found.State, value, factors, found.Flow)
        {
            Size = _outbreak(value),
            Shape = string.Join(' ', parts.Select(factor => factor.SteadyId).Order()),
            Carriers = carriers,
            Susceptibles = [.. parts.SelectMany(factor => factor.States).Where(state => !IsInfected(state)).Distinct()],
            IsContact = varying.Count > 1,
            Lag = own.Lag,
            Consumed = found.Consumed,
        };
    }

    private bool MarkNewInfections()
    {
        var losses = Terms.Where(term => !term.IsGain).ToLookup(term => term.Shape);

        // A reaction that uses up an uninfected state infects it, even if a virus is used up too.
        var gains = Terms.FindAll(
            term => term.IsGain && IsInfected(term.State) && (term.Consumed.Length == 0 || !term.Consumed.All(IsInfected)));
        foreach (var gain in gains)
        {
            // The gain may be a share of the loss. But many unrelated terms have the shape of γ I, so those must match exactly.
            var losers = losses[gain.Shape].Where(loss => loss.Lag == gain.Lag && loss.State != gain.State
                && (gain.IsContact || AreEqual(gain.Size, -loss.Size))).Select(loss => loss.State).Distinct().ToList();
            gain.Sources = [.. (gain.Consumed.Length > 0 ? [.. gain.Consumed] : losers).Where(state => !IsInfected(state))];
            var isTransfer = gain.Flow is null && losers.Count > gain.Sources.Length;
            if ((gain.Sources.Length > 0 && (gain.IsContact || gain.Flow is not null || !isTransfer))
                || (!isTransfer && (gain.IsContact || (gain.Carriers.Contains(gain.State) && Outgrows(gain)))))
            {
                gain.Role = TermRole.NewInfection;
            }
        }

        // Virus shed by cells comes from outside too, but is a stage of the same infection; an infected newborn is a new one.
        var entries = NewInfections.Select(term => term.State).ToHashSet();
        var own = gains.FindAll(gain => gain.Carriers.Contains(gain.State));
        var more = entries.Count > 0
            ? gains.FindAll(gain => entries.Contains(gain.State) && (gain.Flow is not null || gain.Carriers.Contains(gain.State)))
            : own.Count > 0 ? own
            : gains.FindAll(gain => gain.State == Infected[0]);
        more.ForEach(gain => gain.Role = TermRole.NewInfection);
        return entries.Count > 0;

        // Bacteria that multiply in the water more slowly than they die only last the longer for it.
        bool Outgrows(InfectionTerm gain) =>
            _termsOf[gain.State].Where(term => term.Shape == gain.Shape).Sum(term => term.Size) >= 0;
    }

    private void MarkEchoes()
    {
        var infections = NewInfections.OrderBy(term => term.Lag).ToLookup(term => term.Shape);
        var leaving = Terms.Where(loss => !loss.IsGain && IsInfected(loss.State))
            .Select(loss => (loss.Shape, loss.Lag)).ToHashSet();
        foreach (var term in Terms.Where(term => IsInfected(term.State)))
        {
            if (infections[term.Shape].FirstOrDefault(first => Repeats(term, first)) is not { } first)
            {
                continue;
            }

            (term.Role, term.Sources) = (TermRole.Echo, first.Sources);
            var isOwnTime = first.Factors.Where(factor => factor.DependsOn(Dependence.Time)).All(term.Factors.Contains);
            term.TimeShift = isOwnTime ? 0 : term.Lag - first.Lag;
        }

        // γ I(t - d) has the shape of β I, but is a removal of its own unless it has the same coefficient.
        bool Repeats(InfectionTerm term, InfectionTerm first) =>
            (term.Role == TermRole.Transition
                ? term.Lag > first.Lag
                    || (term.Lag == first.Lag && term.IsContact && term.State == first.State && term.Flow is null)
                : term.Lag > first.Lag && term.Flow is null && leaving.Contains((term.Shape, term.Lag)))
            && (term.IsContact || AreEqual(Math.Abs(term.Size), first.Size)
                || first.Factors.FindAll(factor => !TermSplitter.HoldsStates(factor)) is { Count: > 0 } coefficients
                && coefficients.TrueForAll(term.Factors.Contains));
    }

    /// <summary>The infected state whose members a gain moves on; null if they stay, as cells that shed virus do.</summary>
    private int? GiverOf(InfectionTerm gain)
    {
        if (gain.Flow is not null || gain.Carriers is not [var carrier])
        {
            return Array.FindAll(gain.Consumed, IsInfected) is [var giver, ..] ? giver : null;
        }

        var losses = _termsOf[carrier].Where(term => !term.IsGain).ToList();
        var (own, theirs) = (ParametersIn([gain.Value]), ParametersIn(losses.Select(loss => loss.Value)));
        var isCovered = gain.Size <= -1.000001 * losses.Sum(loss => loss.Size);
        return isCovered && (own.Count == 0 || own.Overlaps(theirs)) ? carrier : null;

        static HashSet<Expr> ParametersIn(IEnumerable<Expr> roots) =>
            [.. Expr.PostOrder(roots).Where(node => node.Op == Op.Parameter)];
    }

    private IEnumerable<Part> Imports() =>
        _products.Where(found => IsInfected(found.State) && Math.Abs(_healthy(found.Product.Value)) > 0)
            .GroupBy(found => found.State)
            .Where(row => Math.Abs(row.Sum(found => _healthy(found.Product.Value)))
                > 1e-12 * row.Max(found => Math.Abs(_healthy(found.Product.Value))))
            .SelectMany(row => row);

    /// <summary>
    /// The unlisted states that infect, or turn into the infected: the R of a relapse, or the A of β S (I + A).
    /// </summary>
    private int[] Reservoirs()
    {
        var initial = _setting.InitialState.Select((value, i) => _setting.HasInitial(i) ? value : 0).ToArray();
        var sources = NewInfections.SelectMany(term => term.Sources).ToHashSet();
        var most = sources.Select(state => initial[state]).DefaultIfEmpty().Max();

        // Of the two who meet, the infectious one is the rarer.
        return [.. Imports().SelectMany(found => StatesIn(found.Product.Factors).Where(state => !IsInfected(state))
            .Where(state => !sources.Contains(state) || initial[state] < 0.5 * most)
            .OrderBy(state => sources.Contains(state)).ThenBy(state => initial[state]).Take(1)).Distinct()];
    }

    /// <summary>A product in a state's rate, with its flow and the states that the flow uses up.</summary>
    private sealed record Part(int State, Product Product, Flow? Flow, int[] Consumed);

    /// <summary>What is known of a factor that holds states. Thousands of terms may share it.</summary>
    private sealed record Factor(int SteadyId, int[] States, double Lag, int Operations);
}
