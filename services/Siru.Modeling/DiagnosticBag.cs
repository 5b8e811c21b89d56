using Siru.Modeling.Syntax;

namespace Siru.Modeling;

/// <summary>Gathers the diagnostics of one text, without repeats and up to the limit.</summary>
internal sealed class DiagnosticBag
{
    private const int LongestMessage = 500;

    // An array or a shared flow can give one error over and over, and each time costs a search for a near name.
    private const int MostRepeats = 3 * ModelLimits.Diagnostics;

    private readonly HashSet<Diagnostic> _found = [];
    private int _errors;
    private int _repeats;

    public bool HasErrors => _errors > 0;

    /// <summary>How often an error has been reported, whether or not it was kept.</summary>
    public int Reports => _errors + _repeats;

    /// <summary>Whether further errors would be dropped, so that looking for them is wasted.</summary>
    public bool IsFull => _errors >= ModelLimits.Diagnostics || _repeats >= MostRepeats;

    public void Error(Place place, string message, string missingLine = "")
    {
        if (!IsFull && Add(Severity.Error, place, message, missingLine))
        {
            _errors++;
        }
        else
        {
            _repeats++;
        }
    }

    public void Warn(Place place, string message)
    {
        if (_found.Count - _errors < ModelLimits.Diagnostics)
        {
            Add(Severity.Warning, place, message);
        }
    }

    public List<Diagnostic> InOrder()
    {
        var all = _found.OrderBy(found => found.Line).ThenBy(found => found.Column).ToList();
        if (_errors == ModelLimits.Diagnostics)
        {
            all.Add(all[^1] with { Severity = Severity.Error, Message = $"Stopped at the limit of {_errors} errors." });
        }

        return all;
    }

    private bool Add(Severity severity, Place place, string message, string missingLine = "")
    {
        // Messages quote the text, which may hold a name of any length.
        var shown = message.Length > LongestMessage ? message[..LongestMessage] + "…" : message;
        return _found.Add(new Diagnostic(severity, place.Line, place.Column, Math.Max(place.Length, 1), shown)
        {
            MissingLine = missingLine.Length > LongestMessage ? "" : missingLine,
        });
    }
}
