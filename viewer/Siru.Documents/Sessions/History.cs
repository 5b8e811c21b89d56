using Siru.Documents.Scenes;

namespace Siru.Documents.Sessions;

/// <summary>The states that a lecture has been through, to go back and forth among.</summary>
internal sealed class History(Lecture lecture)
{
    private readonly List<Step> _steps = [new(lecture, 0, new())];
    private int _present;

    /// <summary>The lecture now. Setting it amends the present step, and is no change to be undone or saved.</summary>
    public Lecture Lecture
    {
        get => _steps[_present].Lecture;
        set => _steps[_present] = _steps[_present] with { Lecture = value };
    }

    /// <summary>Differs after every change, and is the same again when that is undone.</summary>
    public object Revision => _steps[_present].Revision;

    public bool CanUndo => _present > 0;

    public bool CanRedo => _present < _steps.Count - 1;

    /// <summary>Records a change that was made at one scene and leads to another. What had been undone is forgotten.</summary>
    public void Add(Lecture changed, int from, int to)
    {
        _steps.RemoveRange(_present + 1, _steps.Count - _present - 1);
        _steps.Add(new(changed, to, new()) { From = from });
        _present++;
    }

    /// <summary>Makes a change part of the last one.</summary>
    public void Extend(Lecture changed) => _steps[_present] = _steps[_present] with { Lecture = changed, Revision = new() };

    /// <summary>Gives the scene at which the change was made.</summary>
    public int Undo() => _steps[_present--].From;

    /// <summary>Gives the scene to which the change led.</summary>
    public int Redo() => _steps[++_present].To;

    private sealed record Step(Lecture Lecture, int To, object Revision)
    {
        public int From { get; init; }
    }
}
