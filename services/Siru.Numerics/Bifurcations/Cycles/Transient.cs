using MathNet.Numerics.RootFinding;
using Siru.Numerics.Runs;

namespace Siru.Numerics.Bifurcations;

/// <summary>A run that keeps its steps, which are closest where a cycle needs its mesh to be.</summary>
internal sealed class Transient
{
    /// <summary>The most periods of the forcing after which a run is seen to close.</summary>
    public const int MaxForcings = 8;

    private static readonly Comparer<double> Backwards = Comparer<double>.Create((a, b) => b.CompareTo(a));

    private readonly CycleSpace _space;
    private readonly RunPlan _plan;
    private readonly Integrator _integrator;
    private readonly double _parameter;
    private readonly int _n;
    private readonly List<double> _times = [];
    private readonly List<double> _states = [];

    public Transient(CycleSpace space, double parameter, double[] state, int direction)
    {
        (_space, _parameter, _n) = (space, parameter, space.Size);
        var settings = new RunSettings
        {
            Inputs = space.Field.InputsAt([parameter, 0], state),
            Start = space.Field.Start,
            End = direction * double.PositiveInfinity,
            Options = new SolverOptions { RelativeTolerance = 1e-6 },
        };
        _plan = new RunPlan(space.Field.Model.Compiled, settings);
        _integrator = new Integrator(_plan);
        _integrator.Begin(settings.Inputs.Given);
        First = [.. _integrator.Frame[_plan.Model.Slots.State][.._n]];
    }

    /// <summary>The state from which it started.</summary>
    public double[] First { get; }

    public bool IsStiff => _integrator.Summarise(Ending.Completed).StiffFrom is not null;

    /// <summary>Whether its swings are dying away, however slowly.</summary>
    public bool IsFading =>
        Swings(Last * 3 / 4, Last).Zip(Swings(Last / 4, Last / 2)).All(swing => swing.First <= 0.8 * swing.Second);

    private int Last => _times.Count - 1;

    /// <summary>How many steps a span of time takes at the pace so far.</summary>
    public double StepsIn(double span) => Last > 0 ? _times.Count * span / Math.Abs(_times[Last]) : 0;

    /// <summary>Runs on to so many steps in all. False if it has failed, run off or come to rest.</summary>
    public bool RunTo(int steps)
    {
        for (var tries = 0; _times.Count < steps; tries++)
        {
            if (_integrator.Ending is not null || tries > 4 * steps || Math.Abs(_integrator.Time) > 1e30)
            {
                return false;
            }

            _integrator.Advance();
            if (_integrator.Steps > _times.Count)
            {
                _times.Add(_integrator.Time - _plan.Start);
                _states.AddRange(_integrator.Frame[_plan.Model.Slots.State][.._n]);
            }
        }

        _space.Field.Spend(steps * (500 + (20.0 * _n * _n)));
        var swings = Swings(Last * 3 / 4, Last);
        var isNear = Enumerable.Range(0, _n)
            .All(i => _space.Domain.Turns[i] > 0 || Math.Abs(At(Last, i)) < 1e6 * _space.ExtentOf(i));

        // A stiff run's first steps also move little, so only a long one counts as at rest for that alone.
        var isStill = steps >= 200 && swings.Index().All(swing => swing.Item <= 1e-4 * Scale(swing.Index));
        return isNear && (_space.Problem.Forcing is not null || !(isStill || IsCaught()));
    }

    /// <summary>The latest stretches of the run that nearly close, shortest first, as guesses at cycles.</summary>
    /// <param name="forcings">How many periods of the forcing they must take, or 0 for any number.</param>
    public IEnumerable<Cycle> Recurrences(int forcings) =>
        _space.Problem.Forcing is { } forcing ? Strobed(forcing.Period(_parameter), forcings) : Returns();

    // Whether it is beside an equilibrium that attracts it.
    private bool IsCaught()
    {
        double[] here = [.. _states[^_n..], _parameter, 0];
        var curve = new EquilibriumCurve(_space.Problem, 0);
        return curve.Hold(here, curve.Parameter) is { Spectrum: { } values } rest
            && _space.Domain.Distance(here, rest.Point) < 2e-3
            && values.All(value => Spectrum.Side(value) * _plan.Direction < 0);
    }

    // The run's returns to the level of whichever state moves fastest at its end.
    private IEnumerable<Cycle> Returns()
    {
        var (end, swings) = (Last - 2, Swings(Last * 3 / 4, Last));
        var state = Enumerable.Range(0, _n).MaxBy(i => Math.Abs(At(end, i) - At(end - 1, i)) / Unit(i, swings[i]));
        var heading = Math.Sign(At(end, state) - At(end - 1, state));
        for (var (k, returns) = (end - 3, 0); k > 1 && returns < 64 && end - k < 8 * Mesh.MaxIntervals; k--)
        {
            var (before, after) = (Height(At(k, state)), Height(At(k + 1, state)));
            if (before < 0 && after >= 0 && after - before < 1.001 * Math.Abs(At(k + 1, state) - At(k, state)))
            {
                returns++;
                var isFound = Brent.TryFindRoot(place => Height(Sample(TimeAt(place))[state]), k, k + 1, 1e-8, 50, out var root);
                var time = TimeAt(isFound ? root : k + 1);
                if (Miss(time, _times[end]) < 0.1)
                {
                    yield return Guess(time, _times[end], 0);
                }
            }
        }

        double Height(double value) => heading * _space.Domain.Gap(state, At(end, state), value);
    }

    private IEnumerable<Cycle> Strobed(double period, int forcings)
    {
        var last = Math.Floor(_times[Last] / period);
        return Enumerable.Range(1, (int)Math.Clamp(last - 1, 0, MaxForcings))
            .Where(count => forcings == 0 || count == forcings)
            .Where(count => count == 1 || Miss((last - count) * period, last * period) < 0.05)
            .Select(count => Guess((last - count) * period, last * period, count));
    }

    private double Miss(double from, double to)
    {
        var (a, b, swings) = (Sample(from), Sample(to), Swings(StepAt(from), StepAt(to) + 1));
        return Enumerable.Range(0, _n).Max(i => Math.Abs(_space.Domain.Gap(i, a[i], b[i])) / Unit(i, swings[i]));
    }

    private Cycle Guess(double from, double to, int forcings)
    {
        var (earlier, later) = (Math.Min(from, to), Math.Max(from, to));
        var (first, last) = (PlaceOf(earlier), PlaceOf(later));
        var count = Math.Clamp((int)Math.Abs(last - first) / 2, Mesh.MinIntervals, Mesh.MaxIntervals);
        var edges = Enumerable.Range(1, count - 1).Select(j => TimeAt(first + ((last - first) * j / count)));
        var mesh = new Mesh([0, .. edges.Select(time => (time - earlier) / (later - earlier)), 1]);
        var rows =
            Enumerable.Range(0, mesh.NodeCount).Select(k => Sample(earlier + (mesh.TimeOf(k) * (later - earlier)))).ToList();
        var turns = _space.Domain.Turns;
        bool[] isLogarithm =
            [.. turns.Select((_, i) => _space.PrefersLogarithm(i, rows.Min(row => row[i]), rows.Max(row => row[i])))];
        double[] winding = [.. turns.Select((turn, i) => turn > 0 ? turn * Math.Round((rows[^1][i] - rows[0][i]) / turn) : 0)];
        double[] wound = [.. turns.Select((_, i) => rows[0][i] - _space.Domain.Gap(i, 0, rows[0][i]))];
        var curve = new CycleCurve(_space, new OrbitLayout(mesh, isLogarithm, winding, forcings));
        var held = rows.SelectMany(row => row.Select((x, i) => isLogarithm[i] ? Math.Log(x) : x - wound[i]));
        return new Cycle(curve, new Node([.. held, later - earlier, _parameter], [], []));
    }

    private double At(int step, int state) => _states[(step * _n) + state];

    private double Scale(int state) => _space.Domain.Scale(state, At(Last, state));

    private double Unit(int state, double swing) =>
        _space.Domain.Turns[state] > 0 ? Math.Min(swing + 1e-4, _space.Domain.Turns[state]) : swing + (1e-4 * Scale(state));

    private double[] Swings(int first, int last) => [.. Enumerable.Range(0, _n).Select(i =>
    {
        var (least, greatest) = (At(first, i), At(first, i));
        for (var k = first; k <= last; k++)
        {
            (least, greatest) = (Math.Min(least, At(k, i)), Math.Max(greatest, At(k, i)));
        }

        return greatest - least;
    })];

    private int StepAt(double time)
    {
        var found = _times.BinarySearch(time, _plan.Direction > 0 ? null : Backwards);
        return Math.Clamp(found >= 0 ? found : ~found - 1, 0, Last - 1);
    }

    private double PlaceOf(double time)
    {
        var step = StepAt(time);
        return step + ((time - _times[step]) / (_times[step + 1] - _times[step]));
    }

    private double TimeAt(double place)
    {
        var step = Math.Min((int)place, Last - 1);
        return double.Lerp(_times[step], _times[step + 1], place - step);
    }

    // The cubic through the four nearest steps.
    private double[] Sample(double time)
    {
        var (first, state) = (Math.Clamp(StepAt(time) - 1, 0, Last - 3), new double[_n]);
        for (var k = first; k < first + 4; k++)
        {
            var share = 1.0;
            for (var other = first; other < first + 4; other++)
            {
                share *= other == k ? 1 : (time - _times[other]) / (_times[k] - _times[other]);
            }

            for (var i = 0; i < _n; i++)
            {
                state[i] += share * At(k, i);
            }
        }

        return state;
    }
}
