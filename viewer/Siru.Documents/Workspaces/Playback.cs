namespace Siru.Documents.Workspaces;

/// <summary>
/// The time cursor that all panels share. It counts the time elapsed from the start, so a backward run is no different.
/// </summary>
internal sealed class Playback
{
    private TaskCompletionSource? _nextMove;

    public event Action? Moved;

    public double Start { get; private set; }

    /// <summary>1, or -1 for a backward run.</summary>
    public int Direction { get; private set; } = 1;

    /// <summary>How far it can go; infinite for an endless run.</summary>
    public double Length { get; private set; } = 1;

    /// <summary>How much is in view at once: everything, unless the run is endless.</summary>
    public double Window { get; private set; } = 1;

    /// <summary>How long a window takes to play at normal speed.</summary>
    public double Seconds { get; set; } = 10;

    /// <summary>How far the samples have arrived. Playing waits there.</summary>
    public double Available { get; set; }

    public DateOnly? Origin { get; set; }

    public double Elapsed { get; private set; }

    /// <summary>The furthest that it has been. An endless run keeps one window behind that.</summary>
    public double Furthest { get; private set; }

    public bool IsPlaying { get; private set; } = true;

    public double Speed { get; private set; } = 1;

    /// <summary>Whether its time is a whole number of steps, as a map's is.</summary>
    public bool IsStepwise { get; set; }

    public double Time => TimeAt(IsStepwise ? Math.Floor(Elapsed + 1e-9) : Elapsed);

    public bool IsAtEnd => Elapsed >= Length;

    /// <summary>The start of what is in view.</summary>
    public double Earliest => Length > Window ? Math.Max(0, Math.Min(Furthest, Length) - Window) : 0;

    public double TimeAt(double elapsed) => Start + Direction * elapsed;

    public double ElapsedAt(double time) => Direction * (time - Start);

    /// <summary>Takes a new span. A cursor that stood at the end stays at the end.</summary>
    public void Span(double start, int direction, double length, double window)
    {
        if ((start, direction, length, window) != (Start, Direction, Length, Window))
        {
            bool wasAtEnd = IsAtEnd && Length > 0;
            (Start, Direction, Length, Window) = (start, direction, length, window);
            IsPlaying |= wasAtEnd && double.IsInfinity(length);
            MoveTo(wasAtEnd && double.IsFinite(length) ? length : Elapsed);
        }
    }

    public void Advance(double seconds)
    {
        double next = Math.Min(Elapsed + seconds * Speed * Window / Seconds, Available);
        if (IsPlaying && next > Elapsed)
        {
            MoveTo(next);
        }
    }

    /// <summary>Pauses at a place.</summary>
    public void Seek(double elapsed)
    {
        IsPlaying = false;
        MoveTo(elapsed);
    }

    /// <summary>Plays from the start of what is in view.</summary>
    public void Replay()
    {
        IsPlaying = true;
        MoveTo(0);
    }

    /// <summary>Goes back to the very start, as an endless run must when it is computed anew.</summary>
    public void Reset()
    {
        Furthest = 0;
        Replay();
    }

    public void Toggle()
    {
        IsPlaying = !IsPlaying;
        MoveTo(IsAtEnd ? 0 : Elapsed);
    }

    public void SetSpeed(double speed)
    {
        Speed = Math.Clamp(speed, 1 / 16.0, 16);
        Moved?.Invoke();
    }

    public Task NextMoveAsync(CancellationToken cancellation) =>
        (_nextMove ??= new(TaskCreationOptions.RunContinuationsAsynchronously)).Task.WaitAsync(cancellation);

    private void MoveTo(double elapsed)
    {
        Elapsed = Math.Clamp(elapsed, Earliest, Length);
        Furthest = Math.Max(Furthest, Elapsed);
        IsPlaying &= !IsAtEnd;
        Moved?.Invoke();
        _nextMove?.SetResult();
        _nextMove = null;
    }
}
