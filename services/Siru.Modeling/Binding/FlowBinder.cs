using Siru.Modeling.Expressions;
using Siru.Modeling.Syntax;

namespace Siru.Modeling.Binding;

/// <summary>Binds flows and reactions for each element that their ends name, and sums them into the states' rates.</summary>
internal sealed class FlowBinder(ExpressionBinder expressions, Scope scope, DiagnosticBag diagnostics)
{
    private readonly Dictionary<FlowStatement, List<Flow>> _bound = new(ReferenceEqualityComparer.Instance);
    private readonly HashSet<Symbol> _doubted = [];

    /// <summary>Drops the flows of these states, when what they rest on has changed.</summary>
    public void Forget(List<Symbol> states)
    {
        foreach (var flow in states.SelectMany(state => state.Definitions).Select(end => end.Statement).OfType<FlowStatement>())
        {
            _bound.Remove(flow);
        }
    }

    /// <summary>The rate of each element of a state.</summary>
    public Expr[] Rates(Symbol state)
    {
        var (graph, rates, isReached) = (expressions.Graph, new Expr[state.Count], new bool[state.Count]);
        Array.Fill(rates, graph.Constant(0));
        Statement? last = null;
        foreach (var (statement, _, _) in state.Definitions)
        {
            // A state that stands at several ends has a definition for each.
            foreach (var flow in ReferenceEquals(statement, last) ? [] : Bind((FlowStatement)statement))
            {
                expressions.Expander.Step(flow.Sources.Count + flow.Targets.Count);
                Add(flow, flow.Sources, isSources: true);
                Add(flow, flow.Targets, isSources: false);
            }

            last = statement;
        }

        if (state.Shape is not null && !diagnostics.HasErrors && Array.IndexOf(isReached, false) is >= 0 and var idle
            && state.Count > 1 && _doubted.Add(state))
        {
            diagnostics.Error(state.Name.Place, $"{state.NameOf(idle)} needs a flow too, since {state.Name.Text} goes from "
                + $"{state.NameOf(0)} to {state.NameOf(state.Count - 1)}.");
        }

        return rates;

        void Add(Flow flow, IReadOnlyList<FlowEnd> side, bool isSources)
        {
            for (var i = 0; i < side.Count; i++)
            {
                var (offset, opposite) =
                    (side[i].State - state.Index, CountOf(side[i].State, isSources ? flow.Targets : flow.Sources));
                if (offset < 0 || offset >= rates.Length)
                {
                    continue;
                }

                isReached[offset] = true;
                if (side[i].Count - opposite is > 0 and var net)
                {
                    var change = net == 1 ? flow.Rate : graph.Multiply(graph.Constant(net), flow.Rate);
                    rates[offset] = isSources ? graph.Subtract(rates[offset], change) : graph.Add(rates[offset], change);
                }
            }
        }
    }

    public List<Flow> Bind(FlowStatement statement)
    {
        if (_bound.TryGetValue(statement, out var flows))
        {
            return flows;
        }

        var (indices, awaited, endsAreSound) = (expressions.Indices, expressions.Awaited.Count, true);
        var loop = indices.LoopOf(statement.States);
        flows = new List<Flow>(loop.Count);
        for (var turn = 0; turn < loop.Count && endsAreSound; turn++)
        {
            indices.Enter(loop, turn);
            var reports = diagnostics.Reports;
            var (sources, targets) = (Side(statement.Sources, mayLack: true), Side(statement.Targets, mayLack: true));
            endsAreSound = diagnostics.Reports == reports;
            if (sources is null || targets is null)
            {
                // A flow that the indices switch off may lead nowhere.
                var rate = endsAreSound ? expressions.Bind(statement.Rate) : null;
                endsAreSound = rate?.Is(0) == true;
                if (!endsAreSound && rate != expressions.Faulty)
                {
                    _ = Side(statement.Sources, mayLack: false) is null ? null : Side(statement.Targets, mayLack: false);
                }
            }
            else if (!AreAlike(sources, targets))
            {
                flows.Add(new Flow(sources, targets, expressions.Bind(statement.Rate), statement.RateText));
            }
            else if (loop.Indices.Length < 2 && flows.Count == 0 && turn == loop.Count - 1)
            {
                // Among S[i] -> S[j], those from a place to itself are simply left out.
                diagnostics.Error(statement.Place, "A flow goes from one state to another, or between a state and the outside.");
            }
        }

        indices.Leave();
        return expressions.Awaited.Count > awaited ? flows : _bound[statement] = flows;
    }

    private static double CountOf(int state, IReadOnlyList<FlowEnd> side)
    {
        for (var i = 0; i < side.Count; i++)
        {
            if (side[i].State == state)
            {
                return side[i].Count;
            }
        }

        return 0;
    }

    private static bool AreAlike(List<FlowEnd> sources, List<FlowEnd> targets)
    {
        var areAlike = sources.Count == targets.Count;
        for (var i = 0; areAlike && i < sources.Count; i++)
        {
            areAlike = CountOf(sources[i].State, targets) == sources[i].Count;
        }

        return areAlike;
    }

    /// <summary>The states of one side, each once, so that A + A is 2 A. Null if one of them is not found.</summary>
    private List<FlowEnd>? Side(IReadOnlyList<FlowEndSyntax> ends, bool mayLack)
    {
        var side = new List<FlowEnd>(ends.Count);
        for (var i = 0; i < ends.Count; i++)
        {
            if (scope.Find(ends[i].State.Key) is not { HasFlows: true } state
                || expressions.Elements.Find(state, ends[i].State, mayLack: mayLack) is not { Index: var index })
            {
                return null;
            }

            if (CountOf(index, side) is > 0 and var earlier)
            {
                side[side.IndexOf(new FlowEnd(index, earlier))] = new FlowEnd(index, earlier + ends[i].Count);
            }
            else
            {
                side.Add(new FlowEnd(index, ends[i].Count));
            }
        }

        return side;
    }
}
