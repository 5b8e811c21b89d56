using Siru.Modeling.Expressions;
using Siru.Numerics.Lowering;
using static System.FormattableString;

namespace Siru.Numerics.Switching;

/// <summary>Words the warnings about one run's events and switches, and gives each once.</summary>
internal sealed class WarningLog(LoweredModel model)
{
    private const int MostWarnings = 100;

    private readonly List<RunWarning> _warnings = [];
    private HashSet<int>? _doubtedModes;

    public IReadOnlyList<RunWarning> Warnings => _warnings;

    public void Reset()
    {
        _doubtedModes?.Clear();
        _warnings.Clear();
    }

    /// <summary>An event whose time came at the very start.</summary>
    public void SkippedAtStart(int index, double start)
    {
        var (label, condition) = (model.Model.Events[index].Label, model.Model.Events[index].Condition);
        var period = condition is { Op: Op.Equal, Args: [{ Op: Op.Mod, Args: [var phase, var divisor] }, _] }
            && (phase is { Op: Op.Time } or { Op: Op.Add or Op.Subtract, Args: [{ Op: Op.Time }, { Args.IsEmpty: true }] })
            ? new ExprText(model.Model).NameOf(divisor)
            : null;
        var remedy = period is not null ? Invariant($"every {period} from {start}") : Invariant($"when t == {start} or {label}");
        Add(
            $"start of event {index}",
            Invariant($"'when {label}' is due at the start, t = {start}, and was skipped there: an event fires only as its ")
            + $"condition turns true. To have it fire then too, write '{remedy}: ...'."
            + (condition.Op == Op.Equal ? Invariant($" To keep it skipped, add 'and t > {start}'.") : ""));
    }

    /// <summary>An event whose condition was true from the start to the end.</summary>
    public void HeldThroughout(int index, double start)
    {
        var label = model.Model.Events[index].Label;
        Add(
            $"start of event {index}",
            $"'when {label}' never fired: its condition held from the start on, and an event fires only as its condition "
            + Invariant($"turns true. To have it fire at the start, write 'when t == {start} or {label}: ...'."));
    }

    /// <summary>A switch so near its threshold that the solver's error could decide the matter.</summary>
    public void TooCloseToTell(Switch doubted, double time, bool isTaken)
    {
        if (!(_doubtedModes ??= []).Add(doubted.Mode))
        {
            return;
        }

        var subject = model.EventUsing(doubted) is { } user ? $"when {user.Label}" : model.TextOf(doubted.Jump!);
        Add(
            $"threshold of {subject}",
            Invariant($"At t = {time:G6}, '{subject}' is too close to its threshold to tell a crossing from the solver's error. ")
            + (isTaken ? "It was taken as crossed, but that and its time are in doubt. " : "It was taken as not crossed. ")
            + "Move the threshold clear of the value that is approached, or tighten the tolerances.");
    }

    private void Add(string topic, string message)
    {
        if (_warnings.Count < MostWarnings && !_warnings.Exists(warning => warning.Topic == topic))
        {
            _warnings.Add(new RunWarning(topic, message));
        }
    }
}
